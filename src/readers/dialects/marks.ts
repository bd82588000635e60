// Lines that open a tab or an admonition with punctuation instead of a tag.
// The functions take a line without its margin.
import { admonitionLabel, isAdmonition, isBox, labelOf } from "./labels.ts";
import { argumentsOf } from "./syntax.ts";

export interface BoxOpening {
  label: string;
  /** The line that ends it. Without one, the box holds the lines that are indented under it. */
  end?: string;
}

/** MkDocs: === "Kotlin" */
const INDENTED_TAB = /^===[!+]{0,2} +["'](.*)["']$/;
/** MkDocs: !!! warning "Data loss", ???+ note */
const INDENTED_ADMONITION = /^(?:!!!|\?\?\?\+?) ?([a-z][\w-]*)(?: inline(?: end)?)?(?: +(.*))?$/i;
/** Docusaurus, VitePress, MyST and MkDocs: :::tip[Title], ::: details Title, ```{note}, /// tab | Title */
const FENCED_BOX = /^(:{3,}|\/{3,}|`{3,}(?=\{)) ?\{?\.?([a-z][\w-]*)\}?(?: *\| *| +|(?=[[{])|$)(.*)$/i;
/** GitHub and Obsidian: > [!WARNING], > [!tip]- Title */
export const CALLOUT: RegExp = /^\\?\[!([a-z]+)\\?\][+-]?(.*)$/i;
/** Writerside and Jekyll, on a line of its own: {style="note"}, {: .warning } */
const ATTRIBUTE_LINE = /^\{(?::|[\w-]+="| ?\.[a-z]).*\}$/;
/** A code block's title: ```kotlin title="Main.kt", ```sh [npm] */
const CODE_TITLE = / (?:title|tab|filename)="([^"]+)"| \[([^[\]]+)\]\s*$/;

export function boxOpenedBy(line: string): BoxOpening | undefined {
  const tab = INDENTED_TAB.exec(line)?.[1];
  if (tab !== undefined) return { label: tab };
  const [, kind, heading = ""] = INDENTED_ADMONITION.exec(line) ?? [];
  if (kind) return { label: admonitionLabel(kind, unwrapped(heading)) };
  const [, end, name = "", rest = ""] = FENCED_BOX.exec(line) ?? [];
  // Three backticks or slashes are more often code. `::: module.Class` asks MkDocs for that class's documentation.
  if (!end || (!end.startsWith(":") && !isBox(name) && name !== "tab-set")) return undefined;
  const title = rest.startsWith("{") ? argumentsOf(rest.slice(1, -1)).named.title : unwrapped(rest);
  return { label: labelOf(name, { named: { title: title || undefined }, unnamed: [] }), end };
}

/** The admonition that a line of attributes names, or "" if it names none. Undefined for any other line. */
export function admonitionInAttributes(line: string): string | undefined {
  if (!ATTRIBUTE_LINE.test(line)) return undefined;
  const { title } = argumentsOf(line).named;
  const kind = Array.from(line.matchAll(/(?:style="|type="|[.-])([a-z]+)/g), ([, word = ""]) => word).find(
    isAdmonition,
  );
  return kind ? admonitionLabel(kind, title) : "";
}

export function codeTitleIn(fenceLine: string): string {
  return CODE_TITLE.exec(fenceLine)?.slice(1).join("") ?? "";
}

function unwrapped(title: string): string {
  return title.replace(/^"(.*)"$|^\[(.*)\](?:\{.*\})?$/, "$1$2");
}
