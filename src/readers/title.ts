// Finds the heading that is a page's title.
import { splitAtFences } from "../markdown/fences.ts";
import { stripMarkup } from "./summary.ts";

const HEADING = new RegExp(
  [
    // # Title. Chinese and Japanese authors often leave out the space.
    String.raw`^ {0,3}(?<marks>#{1,6})(?:[ \t\u3000]|(?=\p{Lo}))(?<atx>.*)`,
    // A line with === or --- under it
    String.raw`^(?<setext> {0,3}[^\s#<>|*-].*)\n {0,3}(?<rule>={2,}|-{3,})[ \t]*$`,
    // <h1 align="center">Title</h1>
    String.raw`<h1\b[^<>]{0,200}>(?<html>[^\0]{0,600}?)</h1>`,
  ].join("|"),
  "mu",
);
/** Badges, a logo or a line of greeting may come before a title. */
const MOST_TEXT_ABOVE = 200;
const OPENING = 6000;

/** The prose at the top of a page, up to its first code block. */
export function openingOf(markdown: string): string {
  return splitAtFences(markdown.slice(0, OPENING))[0] ?? "";
}

/**
 * An H1 near the top, or a lower heading on the first line if no other has its level. `body` is the rest of the page.
 */
export function titleHeading(markdown: string): { title: string; level: number; body: string } | undefined {
  const match = HEADING.exec(openingOf(markdown));
  if (!match) return undefined;
  const { marks, atx, setext, rule, html } = match.groups ?? {};
  const [above, below] = [markdown.slice(0, match.index), markdown.slice(match.index + match[0].length)];
  const level = marks?.length ?? (rule?.startsWith("-") ? 2 : 1);
  if (level === 1 ? wordsIn(above).length > MOST_TEXT_ABOVE : above.trim() || hasHeading(below, level))
    return undefined;
  const written = (atx ?? setext ?? html ?? "").slice(0, 1000).trim();
  const title = stripMarkup(written.replace(/\s#+$/, ""));
  return title ? { title, level, body: above + below } : undefined;
}

function wordsIn(markdown: string): string {
  const lines = markdown.replace(/<[^<>]*>/g, "").split("\n");
  return lines.map(stripMarkup).join("");
}

/** Whether there is a heading of this level or a higher one. */
function hasHeading(markdown: string, level: number): boolean {
  const pattern = new RegExp(`^#{1,${level}} |^\\S.*\\n(?:===|---)`, "m");
  return splitAtFences(markdown).some((part, index) => index % 2 === 0 && pattern.test(part));
}
