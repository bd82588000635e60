// A Writerside topic in XML. Its elements are renamed to the nearest ones of HTML.
import { escapeText } from "entities/escape";
import { withIncludes } from "../dialects/includes.ts";
import { isBox, labelOf } from "../dialects/labels.ts";
import { STATED_SUMMARY } from "../dialects/plain.ts";
import { argumentsOf, elementPattern, XML_ARGUMENTS, xmlText } from "../dialects/syntax.ts";
import { PageVariables } from "../dialects/variables.ts";
import type { ReadOptions } from "../entry.ts";
import { bareText, htmlToMarkdown } from "../html/to-markdown.ts";
import { Includes } from "../includes.ts";
import { dedent } from "../indent.ts";
import type { PageText } from "../page.ts";
import { titleFromPath } from "../paths.ts";

const TAG = new RegExp(`<(/?)([a-z][\\w-]*)(${XML_ARGUMENTS})(/?)>`, "g");
const SAME_IN_HTML = /^(?:a|p|b|i|br|code|pre|li|table|tr|td)$/;
const IN_HTML = new Map(
  Object.entries({
    list: "ul",
    procedure: "ol",
    step: "li",
    control: "b",
    "ui-path": "b",
    emphasis: "i",
    path: "code",
    shortcut: "code",
    format: "span",
    tooltip: "span",
  }),
);

export async function readTopic(text: string, options: ReadOptions): Promise<PageText> {
  const includes = new Includes(text, options);
  const whole = await withIncludes(text.replace(/<!--(?:(?!<!--)[\s\S])*?-->/g, ""), includes.document, includes);
  const filled = await new PageVariables(whole, "", includes).fill(whole);
  const { title = "" } = argumentsOf(/<topic\s([^<>]*)>/.exec(filled)?.[1] ?? "").named;
  const [stated] = filled.matchAll(STATED_SUMMARY);
  return {
    title,
    body: htmlToMarkdown(asHtml(filled.replace(STATED_SUMMARY, "")), options.url ?? null),
    fields: { summary: stated?.[3] && bareText(stated[3]) },
    warnings: includes.warnings,
  };
}

function asHtml(xml: string): string {
  const escaped = xml
    .replace(elementPattern("code-block"), (_, _name, written = "", code) => {
      const language = /^[\w+#]*/.exec(argumentsOf(written).named.lang ?? "")?.[0];
      return `<pre class="language-${language}">${escapeText(dedent(xmlText(code)))}</pre>`;
    })
    .replace(/<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/g, (_, words) => escapeText(words))
    .replace(/<[?!][^<>]*>/g, "");
  let level = 1;
  const html = escaped.replace(TAG, (tag, isEnd, name: string, written, isEmpty) => {
    const found = argumentsOf(written);
    // An empty link shows the title of the page that it leads to.
    if (name === "a" && isEmpty) return escapeText(titleFromPath(found.named.href ?? found.named.anchor ?? ""));
    if (SAME_IN_HTML.test(name)) return tag;
    if (isEmpty || name === "topic") return "";
    const element = IN_HTML.get(name) ?? "div";
    if (name === "chapter") level += isEnd ? -1 : 1;
    if (isEnd) return `</${element}>`;
    const label = escapeText(isBox(name) ? labelOf(name, found) : (found.named.title ?? ""));
    if (name === "chapter") return `<h${Math.min(6, level)}>${label}</h${Math.min(6, level)}><div>`;
    return `${label && `<p><b>${label}:</b></p>`}<${element}>`;
  });
  // A table's first row is its header.
  return html.replace(/<table\b[^<>]*>\s*<tr\b(?:(?!<table)[\s\S])*?<\/tr>/g, (row) =>
    row.replace(/(?<=<\/?)td\b/g, "th"),
  );
}
