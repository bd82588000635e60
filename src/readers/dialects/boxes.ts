// Takes text out of tabs, admonitions and other boxes. Each box leaves its label, and its contents lose their indent,
// which plain Markdown would read as code.
import { closes, fenceOf } from "../../markdown/fences.ts";
import { indentOf } from "../indent.ts";
import { matchesOf } from "../matches.ts";
import { LabelledLines, marginOf } from "./labelled-lines.ts";
import { admonitionLabel, labelLine } from "./labels.ts";
import { admonitionInAttributes, boxOpenedBy, CALLOUT, codeTitleIn } from "./marks.ts";
import { ANY_TAG, pairedNames, readTag } from "./tags.ts";

interface OpenBox {
  /** The tag's name, or the line that ends the box. It is empty where the box ends with its indent. */
  end: string;
  /** The indent of its opening line in the source. */
  indent: number;
  /** The indent that its contents get. */
  margin: number;
  /** How much deeper than `margin` its contents are indented in the source, measured on their first line. */
  excess?: number;
}

/** A line's text without its margin, and how far it was indented. */
interface MarkupLine {
  words: string;
  margin: string;
  /** Its indent in the source. */
  indent: number;
  /** Whether its indent would make it code in plain Markdown. */
  mayBeCode: boolean;
}

