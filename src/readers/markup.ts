// Light work on Markdown source. A whole parse would take most of an import's time.
import { webUrl } from "../markdown/links.ts";
import { outsideCode } from "./fences.ts";

const CODE_SPAN = "`[^`\\n]{1,300}`";
const COMMENT = "<!--(?:(?!<!--)[^])*?-->";
const HIDDEN = new RegExp(
  String.raw`(${CODE_SPAN}|^(?: {4}|\t).*)|\*\*${COMMENT}\*\*|${COMMENT}|^\{%.*%\}[ \t]*$|^\[//\]: # .*`,
  "gm",
);
const TARGET = new RegExp(
  String.raw`${CODE_SPAN}|(\]\(|^\[[^\]\n^]{1,200}\]: {0,9})([^\s()<>]{1,2000})(?=[\s)]|$)`,
  "gm",
);

/** Without comments and template tags, which no reader of the published page sees. */
export function withoutHidden(markdown: string): string {
  if (!/<!--|\{%|\[\/\/\]/.test(markdown)) return markdown;
  const fenced = markdown.replace(/^\{% ?(?:highlight (\w+)[ \w]{0,20}|endhighlight ?)%\}$/gm, "```$1");
  return outsideCode(fenced, (prose) => prose.replace(HIDDEN, "$1"));
}

/** An absolute web address, or null where there is none. */
export function resolveUrl(address: string | null | undefined, base?: string | null): string | null {
  const written = address?.trim();
  if (!written || !URL.canParse(written, base ?? undefined)) return null;
  const url = new URL(written, base ?? undefined);
  url.username = "";
  url.password = "";
  return webUrl(url.href) ?? null;
}

export function withAbsoluteLinks(markdown: string, base: string): string {
  const absolute = (whole: string, opening?: string, target = ""): string =>
    opening && !URL.canParse(target) ? opening + (resolveUrl(target, base) ?? target) : whole;
  return outsideCode(markdown, (prose) => prose.replace(TARGET, absolute));
}

/** Without blank lines at either end. The first line keeps its indent, which may mark it as code. */
export function trimLines(text: string): string {
  return text.slice(text.lastIndexOf("\n", text.length - text.trimStart().length) + 1).trimEnd();
}
