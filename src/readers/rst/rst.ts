// reStructuredText, with Sphinx's additions. No maintained JavaScript library reads it without a large install.
import type { ReadOptions } from "../entry.ts";
import { type Fields, fieldName } from "../front-matter.ts";
import { chosenLines, type IncludedFile, Includes, linesBetween } from "../includes.ts";
import { dedent, indentOf } from "../indent.ts";
import type { PageText } from "../page.ts";
import { extensionOf } from "../paths.ts";
import { titleHeading } from "../title.ts";
import { endOfIndented, FIELD, RstBlocks } from "./blocks.ts";
import { type Directive, directiveOf } from "./directives.ts";
import { nameOf, type RstDefinitions } from "./inline.ts";

const LINK_TARGET = /^ *\.\. _(`[^`\n]+`|[^:\n]+):(?: +|\n +(?=http))?(\S*)/gm;
const SUBSTITUTION = /^( *)\.\. \|([^|\n]+)\| +(\w+):: *(.*(?:\n\1 +[^:\s].*)*)/gm;
/** Fields that are settings for Sphinx or a blog's generator, and not text for a reader. */
const SETTINGS = /^(?:orphan|nosearch|nocomments|tocdepth|slug|summary|description|keywords)$/;
const OPENING_LINES = 30;

export async function readRst(text: string, options: ReadOptions): Promise<PageText> {
  const includes = new Includes(text, options);
  const lines = await withIncludes(text, includes.document, includes);
  const fields: Fields = {};
  for (const [index, line] of lines.slice(0, OPENING_LINES).entries()) {
    const isMeta = lines[index - 1] === ".. meta::";
    const [, written = "", value] = FIELD.exec(isMeta ? line.trim() : line) ?? [];
    const name = fieldName(written);
    if (name && value) fields[name] ??= value;
    if (SETTINGS.test(name) && !lines[index + 1]?.startsWith("  ")) lines[index] = "";
  }
  const source = lines.join("\n");
  const body = new RstBlocks({ ...definitionsIn(source), expansionLimit: includes.expansionLimit }).blocks(source);
  const heading = titleHeading(body);
  return {
    title: heading?.title ?? fields.title ?? "",
    body: heading?.body ?? body,
    fields,
    warnings: includes.warnings,
  };
}

function definitionsIn(source: string): Omit<RstDefinitions, "expansionLimit"> {
  const links = Array.from(source.matchAll(LINK_TARGET), ([, name = "", url = ""]) => [nameOf(name), url] as const);
  const substitutions = Array.from(source.matchAll(SUBSTITUTION), ([, , name = "", kind, value = ""]) => {
    return [
      nameOf(name),
      kind === "replace" ? value.replace(/\s+/g, " ") : kind === "unicode" ? characterOf(value) : "",
    ] as const;
  });
  return { links: new Map(links), substitutions: new Map(substitutions) };
}

/** `U+00A9` or `0xA9` */
function characterOf(value: string): string {
  const code = /^(?:U\+|0x)([\da-f]{2,5})\b/i.exec(value)?.[1];
  return code ? String.fromCodePoint(Number.parseInt(code, 16)) : "";
}

async function withIncludes(text: string, from: IncludedFile, includes: Includes): Promise<string[]> {
  const lines = linesOf(text);
  const result: string[][] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const margin = " ".repeat(indentOf(line));
    const isInclude = /^ *\.\. (?:literal)?include::/.test(line);
    const isResolved = isInclude && !opensCode(lines[at - 2] ?? "", margin.length);
    const end = isResolved ? endOfIndented(lines, at + 1, `${margin} `) : at;
    const directive = end > at ? directiveOf(line.trim(), lines.slice(at + 1, end)) : undefined;
    if (!directive) {
      result.push([line]);
      continue;
    }
    const included = await includedLines(directive, from, includes);
    result.push([...included.map((each) => each && margin + each), ""]);
    at = end - 1;
  }
  return result.flat();
}

/** An include on the first line of a code block is an example. */
function opensCode(line: string, contentIndent: number): boolean {
  const isOpening = /^ *\.\. /.test(line) ? /^ *\.\. (?:source)?code/.test(line) : line.endsWith("::");
  return isOpening && indentOf(line) < contentIndent;
}

async function includedLines(
  { name, argument, options }: Directive,
  from: IncludedFile,
  includes: Includes,
): Promise<string[]> {
  // Files in angle brackets, such as <isonum.txt>, come with Docutils and only define names for characters.
  const file = argument.startsWith("<") ? undefined : await includes.open(argument, from);
  if (!file) return [];
  const range = options.lines ?? `${Number(options["start-line"] ?? 0) + 1}-${options["end-line"] ?? ""}`;
  const text = linesBetween(chosenLines(file.text, range), options["start-after"], options["end-before"]);
  if (text === undefined) return includes.leaveOut(`a part of ${argument}`) ?? [];
  if (name === "include" && !("literal" in options || "code" in options)) return withIncludes(text, file, includes);
  const language = options.language ?? options.code ?? extensionOf(argument);
  return [`.. code:: ${language}`, "", ...linesOf(dedent(text)).map((line) => line && `   ${line}`)];
}

function linesOf(text: string): string[] {
  return text
    .split("\n")
    .map((line) => line.trimEnd().replace(/^[ \t]+/, (indent) => indent.replace(/ {0,7}\t/g, " ".repeat(8))));
}
