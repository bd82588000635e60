// Each pattern here has a length limit, or stops at its next opening mark, so that any input takes linear time.

const HTML_TAG =
  /<\/?(?:a|b|i|p|br|hr|em|ul|ol|li|td|tr|th|h[1-6]|div|img|pre|kbd|sub|sup|code|span|table|thead|tbody|strong|details|summary)(?:\s[^<>]*)?\/?>/g;
const LINK_TARGET = /(?<=\])\([^()\s]*(?:\s"[^"\n]*")?\)/g;
const LINK_DEFINITION = /^ {0,3}\[[^[\]\n]+\]: .*$/gm;
/** A line of a table of contents. It repeats a heading's words, but explains nothing. */
const CONTENTS_LINE = /^[ \t]{0,20}(?:[-*+]|\d{1,3}\.) {1,4}\[[^[\]\n]+\]\(#[^()\s]*\)[ \t]*$/gm;
export const COMMENT = /<!--[^<>]*-->/g;
const UNSEEN = new RegExp(
  [CONTENTS_LINE, HTML_TAG, LINK_TARGET, LINK_DEFINITION, COMMENT].map(({ source }) => source).join("|"),
  "gm",
);

/** Drops what a reader of the page never sees: link targets, HTML tags and comments. Also a table of contents. */
export function visibleText(markdown: string): string {
  // Most passages have none of it, and a plain search for its marks is much faster than the pattern.
  const mayHaveAny = markdown.includes("<") || markdown.includes("](") || markdown.includes("]: ");
  return mayHaveAny ? markdown.replace(UNSEEN, " ") : markdown;
}

/** Markdown as one line of plain text. Code keeps its own characters. */
export function plainLine(markdown: string): string {
  return markdown
    .split(/(^[ \t]*```[^`]*```|`[^`\n]+`)/m)
    .map((piece, index) => (index % 2 ? piece.replace(/^\s*```.*|^`|`+$/g, "") : plainProse(piece)))
    .join("")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(/\[([^[\]]*)\]\([^()\s]*\)/g, "$1")
    .trim();
}

function plainProse(markdown: string): string {
  return visibleText(markdown.replace(/!?\[([^[\]]*)\](?:\([^()\s]*\)|\[[^[\]]*\])/g, "$1").replace(/\]\(/g, "]\0("))
    .replace(/\]\0\(/g, "](")
    .replace(/^#{1,6} +(.*[^\s.:?!#])$/gm, "$1:")
    .replace(/(?<=\n)[ \t]*(?:```.*|[-=|: ]{3,}$|(?:[>*+-] +|>$)+)|^#{1,6} +|\*\*/gm, "")
    .replace(/^(?:[>*+-] +)+/, "")
    .replace(/(?<![\w\\*])([*_])(\w[^*_\n]*)\1(?!\w)/g, "$2")
    .replace(/\\([!-/:-@[-`{-~])/g, "$1");
}
