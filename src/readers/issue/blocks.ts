// An issue's Markdown as a tree of blocks, each with its words, its links and its source.
import MarkdownIt, { type Token } from "markdown-it";
import { linkTarget } from "../../markdown/dialect.ts";
import { outsideCode } from "../../markdown/fences.ts";
import { resolveUrl } from "../markup.ts";
import { HTML_TAG } from "../summary.ts";

/** A stretch of a block's text. */
export interface TextRange {
  start: number;
  end: number;
}

export interface BlockLink extends TextRange {
  /** Null where it is relative to an unknown place, or is defined in another file. */
  url: string | null;
}

export interface IssueBlock {
  type: "heading" | "paragraph" | "list" | "item" | "quote" | "code" | "other";
  /** Of a heading. */
  level: number;
  /** Plain text, with the line ends that the source has. */
  text: string;
  links: BlockLink[];
  bold: TextRange[];
  italic: TextRange[];
  children: IssueBlock[];
  /** Its Markdown, with every link written inline. */
  source(): string;
}

/** The level of a heading that is only a bold line. It is below all real headings. */
export const BOLD_LEVEL = 7;

const parser = new MarkdownIt({ html: false, linkify: true });
parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });

const TYPES: Record<string, IssueBlock["type"]> = {
  heading_open: "heading",
  paragraph_open: "paragraph",
  bullet_list_open: "list",
  ordered_list_open: "list",
  list_item_open: "item",
  blockquote_open: "quote",
  fence: "code",
  code_block: "code",
  tbody_open: "list",
  tr_open: "item",
};
const REFERENCE = /`[^`\n]{1,300}`|(?<![\w\]\\])\[([^\][]{1,300})\](?:\[([^\][\n]{0,200})\]|(?![(:[]))/g;
/** Removed before parsing, because the address in `<img src="https://…">` would be taken for a link. */
const TAG_WITH_ARGUMENTS =
  /`[^`\n]{1,300}`|(<\/?(?:img|picture|source|video|audio|iframe|figure|figcaption|center|hr)\b[^<>]{0,2000}>|<(?:a|p|div|span|font)\s[^<>]{0,2000}>)/gi;
/** A picture's caption is removed with the picture, so that it does not become the summary. */
const CAPTION = /(?<!`)<figcaption\b[^<>]{0,300}>[\s\S]{0,500}?<\/figcaption>/gi;
/** A line that opens with a link, followed by a separator or by nothing. */
const LINK_LINE = String.raw`\*{0,2}\[[^\][\n]{1,300}\]\([^()\s]+\)\*{0,2}(?: ?[-–—:：|(].*| *)$`;
const ROW_OF_LINKS = new RegExp(`^${LINK_LINE}(?=\\n${LINK_LINE})`, "gm");
/** In HTML, items may be separated only by `<br>`: a line that is one link, with its description under it. */
const TITLE_AFTER_BREAK = /(?<=\S) {2}\n(?=\*{0,2}\[[^\][\n]{1,300}\]\([^()\s]+\)\*{0,2} {2}\n[^\s[])/g;
/** A label between two such items belongs to the second one. */
const LABEL_AFTER_BREAK = /(?<=\S) {2}\n(?=\*{0,3}(?:sponsored|advertisement)\*{0,3} {2}\n\*{0,2}\[)/gi;
/** The target of a link whose definition is in another file, which the site adds when it is built. */
const UNKNOWN = "unknown:";

export function issueBlocksOf(markdown: string, base: string | null): IssueBlock[] {
  const source = outsideCode(selfContained(markdown), withItemsApart);
  const lines = source.split("\n");
  const root = blockOf("other", () => "");
  const open = [root];
  for (const token of parser.parse(source, {})) {
    const parent = open.at(-1) ?? root;
    if (token.nesting < 0) open.pop();
    else if (token.type === "inline") addInline(parent, token, base);
    else if (/^t[dh]_open$/.test(token.type)) open.push(cellsOf(parent));
    else if (token.type === "table_open") open.push(parent);
    else if (token.type !== "hr") {
      const [from, to] = token.map ?? [0, 0];
      const block = blockOf(TYPES[token.type] ?? "other", () => withoutUnknown(lines.slice(from, to).join("\n")));
      block.level = Number(token.tag.slice(1)) || 0;
      parent.children.push(block);
      if (token.nesting > 0) open.push(block);
    }
  }
  return root.children;
}

function blockOf(type: IssueBlock["type"], source: () => string): IssueBlock {
  return { type, level: 0, text: "", links: [], bold: [], italic: [], children: [], source };
}

/** A table's row reads as one paragraph, with dashes between its cells. */
function cellsOf(row: IssueBlock): IssueBlock {
  const paragraph = row.children[0] ?? blockOf("paragraph", row.source);
  if (paragraph.text) paragraph.text += " — ";
  row.children = [paragraph];
  return paragraph;
}

function withoutUnknown(source: string): string {
  return source.replace(new RegExp(`\\[([^\\][]*)\\]\\(${UNKNOWN}\\)`, "g"), "$1").trimEnd();
}

/** Rewrites reference links and HTML links as inline links. */
function selfContained(markdown: string): string {
  const definitions = new Map<string, string>();
  const label = (text: string): string => parser.utils.normalizeReference(text);
  // Definitions are found line by line, because Markdown misses one that is directly under a paragraph.
  const rest = outsideCode(markdown, (prose) =>
    prose.replace(/^ {0,3}\[([^\]\n^]{1,200})\]: {0,9}<?([^\s>]+)>?(?: ["'(].*)?[ \t]*$/gm, (_, name, target) => {
      if (!definitions.has(label(name))) definitions.set(label(name), linkTarget(target));
      return "";
    }),
  );
  const inPlace = (whole: string, text?: string, name?: string): string => {
    const target = text && (definitions.get(label(name || text)) ?? (name === undefined ? undefined : UNKNOWN));
    return target ? `[${text}](${target})` : whole;
  };
  return outsideCode(rest, (prose) =>
    prose
      .replace(
        /<a\s[^<>]{0,300}?href=["']([^"'<>\s]+)["'][^<>]{0,300}>(.{1,300}?)<\/a>/g,
        (_, url, text) => `[${text}](${linkTarget(url)})`,
      )
      .replace(CAPTION, "")
      .replace(TAG_WITH_ARGUMENTS, (whole, tag) => (tag ? "" : whole))
      .replace(REFERENCE, inPlace),
  );
}

/** Separates lines that are each meant as an item, because Markdown would join them into one paragraph. */
function withItemsApart(prose: string): string {
  return prose
    .replace(/^[•◦▪‣→►] +/gm, "- ")
    .replace(ROW_OF_LINKS, "$&\n")
    .replace(LABEL_AFTER_BREAK, "\n\n")
    .replace(TITLE_AFTER_BREAK, "\n\n");
}

function addInline(block: IssueBlock, inline: Token, base: string | null): void {
  const open: TextRange[] = [];
  for (const token of inline.children ?? []) {
    const here = { start: block.text.length, end: block.text.length };
    if (token.type === "text") block.text += token.content.replace(HTML_TAG, "");
    else if (token.type === "code_inline") block.text += token.content;
    else if (token.type.endsWith("break")) block.text += "\n";
    else if (token.nesting < 0) Object.assign(open.pop() ?? {}, { end: here.end });
    else if (token.nesting > 0) {
      const href = String(token.attrGet("href") ?? "");
      const link = { ...here, url: resolveUrl(href, base) };
      if (token.tag === "a" && !/^(#|mailto:|$)/.test(href)) block.links.push(link);
      if (token.tag === "strong") block.bold.push(link);
      if (token.tag === "em") block.italic.push(link);
      open.push(link);
    }
  }
  block.links = block.links.filter(({ start, end }) => end > start);
  // Markdown does not close bold between Chinese punctuation and a letter, though its author meant it to.
  const unclosed = /^\*\*([^*]{1,200})\*\*/.exec(block.text);
  if (unclosed) block.bold.unshift({ start: 2, end: unclosed[0].length - 2 });
}
