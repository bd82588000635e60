// A Markdown or plain text file, as a title and a body.
import { splitAtFences } from "./fences.ts";
import { splitFrontMatter } from "./front-matter.ts";
import { knownCategory } from "./issue/categories.ts";
import { withoutHidden } from "./markup.ts";
import type { Page } from "./page.ts";
import { plainText } from "./summary.ts";

const TITLE_COMMENT = /^\[\/\/\]: *# *[("]title: *(.*)[)"][ \t]*$/im;
const HEADING =
  /^ {0,3}(?<marks>#{1,6})(?:[ \t\u3000]|(?=\p{Lo}))(?<atx>.*)|^(?<setext> {0,3}[^\s#<>|*-].*)\n {0,3}(?<rule>={2,}|-{3,})[ \t]*$|<h1\b[^<>]{0,200}>(?<html>[^\0]{0,600}?)<\/h1>/mu;
/** Badges, a logo or a line of greeting may stand above a title. */
const MOST_TEXT_ABOVE = 200;
const OPENING = 6000;

export async function readMarkdown(text: string, format: "markdown" | "text", isIssue: boolean): Promise<Page> {
  const { fields, rest } = await splitFrontMatter(text);
  // An issue is often pasted from its page into a file of any name.
  if ((format === "text" || isIssue) && !looksLikeMarkdown(rest)) {
    const { readPlainText } = await import("./text/plain.ts");
    return { ...readPlainText(rest, fields.title), fields };
  }
  const comment = TITLE_COMMENT.exec(splitAtFences(rest.slice(0, OPENING))[0] ?? "")?.[1];
  const stated = fields.title ?? (comment && plainText(comment));
  const body = withoutHidden(rest);
  const heading = titleHeading(body);
  // An issue may open with its first section. A title below H1 is then told by its number or date.
  const isSection =
    isIssue && heading && (knownCategory(heading.title) || (heading.level > 1 && !/\d/.test(heading.title)));
  if (!heading || isSection || (stated && stated.toLowerCase() !== heading.title.toLowerCase())) {
    return { title: stated ?? fields.name ?? "", body, fields };
  }
  return { title: stated || heading.title, body: heading.body, fields };
}

function looksLikeMarkdown(text: string): boolean {
  return /^```|\]\(https?:|^\[\/\/\]: #|^#{2,6} \S|^\[[^\]\n]{1,99}\]: http/m.test(text) || /^\s*# \S/.test(text);
}

/** The first heading, where it stands at the top and is an H1, or is the first line and has no equal. */
function titleHeading(markdown: string): { title: string; level: number; body: string } | undefined {
  const match = HEADING.exec(splitAtFences(markdown.slice(0, OPENING))[0] ?? "");
  if (!match) return undefined;
  const { marks, atx, setext, rule, html } = match.groups ?? {};
  const [above, below] = [markdown.slice(0, match.index), markdown.slice(match.index + match[0].length)];
  const level = marks?.length ?? (rule?.startsWith("-") ? 2 : 1);
  if (level === 1 ? wordsIn(above).length > MOST_TEXT_ABOVE : above.trim() || hasHeading(below, level))
    return undefined;
  const written = (atx ?? setext ?? html ?? "").slice(0, 1000).trim();
  const title = plainText(written.replace(/\s#+$|\{[#:][^{}]*\}$|\{id=[^{}]*\}$/, ""));
  return title ? { title, level, body: above + below } : undefined;
}

function wordsIn(markdown: string): string {
  const lines = markdown.replace(/<[^<>]*>/g, "").split("\n");
  return lines.map(plainText).join("");
}

/** Whether there is a heading of this level or a higher one. */
function hasHeading(markdown: string, level: number): boolean {
  const pattern = new RegExp(`^#{1,${level}} |^\\S.*\\n(?:===|---)`, "m");
  return splitAtFences(markdown).some((part, index) => index % 2 === 0 && pattern.test(part));
}
