// AsciiDoc. Asciidoctor turns it into HTML in its secure mode, in which it opens no file and no address itself.
import { Extensions, load, NullLogger, type PreprocessorReader } from "@asciidoctor/core";
import { labelLine } from "../dialects/labels.ts";
import type { ReadOptions } from "../entry.ts";
import { splitFrontMatter } from "../front-matter.ts";
import { bareText, htmlToMarkdown } from "../html/to-markdown.ts";
import { chosenLines, type IncludedFile, Includes } from "../includes.ts";
import type { PageText } from "../page.ts";

/** Antora names a file by its family, as in `partial$setup.adoc`, and keeps it in the folder `partials`. */
const ANTORA_ID = /^(?:[\w.@-]*:){0,2}(partial|example|page)\$/;
const TAG_MARK = /\b(tag|end)::(\S+?)\[\]/;
/** The title of an admonition, of a code block or of a table, and a term in a list of tabs or definitions. */
const LABEL = /<(div|dt|caption|summary) class="(?:title|hdlist1)">(.*?)<\/\1>/g;
/** `@` lets the document change a value. */
const ATTRIBUTES = {
  "toc!": "",
  "icons!": "",
  "sectnums!": "",
  "source-highlighter!": "",
  "showtitle!": "",
  experimental: "@",
};

export async function readAsciiDoc(text: string, options: ReadOptions): Promise<PageText> {
  const includes = new Includes(text, options);
  const matter = text.startsWith("---") ? await splitFrontMatter(text) : undefined;
  const fields = matter?.fields ?? {};
  const document = await load(matter?.rest ?? text, {
    safe: "secure",
    logger: new NullLogger(),
    attributes: ATTRIBUTES,
    extension_registry: resolving(includes),
  });
  const html = String(await document.convert()).replace(LABEL, (_, tag, label) => {
    const line = labelLine(bareText(label)) && `<p><strong>${label.replace(/[:.]$/, "")}:</strong></p>`;
    return tag === "caption" ? `<caption>${line}</caption>` : line;
  });
  const attribute = (name: string): string | undefined =>
    bareText(String(document.getAttribute(name) ?? "")) || undefined;
  return {
    title: fields.title ?? attribute("doctitle") ?? "",
    body: htmlToMarkdown(html, options.url ?? null),
    fields: { date: attribute("revdate") ?? attribute("date"), description: attribute("description"), ...fields },
    warnings: includes.warnings,
  };
}

function resolving(includes: Includes): ReturnType<typeof Extensions.create> {
  const opened = new Map<string, IncludedFile>();
  async function include(
    _: unknown,
    reader: PreprocessorReader,
    target: string,
    attributes: Record<string, string>,
  ): Promise<void> {
    const from = opened.get(String(reader.file)) ?? includes.document;
    const file = await includes.open(target.replace(ANTORA_ID, "$1s/"), from);
    if (!file) return;
    const name = `${opened.size}/${file.path.split("/").at(-1)}`;
    opened.set(name, file);
    const { lines, tag, tags = tag } = attributes;
    const text = lines ? chosenLines(file.text, lines) : tags ? taggedLines(file.text, tags.split(/[;,]/)) : file.text;
    reader.pushInclude(text, name, name, 1, attributes);
  }
  const registry = Extensions.create();
  registry.includeProcessor(function () {
    this.handles(() => true);
    this.process(include);
  });
  return registry;
}

/** The lines between `tag::name[]` and `end::name[]`. `!name` leaves such lines out, and `*` is any name. */
function taggedLines(text: string, wanted: string[]): string {
  const open: string[] = [];
  const takesRest = wanted.includes("**") || wanted.every((name) => name.startsWith("!"));
  const isWanted = (line: string): boolean => {
    const [, mark, name = ""] = TAG_MARK.exec(line) ?? [];
    if (mark === "tag") open.push(name);
    if (mark === "end") open.pop();
    if (mark || open.some((each) => wanted.includes(`!${each}`))) return false;
    return takesRest || open.some((each) => wanted.includes(each) || wanted.includes("*"));
  };
  return text.split("\n").filter(isWanted).join("\n");
}
