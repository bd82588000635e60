// The tags of site generators. They differ in their brackets, but all have a name and arguments.
import { decodeHTML } from "entities/decode";
import { matchesOf } from "../matches.ts";

/** Patterns list this first, so that a tag that is quoted as `code` is matched as code and left alone. */
export const CODE_SPAN: string = "``[^\\n]{1,300}?``|`[^`\\n]{1,300}`";

/** `{[{ label: "a" }]}`: an expression in JSX, nested up to three deep. */
const BRACES = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,500}\}){0,500}\}){0,2000}\}`;
/** ` title="a > b" open`, up to the end of an XML or JSX tag. */
export const XML_ARGUMENTS: string = String.raw`(?:\s(?:="[^"]{0,500}"|='[^']{0,500}'|=${BRACES}|[^<>{}"']){0,500}?)?`;

const NAMED = String.raw`(?<![\w:-])([\w:-]+) ?= ?\{?(?:"([^"]*)"|'([^']*)'|([^\s"'{}]+))\}?`;
const UNNAMED = String.raw`"([^"]*)"|'([^']*)'|([^\s"'=]+)`;
const ARGUMENT = new RegExp(`${NAMED}|${UNNAMED}`, "g");

export interface TagArguments {
  /** By name in lower case. */
  named: Partial<Record<string, string>>;
  unnamed: string[];
}

export function argumentsOf(written: string): TagArguments {
  const found: TagArguments = { named: Object.create(null), unnamed: [] };
  if (!written) return found;
  for (const [, name, ...values] of matchesOf(written, ARGUMENT)) {
    const value = decodeHTML(values.find((each) => each !== undefined) ?? "");
    if (name) found.named[name.toLowerCase()] ??= value;
    else found.unnamed.push(value);
  }
  return found;
}

/** Matches `<name …>contents</name>`, with the groups: name, arguments, contents. `names` is a pattern. */
export function elementPattern(names: string): RegExp {
  return new RegExp(String.raw`<(${names})(\s[^<>]*)?(?<!/)>((?:(?!<\1[\s>])[\s\S])*?)</\1>`, "g");
}

/** The contents of an XML element as text: entities are decoded, but not inside CDATA. */
export function xmlText(contents: string): string {
  const parts = contents.split(/<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/);
  return parts.map((part, index) => (index % 2 ? part : decodeHTML(part))).join("");
}

/** Like `replace`, but leaves matches inside `code spans` unchanged. */
export function replaceInProse(prose: string, pattern: RegExp, change: (match: RegExpExecArray) => string): string {
  let [result, done] = ["", 0];
  for (const match of matchesOf(prose, pattern)) {
    const before = prose.slice(Math.max(0, match.index - 300), match.index);
    const ticks = before.slice(before.lastIndexOf("\n") + 1).match(/`+/g)?.length ?? 0;
    if (ticks % 2) continue;
    result += prose.slice(done, match.index) + change(match);
    done = match.index + match[0].length;
  }
  return result + prose.slice(done);
}
