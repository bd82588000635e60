// Links in Markdown source. They are found with patterns, because a full parse would take most of an import's time.

import { outsideCode } from "../markdown/fences.ts";
import { webUrl } from "../markdown/links.ts";
import { CODE_SPAN } from "./dialects/syntax.ts";

const TARGET = new RegExp(
  String.raw`${CODE_SPAN}|(\]\(|^\[[^\]\n^]{1,200}\]: {0,9})([^\s()<>]{1,2000})(?=[\s)]|$)`,
  "gm",
);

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
