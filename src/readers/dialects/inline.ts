// The markup that needs no knowledge of the lines around it: comments, imports, wikilinks, attribute lists and so on.
import { oneLine } from "../../common/text.ts";
import { linkTarget } from "../../markdown/dialect.ts";
import { codeBlockOf } from "../../markdown/fences.ts";
import { dedent, indentRest } from "../indent.ts";
import { argumentsOf, elementPattern, replaceInProse, XML_ARGUMENTS, xmlText } from "./syntax.ts";

interface Rewrite {
  /** A text without this can't match the pattern. Testing for it first is much faster. */
  sign: RegExp;
  pattern: RegExp;
  change(match: RegExpExecArray): string;
}

const remove = (): string => "";
const upTo = (start: string, end: string): string => String.raw`${start}((?:(?!${start})[\s\S])*?)${end}`;

/** Code that is marked with tags. It becomes fenced first, so that no other rule touches it. */
const CODE_RULES: Rewrite[] = [
  {
    // Writerside: <code-block lang="kotlin">…</code-block>
    sign: /<\/code-block>/,
    pattern: elementPattern("code-block"),
    change: (match) => codeAt(match, xmlText(match[3] ?? ""), argumentsOf(match[2] ?? "").named.lang),
  },
  {
    // Jekyll and Hugo: {% highlight kotlin %}…{% endhighlight %}, {{< highlight go >}}…{{< /highlight >}}
    sign: /highlight/,
    pattern:
      /\{(?:%-?|\{<) ?highlight "?([\w+#-]+)[^{}\n]*\}\}?((?:(?!\{[%{]<? ?highlight)[\s\S])*?)\{(?:%-? ?end|\{< ?\/ ?)highlight[^{}\n]*\}\}?/g,
    change: (match) => codeAt(match, (match[2] ?? "").replace(/\{% ?(?:end)?raw ?%\}/g, ""), match[1]),
  },
  {
    // Hugo: {{< tab header="Linux" lang="sh" >}} holds code with no fence
    sign: /lang=/,
    pattern: /(\{\{< ?tab [^{}\n]*lang="(\w+)"[^{}\n]*\}\})((?:(?!\{\{< ?tab )[\s\S])*?)(?=\{\{< ?\/ ?tab ?>)/g,
    change: ([, tag, language, code = ""]) => `${tag}\n${codeBlockOf(dedent(code), language)}\n`,
  },
];

const PROSE_RULES: Rewrite[] = [
  {
    // <!-- a comment -->, unless it is in indented code
    sign: /<!--/,
    pattern: new RegExp(String.raw`(^(?: {4}|\t).*)|\*\*${upTo("<!--", "-->")}\*\*|${upTo("<!--", "-->")}`, "gm"),
    change: ([, code = ""]) => code,
  },
  { sign: /\[\/\/\]/, pattern: /^\[\/\/\]: # .*/gm, change: remove },
  { sign: /\{\/\*/, pattern: new RegExp(upTo(String.raw`\{/\*`, String.raw`\*/\}`), "g"), change: remove },
  {
    sign: /endcomment/,
    pattern: new RegExp(upTo(String.raw`\{%-? ?comment ?-?%\}`, String.raw`\{%-? ?endcomment ?-?%\}`), "g"),
    change: remove,
  },
  // Writerside: the address of a page's "Edit" button
  { sign: /<contribute-url/, pattern: elementPattern("contribute-url"), change: remove },
  // Obsidian: %%a comment%%
  { sign: /%%/, pattern: /(?<!\S)%%(?:[^%\n]{1,2000}|\n[^%]{1,2000})%%(?!\S)/g, change: remove },
  {
    // MDX: import Tabs from "@theme/Tabs"; import "./a.css"
    sign: /import [\w{*"']/,
    pattern: /^import (?:(?:[\w*, ]{1,80})?(?:\{[^{}]{0,2000}\} )?from )?["'][^"'\n]+["'];?[ \t]*$/gm,
    change: remove,
  },
  // MDX: an export runs up to the next blank line
  {
    sign: /export /,
    pattern: /^export (?:const \w+ =|default [\w({]+|function \w+\().*(?:\n.+)*/gm,
    change: remove,
  },
  // VitePress: <script setup>…</script>
  { sign: /<\/script>|<\/style>/, pattern: /^<(script|style)\b(?:(?!\n<\1)[\s\S])*?<\/\1>/gm, change: remove },
  // A marker where the site puts a table of contents: [TOC], [[_TOC_]], or a list item above {:toc}
  {
    sign: /TOC_?\]|toc\]|toc ?\}/,
    pattern: /^(?:\[TOC\]|\[\[_?toc_?\]\]|(?:[-*]|1\.) .*\n\{: ?toc ?\})[ \t]*$/gim,
    change: remove,
  },
  {
    // [[Page]], [[Page#Heading|other words]]
    sign: /\[\[/,
    pattern:
      /(?<![\w\]\\[])\[\[(?=[\p{L}#]|\d[^,\n]*\]\])([^[\]\n|]{1,200}?)(?:\\?\|([^[\]\n]{1,200}))?\]\](?![([\]])/gu,
    change: ([, target = "", words]) =>
      words ??
      target
        .replace(/^.*\/|#\^.*/g, "")
        .replace(/^#/, "")
        .replaceAll("#", ": "),
  },
  // Obsidian's id of a paragraph: ^a1b2c3
  { sign: / \^/, pattern: /(?<=[.!?]) \^[a-z\d-]{4,30}$/gm, change: remove },
  {
    // Attributes after a link or an image: { .button }, {width=700}
    sign: /\)\{/,
    pattern: /\)(?:\{:? ?(?:[.#][a-z]|[\w-]+=)[^{}\n]{0,300}\})+/g,
    change: () => ")",
  },
  {
    // Attributes after a heading: {id="a"}, {#a}
    sign: /\{[:#.]|\{ [#.]|\{[\w-]+=/,
    pattern: /^(#{1,6} [^{\n]{1,300})\{:? ?(?:[.#]\w|[\w-]+=)[^{}\n]{0,300}\}[ \t]*$/gm,
    change: ([, heading = ""]) => heading.trimEnd(),
  },
  {
    // Link targets: {{ "/a" | relative_url }}, {% link a.md %}, {{< ref "a.md" >}}
    sign: /_url|\{% link|ref "|ref \S+ [>%]/,
    pattern:
      /\{\{ ?["']([^"'\n]+)["'] ?\| ?\w+_url ?\}\}|\{% (?:link|post_url) (\S+) %\}|\{\{[<%] ?(?:rel)?ref "?([^"\s]+)"? ?[>%]\}\}/g,
    change: ([, ...targets]) => targets.join(""),
  },
  {
    // Writerside's names of buttons, files and keys, and HTML's <b> and <code>
    sign: /<\/(?:control|ui-path|path|shortcut|emphasis|b|strong|code)>/,
    pattern: /<(control|ui-path|path|shortcut|emphasis|b|strong|code)>([^<>\n`]{1,300})<\/\1>/g,
    change: (match) => (isIndentedXml(match) ? match[0] : styled(match[1] ?? "", match[2] ?? "")),
  },
  {
    // <a href="setup.md">Set up</a>
    sign: /<\/a>/,
    pattern: /<a href="([^"\s<>]+)"[^<>]{0,200}>([^<>[\]\n]{1,300})<\/a>/g,
    change: (match) => (isIndentedXml(match) ? match[0] : `[${match[2]}](${linkTarget(xmlText(match[1] ?? ""))})`),
  },
  {
    // A tag with its arguments on several lines is put on one.
    sign: /<[A-Z]/,
    pattern: new RegExp(String.raw`^ {0,3}<[A-Z][\w.]*(?=[^>\n]*\n)${XML_ARGUMENTS}/?>`, "gm"),
    change: ([tag]) => tag.replace(/\n\s*/g, " "),
  },
];

const ANY_SIGN = new RegExp(PROSE_RULES.map(({ sign }) => sign.source).join("|"));

export function withTaggedCodeFenced(prose: string): string {
  return rewritten(prose, CODE_RULES);
}

export function withoutInlineMarkup(prose: string): string {
  return ANY_SIGN.test(prose) ? rewritten(prose, PROSE_RULES) : prose;
}

function rewritten(prose: string, rules: Rewrite[]): string {
  let text = prose;
  for (const { sign, pattern, change } of rules) {
    if (sign.test(text)) text = replaceInProse(text, pattern, change);
  }
  return text;
}

/** The start of the line that a match is on. */
function lineBefore({ input, index }: RegExpExecArray): string {
  const before = input.slice(Math.max(0, index - 2000), index);
  return before.slice(before.lastIndexOf("\n") + 1);
}

function codeAt(match: RegExpExecArray, code: string, language = ""): string {
  const before = lineBefore(match);
  // A table's row can't hold a code block.
  if (before.trimStart().startsWith("|")) return `\`${oneLine(code)}\``;
  const margin = /^[ \t>]{0,60}/.exec(before)?.[0] ?? "";
  const block = codeBlockOf(dedent(code), language);
  return (
    indentRest(`${before === margin ? "" : "\n"}${block}`, margin) +
    (match.input[match.index + match[0].length] === "\n" ? "" : `\n${margin}`)
  );
}

/** An element that starts an indented line may be code, such as `<path>` in Maven's files. */
function isIndentedXml(match: RegExpExecArray): boolean {
  return /^(?: {4}|\t)\s*$/.test(lineBefore(match));
}

function styled(tag: string, words: string): string {
  if (/^(?:code|path|shortcut)$/.test(tag)) return `\`${xmlText(words)}\``;
  const mark = tag === "emphasis" ? "*" : "**";
  return words.replace(/\S.*\S|\S/, (trimmed) => mark + trimmed + mark);
}
