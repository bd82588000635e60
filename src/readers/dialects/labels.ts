// Tabs, admonitions and other boxes become a bold label above their text, in every dialect and format.
import { oneLine } from "../../common/text.ts";
import type { TagArguments } from "./syntax.ts";

const ADMONITIONS = new Set(
  `note tip hint info important warning caution danger attention error success question example abstract todo bug
  failure check seealso deprecated tldr`.split(/\s+/),
);
/** These name their kind in an argument, as in `{% hint style="warning" %}`. */
const GENERAL_BOXES = /^(?:hint|callout|admonition|alert|notice|aside|banner)$/;
const TABS = /^(?:(?:code|group)-?)?tab(?:-?(?:item|pane|panel))?$|^tabs\.tab$|^code-?group-?item$/;
const FOLDS = /^(?:details|expand|expandable|collapse|accordion|dropdown|spoiler)$/;
const WORDING: Partial<Record<string, string>> = { seealso: "See also", tldr: "In short", warn: "Warning" };
/** MkDocs draws `:material-language-kotlin:` as an icon. */
const ICON = /:(?:material|fontawesome|octicons|simple)-[\w-]+:/g;

export function isAdmonition(name: string): boolean {
  return ADMONITIONS.has(name.toLowerCase());
}

export function isBox(name: string): boolean {
  return isAdmonition(name) || [GENERAL_BOXES, TABS, FOLDS].some((names) => names.test(name.toLowerCase()));
}

/** Such as "Warning: Data loss" or "Kotlin". It is empty for a box that only groups others. */
export function labelOf(written: string, { named, unnamed }: TagArguments): string {
  const name = written.toLowerCase();
  const title = named.title ?? named.label ?? named.header ?? named.heading ?? named.summary;
  if (TABS.test(name)) return title ?? named.name ?? named.tabname ?? named.value ?? unnamed.at(-1) ?? "";
  if (FOLDS.test(name)) return title ?? unnamed.filter((word) => word !== "open").join(" ");
  if (GENERAL_BOXES.test(name)) {
    const stated = [named.style, named.type, named.color, named.variant, unnamed[0]];
    const kind = stated.find((each) => each && /^[a-z]+$/i.test(each));
    return admonitionLabel(kind ?? (name === "hint" ? name : "note"), title);
  }
  return isAdmonition(name) ? admonitionLabel(name, title) : (title ?? "");
}

export function admonitionLabel(kind: string, title = ""): string {
  const word = WORDING[kind.toLowerCase()] ?? kind.charAt(0).toUpperCase() + kind.slice(1).toLowerCase();
  if (!title.trim()) return word;
  return title.toLowerCase().includes(word.toLowerCase()) ? title : `${word}: ${title}`;
}

/** `**Kotlin:**`. The colon tells a label from a bold sentence, so that no summary starts with one. */
export function labelLine(label: string): string {
  const words = oneLine(label.replace(ICON, "").replaceAll("**", "")).replace(/[:：.]$/, "");
  return words && `**${words}:**`;
}
