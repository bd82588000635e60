// Newsletters are built for mail programs, so they make a heading with a font's size or weight instead of a tag.
import { escapeText } from "entities/escape";
import { knownCategory } from "../issue/categories.ts";
import { type DomNode, nodeText } from "./dom.ts";

interface TextLook {
  size: number;
  isBold: boolean;
  /** Its class calls it a heading, or it is drawn in capitals. */
  isMarked: boolean;
  isLink: boolean;
  inHeading: boolean;
}

/** The text between two line breaks or block boundaries. */
interface StyledLine {
  runs: { node: DomNode; look: TextLook }[];
  text: string;
}

const BREAKS_LINE = /^(?:BR|HR|DIV|P|TABLE|T[DHR]|[OU]L|LI|H\d|SECTION|ARTICLE|HEADER|CENTER|BLOCKQUOTE|PRE)$/;
const PLAIN: TextLook = { size: 16, isBold: false, isMarked: false, isLink: false, inHeading: false };
const PIXELS: Partial<Record<string, number>> = { px: 1, pt: 4 / 3, rem: 16 };
/** The pixels of `<font size="1">` to `<font size="7">`. */
const FONT_SIZES = [10, 13, 16, 18, 24, 32, 48];
const LARGER = 1.12;
const LONGEST_HEADING = 80;

/**
 * Turns lines that look like section headings into `<h2>`, and makes other prominent lines bold.
 * `source` is the page with its style sheets.
 */
export function markStyledHeadings(body: DomNode, source: string): void {
  const lines = linesOf(body, stylesByClass(source));
  const usualSize = commonestSize(lines);
  const standsOut = ({ size, isBold, isMarked, isLink, inHeading }: TextLook): boolean =>
    !isLink && !inHeading && (isBold || isMarked || size >= usualSize * LARGER);
  const headings = lines.filter(
    ({ text, runs }) =>
      text.length <= LONGEST_HEADING &&
      /\p{L}{2}/u.test(text) &&
      !/[.!,。]$/.test(text) &&
      runs.every(({ look }) => standsOut(look)),
  );
  const sectionLooks = new Set(headings.filter(({ text }) => knownCategory(text)).map(lookOf));
  for (const line of headings) {
    const text = escapeText(line.text);
    const [first, ...others] = line.runs.map(({ node }) => node);
    const html = sectionLooks.has(lookOf(line)) ? `<h2>${text}</h2>` : `<p><strong>${text}</strong></p>`;
    for (const node of others) node.remove();
    if (first) replace(first, html);
  }
}

/** Only rules for one class are read, such as `td.section { … }`. Those in `@media` blocks are for other screens. */
function stylesByClass(source: string): Map<string, string> {
  const styles = new Map<string, string>();
  const sheets = source.split(/<style\b[^<>]{0,200}>/i).slice(1);
  for (const sheet of sheets.map((rest) => rest.split("<", 1)[0] ?? "")) {
    let depth = 0;
    for (const piece of sheet.split("}")) {
      const [selectors = "", ...inner] = piece.split("{");
      for (const selector of depth === 0 && inner.length === 1 ? selectors.split(/,|\*\//) : []) {
        const name = /^\w*\.([\w-]+)$/.exec(selector.trim())?.[1];
        if (name) styles.set(name, `${inner[0]};${styles.get(name) ?? ""}`.slice(0, 1000));
      }
      depth = Math.max(0, depth + inner.length - 1);
    }
  }
  return styles;
}

function linesOf(body: DomNode, styles: Map<string, string>): StyledLine[] {
  const lines: StyledLine[] = [{ runs: [], text: "" }];
  const endLine = (): unknown => lines.at(-1)?.text && lines.push({ runs: [], text: "" });
  function visit(node: DomNode, look: TextLook): void {
    const line = lines.at(-1);
    if (node.nodeName === "#text" && line) {
      line.text += node.textContent;
      if (/[\p{L}\p{N}]/u.test(node.textContent ?? "")) line.runs.push({ node, look });
    }
    if (node.nodeName.startsWith("#")) return;
    const breaks = BREAKS_LINE.test(node.nodeName);
    if (breaks) endLine();
    const inner = lookInside(node, look, styles);
    for (const child of node.childNodes) visit(child, inner);
    if (breaks) endLine();
  }
  visit(body, PLAIN);
  const filled = lines.filter(({ runs }) => runs.length);
  return filled.map(({ runs, text }) => ({ runs, text: text.replace(/\s+/g, " ").trim() }));
}

function lookInside(node: DomNode, outer: TextLook, styles: Map<string, string>): TextLook {
  const { nodeName } = node;
  const classes = node.getAttribute("class") ?? "";
  // The first value of a property is used, so the element's own style comes first.
  const style = [node.getAttribute("style"), ...classes.split(/\s+/).map((name) => styles.get(name))].join(";");
  const [, amount, unit = ""] = /font(?:-size: *|: *(?:\w+ ){0,3})([\d.]+)(px|pt|r?em|%)/i.exec(style) ?? [];
  const scale = PIXELS[unit] ?? outer.size / (unit === "%" ? 100 : 1);
  const fontSize = nodeName === "FONT" ? FONT_SIZES[Number(node.getAttribute("size")) - 1] : undefined;
  const weight = /font(?:-weight: *|: *(?:italic )?(?=bold|\d00 ))(\w+)/i.exec(style)?.[1];
  const isNamed = /(?:^|[\s_-])(?:heading|(?:section|category)[_-]?(?:title|header|name)|h[1-4])(?:\s|$)/i.test(
    classes,
  );
  return {
    size: amount ? Number(amount) * scale : (fontSize ?? outer.size),
    isBold: weight ? /bold|^[6-9]00/i.test(weight) : outer.isBold || /^(?:B|STRONG)$/.test(nodeName),
    isMarked: outer.isMarked || isNamed || /text-transform: *uppercase/i.test(style),
    isLink: outer.isLink || (nodeName === "A" && !!node.getAttribute("href")),
    inHeading: outer.inHeading || /^(?:H\d|PRE|LI|TH)$/.test(nodeName),
  };
}

/** The size of the running text: the one that most characters have. */
function commonestSize(lines: StyledLine[]): number {
  const lengths = new Map<number, number>();
  for (const { node, look } of lines.flatMap(({ runs }) => runs)) {
    if (!look.inHeading) lengths.set(look.size, (lengths.get(look.size) ?? 0) + nodeText(node).length);
  }
  return [...lengths].sort((a, b) => b[1] - a[1])[0]?.[0] ?? PLAIN.size;
}

function lookOf({ runs: [first] }: StyledLine): string {
  return JSON.stringify(first?.look);
}

/**
 * Replaces a text node, and the inline elements that hold only it, because bold marks around a heading would break it.
 */
function replace(text: DomNode, html: string): void {
  let node = text;
  while (
    node.parentNode &&
    !BREAKS_LINE.test(node.parentNode.nodeName) &&
    node.parentNode.nodeName !== "BODY" &&
    nodeText(node.parentNode) === nodeText(text)
  ) {
    node = node.parentNode;
  }
  const holder = node.ownerDocument.createElement("div");
  holder.innerHTML = html;
  node.replaceWith(holder);
}
