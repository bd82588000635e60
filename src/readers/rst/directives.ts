// What the directives of Docutils and Sphinx become. An unknown one keeps its text.
import { codeBlockOf } from "../../markdown/fences.ts";
import { admonitionLabel, isAdmonition, labelLine } from "../dialects/labels.ts";
import { dedent } from "../indent.ts";
import { markdownTable } from "../table.ts";

export interface Directive {
  name: string;
  /** What follows the `::` on its first line. */
  argument: string;
  options: Partial<Record<string, string>>;
  content: string;
}

/** How the text inside a directive is converted. */
export interface RstConversion {
  blocks(text: string): string;
  inline(text: string): string;
}

export const DIRECTIVE: RegExp = /^\.\. +([\w:.+-]+?) ?::(?: +(.*))?$/;
const OPTION = /^:([\w -]+):(?: +(.*))?$/;
const CODE =
  /^(?:code|code-block|sourcecode|parsed-literal|doctest|testcode|testoutput|ipython|math|prompt|productionlist|mermaid|graphviz)$/;
/** These give navigation, pictures or settings, and no text. */
const NO_TEXT =
  /^(?:toctree|contents|index|meta|image|raw|highlight|(?:\w+:)?currentmodule|module|default-\w+|role|sectnum|tabularcolumns|test(?:setup|cleanup)|\w+author|include|literalinclude|title)$/;
/** Their argument is a setting, such as a class or a file's name. */
const WRAPPERS = /^(?:only|container|(?:rst-|css)?class|figure|ifconfig|grid|grid-item|tabs|tab-set|hlist|glossary)$/;
const VERSION_NOTES = new Map([
  ["versionadded", "Added in version"],
  ["versionchanged", "Changed in version"],
  ["versionremoved", "Removed in version"],
  ["deprecated", "Deprecated since version"],
]);
const TITLED =
  /^(?:admonition|topic|sidebar|rubric|table|dropdown|collapse|(?:group-)?tab(?:-item)?|(?:grid-item-)?card)$/;

/** `inside` holds the indented lines under the directive's first line. */
export function directiveOf(line: string, inside: string[]): Directive | undefined {
  const [, name, argument = ""] = DIRECTIVE.exec(line) ?? [];
  if (!name) return undefined;
  const options: Directive["options"] = {};
  let start = 0;
  for (; OPTION.test(inside[start]?.trim() ?? ""); start++) {
    const [, option = "", value = ""] = OPTION.exec(inside[start]?.trim() ?? "") ?? [];
    options[option] = value;
  }
  return { name: name.toLowerCase(), argument, options, content: inside.slice(start).join("\n") };
}

export function directiveMarkdown({ name, argument, options, content }: Directive, convert: RstConversion): string {
  const labelled = (label: string, markdown: string): string =>
    [labelLine(convert.inline(label)), markdown].filter(Boolean).join("\n");
  const text = dedent(content);
  const withArgument = (words: string): string =>
    convert.blocks(`${words}\n${content.startsWith("\n") ? "\n" : ""}${text}`);
  const [first = "", ...others] = argument.split(" ");
  if (NO_TEXT.test(name)) return "";
  if (name === "code-tab") return labelled(others.join(" ") || first, codeBlockOf(text, first));
  if (CODE.test(name))
    return labelled(
      options.caption ?? "",
      codeBlockOf(text || argument, text && /^[\w+#-]+$/.test(argument) ? argument : ""),
    );
  if (VERSION_NOTES.has(name)) return labelled(`${VERSION_NOTES.get(name)} ${first}`, withArgument(others.join(" ")));
  if (isAdmonition(name)) return labelled(admonitionLabel(name), withArgument(argument));
  if (name === "list-table" || name === "csv-table") {
    const rows = name === "list-table" ? listedRows(text) : csvRows(`${options.header ?? ""}\n${text}`);
    return labelled(argument, rows.length ? markdownTable(rows.map((cells) => cells.map(convert.inline))) : "");
  }
  if (TITLED.test(name)) return labelled(argument, convert.blocks(text));
  // What is left mostly describes a function, a class or an option, whose signature is the argument.
  const signature = argument && !WRAPPERS.test(name) ? convert.inline(`\`\`${argument}\`\``) : "";
  return [signature, convert.blocks(text)].filter(Boolean).join("\n\n");
}

function listedRows(text: string): string[][] {
  const rows = text.split(/^[*-](?= |$)/m).slice(1);
  return rows.map((row) =>
    dedent(` ${row}`)
      .split(/^[*-](?= |$)/m)
      .slice(1),
  );
}

function csvRows(text: string): string[][] {
  const cellsOf = (line: string): string[] =>
    Array.from(
      `,${line}`.matchAll(/, *(?:"((?:[^"]|"")*)"|([^,]*))/g),
      ([, quoted, bare = ""]) => quoted?.replaceAll('""', '"') ?? bare,
    );
  return text
    .split("\n")
    .filter((line) => line.trim())
    .map(cellsOf);
}
