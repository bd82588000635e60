// Replaces each generator's include with the text that it names.
import { posix } from "node:path";
import { codeBlockOf, splitAtFences } from "../../markdown/fences.ts";
import { splitFrontMatter } from "../front-matter.ts";
import { type IncludedFile, type Includes, linesBetween } from "../includes.ts";
import { dedent, indentRest } from "../indent.ts";
import { extensionOf } from "../paths.ts";
import { elementById, type PartChooser, partOf, sectionOf } from "./included-parts.ts";
import { admonitionLabel, isAdmonition, labelLine } from "./labels.ts";
import { argumentsOf, replaceInProse } from "./syntax.ts";
import { fillWriterside, writersideVariables } from "./variables.ts";

interface IncludeSyntax {
  pattern: RegExp;
  /** Whether the generator also resolves it inside code blocks. */
  worksInCode?: boolean;
  resolve(match: string[], reading: IncludeReading): Promise<string>;
}

interface IncludeReading {
  from: IncludedFile;
  includes: Includes;
}

/** A part of each pattern below. Most pages have none, and are returned at once. */
const ANY_INCLUDE =
  /[<%@#{]-?\s{0,9}(?:include|readfile)|\{!|\[!(?:INCLUDE|include)|--8<--|!\[\[|\.mdx?["']|<<< |<code-block[^<>]* src=/;
const FOLDERS = ["", "_includes", "includes", "docs", "snippets"];
const TEXT_FILE = /^(?:|md|mdx|markdown|txt|topic)$/;

const SYNTAXES: IncludeSyntax[] = [
  {
    // Jekyll, GitBook, MkDocs and Hugo: {% include "a.md" %}, {{< readfile file="a.md" >}}
    pattern:
      /\{(?:%-?|\{[<%])\s{0,9}(?:include(?:[_-]\w+)?|readfile)\s((?:(?!\{[%{])[\s\S]){1,2000}?)-?(?:%\}|[>%]\}\})\}?/g,
    async resolve([, written = ""], reading) {
      const { named, unnamed } = argumentsOf(written);
      const target = named.file ?? unnamed[0] ?? "";
      // An HTML include is a part of the site's layout. Themes use some for admonitions, with the text as an argument.
      if (!target.endsWith(".html"))
        return textOf(target, reading, (text) => linesBetween(text, named.start, named.end));
      const kind = /(\w+)\.html$/.exec(target)?.[1] ?? "";
      const label = isAdmonition(kind) ? `${labelLine(admonitionLabel(kind))}\n` : "";
      return named.content ? label + named.content : "";
    },
  },
  {
    // MkDocs: --8<-- "a.md", "a.py:3:9" or "a.py:section"
    pattern: /(?<![;-])-{2}8<-{2} +["']((?:https?:)?[^"'\n:]+)(?::([^"'\n]+))?["']/g,
    worksInCode: true,
    resolve: ([, target = "", part], reading) =>
      textOf(target, reading, partOf(part, `[start:${part}]`, `[end:${part}]`)),
  },
  {
    // mdBook and VitePress: {{#include a.rs:anchor}}, <!--@include: ./a.md-->
    pattern: /(?:(?<!\\)\{\{#include|<!-- ?@include:) +([^\s:{}]{1,300}?)(?::([\w:-]+))? ?(?:\}\}|-->)/g,
    worksInCode: true,
    resolve: ([, target = "", part], reading) =>
      textOf(target, reading, partOf(part, `ANCHOR: ${part}`, `ANCHOR_END: ${part}`)),
  },
  {
    // MkDocs, with markdown-include: {!a.md!}
    pattern: /\{!>? ?([\w./-]{1,300}\.\w+) ?!\}/g,
    worksInCode: true,
    resolve: ([, target = ""], reading) => textOf(target, reading),
  },
  {
    // MyST: a code block that opens with ```{include} a.md, and holds options such as ":start-after: words"
    pattern: /^\n?`{3,}\{include\} +(\S+) *\n((?::.*\n|\n)*)`{3,}/g,
    worksInCode: true,
    resolve([, target = "", options = ""], reading) {
      const [start, end] = [/^:start-after: *(.+)/m, /^:end-before: *(.+)/m].map((name) => name.exec(options)?.[1]);
      return textOf(target, reading, (text) => linesBetween(text, start, end));
    },
  },
  {
    // DocFX: [!INCLUDE [title](a.md)]
    pattern: /\[!include ?\[[^[\]\n]*\]\((?:~\/)?([^()\s]+)\)\]/gi,
    resolve: ([, target = ""], reading) => textOf(target, reading),
  },
  {
    // VitePress: <<< @/snippets/a.js
    pattern: /^<<< (?:@\/)?([\w./-]+\.\w+).*/gm,
    resolve: async ([, target = ""], reading) => asCode(await textOf(target, reading), extensionOf(target)),
  },
  {
    // Writerside: <include from="a.topic" element-id="b"/>, with <var> elements inside it if it has an end tag
    pattern: /<include\s(?=[^<>]*\bfrom=)([^<>]*?)(?:\/>|>((?:\s*<var\s[^<>]*>)*)\s*<\/include>)/g,
    async resolve([, written = "", inside = ""], reading) {
      const { from: target = "", "element-id": id = "", "use-filter": filter } = argumentsOf(written).named;
      const { from, includes } = reading;
      const isOwn = target === posix.basename(from.path);
      // Filters are not applied, so each such include would repeat all of what the page already holds.
      if (isOwn && filter) return "";
      const text = isOwn
        ? dedent(includes.ownPart(target, () => elementById(from.text, id)) ?? "")
        : await textOf(target, reading, (whole) => elementById(whole, id), ["", "topics", "lib", "snippets"]);
      return fillWriterside(text, writersideVariables(inside), includes.expansionLimit);
    },
  },
  {
    // Writerside: <code-block lang="kotlin" src="a.kt" include-lines="3-9"/>
    pattern: /<code-block\s(?=[^<>]*\bsrc=)([^<>]*?)(?:\/>|>\s*<\/code-block>)/g,
    async resolve([, written = ""], reading) {
      const { src = "", lang = "", "include-lines": lines } = argumentsOf(written).named;
      const code = await textOf(src, reading, partOf(lines), ["", "codeSnippets", "snippets"]);
      return code && `<code-block lang="${lang}"><![CDATA[\n${code}\n]]></code-block>`;
    },
  },
  {
    // Obsidian: ![[Note]], ![[Note#Heading]] or ![[picture.png]]
    pattern: /!\[\[([^[\]\n|#]{1,200})(?:#([^[\]\n|]*))?(?:\|[^[\]\n]*)?\]\]/g,
    async resolve([, name = "", heading], reading) {
      if (!TEXT_FILE.test(extensionOf(name))) return "";
      return textOf(extensionOf(name) ? name : `${name}.md`, reading, (text) => sectionOf(text, heading));
    },
  },
];

export async function withIncludes(text: string, from: IncludedFile, includes: Includes): Promise<string> {
  if (!ANY_INCLUDE.test(text)) return text;
  const syntaxes = [...SYNTAXES, ...importedPartials(text)];
  const parts = splitAtFences(text);
  for (const [index, part] of parts.entries()) {
    const inCode = index % 2 === 1;
    // Included text is put in last, so that its own code is not searched for includes.
    const found: (() => Promise<string>)[] = [];
    let marked = part;
    for (const { pattern, resolve } of syntaxes.filter(({ worksInCode }) => worksInCode || !inCode)) {
      marked = replaceInProse(marked, pattern, (match) => {
        const before = match.input.slice(Math.max(0, match.index - 80), match.index);
        const margin = /(?:^|\n)([ \t]*)$/.exec(before)?.[1] ?? "";
        return `\0${found.push(async () => indentRest(await resolve(match, { from, includes }), margin)) - 1}\0`;
      });
    }
    const texts: string[] = [];
    for (const resolve of found) texts.push(await resolve());
    parts[index] = marked.replace(/\0(\d+)\0/g, (_, number) => texts[number] ?? "");
  }
  return parts.join("");
}

/** MDX: `import Setup from "./_setup.mdx"`, and later `<Setup />`. */
function importedPartials(text: string): IncludeSyntax[] {
  const imports = [
    ...text.matchAll(/^import ([A-Z]\w*)(?:, ?\{[^{}]*\})? from ["'](?:@site\/|[@~]\/)?([^"'\n]+\.mdx?)["']/gm),
  ];
  return imports.slice(0, 100).map(([, name, target = ""]) => ({
    pattern: new RegExp(String.raw`<${name}(\s[^<>]*?)?(?:/>|>\s*</${name}>)`, "g"),
    async resolve([, written = ""], reading) {
      const { named } = argumentsOf(written);
      const partial = await textOf(target, reading);
      return partial.replace(
        /\{props\.(\w+)\}/g,
        (whole, prop: string) => reading.includes.expansionLimit.spend(named[prop.toLowerCase()]) ?? whole,
      );
    },
  }));
}

async function textOf(
  target: string,
  { from, includes }: IncludeReading,
  select?: PartChooser,
  folders = FOLDERS,
): Promise<string> {
  const file = await includes.open(target, from, folders);
  if (!file) return "";
  const isText = TEXT_FILE.test(extensionOf(target));
  const whole = isText && file.text.startsWith("---") ? (await splitFrontMatter(file.text)).rest : file.text;
  const chosen = select ? select(whole) : whole;
  if (chosen === undefined) return includes.leaveOut(`a part of ${target}`) ?? "";
  return dedent(isText ? await withIncludes(chosen, file, includes) : chosen);
}

function asCode(code: string, language: string): string {
  return code && codeBlockOf(code, language);
}