/** Any tag, callout, attribute list or line of punctuation. A page without one is returned as it is. */
const ANY_BOX =
  /<\/[a-zA-Z]|\/>|\{[%:]|\{\{[<%]|\[!|^[ \t>]*(?:===[!+]* ["']|!!!|\?\?\?|:::|\/\/\/ |```.*[{["]|\{[\w .-]+[="}])/m;
const MAY_BE_MARKUP = /^[ \t>]*(?:[=!?:/]|\\?\[!)|[<{]/;
const LIST_ITEM = /^ *(?:[-*+]|\d{1,9}[.)])\s/;
const DEEPEST = 50;

export function withoutBoxes(markdown: string, isMdx: boolean): string {
  if (!ANY_BOX.test(markdown)) return markdown;
  const unboxer = new Unboxer(pairedNames(markdown), isMdx);
  for (const line of markdown.split("\n")) unboxer.add(line);
  return unboxer.output.toString();
}

class Unboxer {
  readonly output = new LabelledLines();
  readonly #open: OpenBox[] = [];
  readonly #paired: Set<string>;
  readonly #isMdx: boolean;
  #fence: string | undefined;
  #inList = false;

  constructor(paired: Set<string>, isMdx: boolean) {
    this.#paired = paired;
    this.#isMdx = isMdx;
  }

  add(written: string): void {
    if (this.#fence) {
      if (closes(written, this.#fence)) this.#fence = undefined;
      this.output.write(this.#unindented(written));
    } else if (!written.trim()) {
      this.#endParagraph("");
    } else {
      const indent = indentOf(expanded(written));
      while (this.#open.at(-1)?.end === "" && indent <= (this.#open.at(-1)?.indent ?? 0)) this.#close("");
      const line = this.#unindented(written);
      const markup = this.#asMarkup(line, indent);
      const isTaken = markup && (this.#takeBoxMark(markup) || this.#takeLabel(markup) || this.#takeTags(markup));
      if (!isTaken) this.output.write(line);
    }
  }

  /** Returns undefined for ordinary prose and for indented code. */
  #asMarkup(line: string, indent: number): MarkupLine | undefined {
    const box = this.#open.at(-1);
    const depth = indentOf(expanded(line)) - (box?.margin ?? 0);
    const isListItem = LIST_ITEM.test(line);
    if (depth < 2 || isListItem) this.#inList = isListItem;
    const isCode = depth >= 4 && !this.#inList && !box && !this.#isMdx && !this.output.last.endsWith(">");
    if (!fenceOf(line) && (isCode || !MAY_BE_MARKUP.test(line))) return undefined;
    const margin = depth >= 4 && !this.#inList && box ? " ".repeat(box.margin) : marginOf(line);
    return { words: line.slice(marginOf(line).length).trimEnd(), margin, indent, mayBeCode: depth >= 4 && !box };
  }

  /** Each `take` method returns whether it has dealt with the line. */
  #takeBoxMark({ words, margin, indent }: MarkupLine): boolean {
    if (/^[:/`]{3}/.test(words) && this.#open.some(({ end }) => end === words)) {
      this.#close(words);
      return true;
    }
    const opening = boxOpenedBy(words);
    if (!opening) return false;
    this.output.label(margin, opening.label);
    this.#enter({ end: opening.end ?? "", indent, margin: margin.length });
    return true;
  }

  #takeLabel({ words, margin }: MarkupLine): boolean {
    this.#fence = fenceOf(words);
    if (this.#fence && codeTitleIn(words)) this.output.label(margin, codeTitleIn(words));
    const [, kind, title = ""] = (margin.includes(">") && CALLOUT.exec(words)) || [];
    if (kind) this.output.write(margin + labelLine(admonitionLabel(kind, title.trim())));
    const admonition = admonitionInAttributes(words);
    if (admonition) this.output.labelAdjacent(margin, admonition);
    return kind !== undefined || admonition !== undefined;
  }

  #takeTags({ words, margin, indent, mayBeCode }: MarkupLine): boolean {
    if (this.#fence) return false;
    const startsLine = /^[<{]/.test(words);
    const allowsComponents = this.#isMdx || (startsLine && !mayBeCode);
    let [text, done, hasBoxEdge] = ["", 0, false];
    for (const match of matchesOf(words, ANY_TAG)) {
      const chapterDepth = this.#open.filter(({ end }) => end === "chapter").length;
      const fillsLine = match[0] === words;
      const tag = readTag(match, { paired: this.#paired, startsLine, fillsLine, allowsComponents, chapterDepth });
      if (!tag) continue;
      text += words.slice(done, match.index) + tag.text + (tag.text.endsWith(":**") ? " " : "");
      done = match.index + match[0].length;
      hasBoxEdge ||= tag.role !== "alone";
      if (tag.role === "opens") this.#enter({ end: tag.name, indent, margin: margin.length });
      if (tag.role === "closes") this.#leave(tag.name);
    }
    if (!done) return false;
    text = (text + words.slice(done)).trim();
    const startsParagraph =
      (!text && hasBoxEdge) || /^<p[\s>]/.test(words) || (startsLine && /^#|^\*\*.*:\*\*/.test(text));
    if (startsParagraph) this.#endParagraph(margin);
    if (text) this.output.writeOpening(margin + text);
    if (words.endsWith("</p>")) this.#endParagraph(margin);
    return true;
  }

  #unindented(written: string): string {
    const box = this.#open.at(-1);
    if (!box || box.excess === 0) return written;
    const line = expanded(written);
    const spare = Math.max(0, indentOf(line) - box.margin);
    box.excess ??= spare;
    return line.slice(Math.min(box.excess, spare));
  }

  /** Writerside's <tldr> stays one paragraph under its label, so that a summary skips all of it. */
  #endParagraph(margin: string): void {
    const inTldr = this.#open.some(({ end, excess }) => end === "tldr" && excess !== undefined);
    if (!inTldr) this.output.endParagraph(margin);
  }

  #enter(box: OpenBox): void {
    if (this.#open.length < DEEPEST) this.#open.push(box);
  }

  #leave(end: string): void {
    const index = this.#open.findLastIndex((box) => box.end === end);
    if (index >= 0) this.#open.length = index;
  }

  #close(end: string): void {
    this.#leave(end);
    this.output.endBox();
  }
}

/** Replaces the tabs in a line's indent with spaces. */
function expanded(line: string): string {
  return line.includes("\t") ? line.replace(/^[ \t]+/, (indent) => indent.replaceAll("\t", "    ")) : line;
}
