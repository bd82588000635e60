// Collects lines of Markdown.
// A label stays in one paragraph with its text, so search never shows one without the other.
import { fenceOf } from "../../markdown/fences.ts";
import { labelLine } from "./labels.ts";

const LONGEST_PARAGRAPH = 200;

/** A line's indent, with the marks of its quotation. */
export function marginOf(line: string): string {
  return /^[ \t>]*/.exec(line)?.[0] ?? "";
}

export class LabelledLines {
  readonly #lines: string[] = [];
  /** The last line is only a label, or only the marker of a list item. */
  #awaitsText = false;

  get last(): string {
    return this.#lines.at(-1) ?? "";
  }

  toString(): string {
    return this.#lines.join("\n");
  }

  write(line: string): void {
    const followsMarker = this.#awaitsText && this.last.trim() === "-" && !fenceOf(line);
    this.#lines.push(followsMarker ? `${this.#lines.pop()} ${line.trimStart()}` : line);
    this.#awaitsText = false;
  }

  /** Writes a line whose text may follow on a later line, such as a label or a list marker. */
  writeOpening(line: string): void {
    this.write(line);
    this.#awaitsText = line.endsWith(":**") || line.trim() === "-";
  }

  label(margin: string, label: string): void {
    this.endParagraph(margin);
    if (labelLine(label)) this.writeOpening(margin + labelLine(label));
  }

  /** Labels the paragraph or quotation that has just been written, or else the next one. */
  labelAdjacent(margin: string, label: string): void {
    const recent = this.#lines.slice(-LONGEST_PARAGRAPH);
    const paragraph = recent.slice(recent.findLastIndex((line) => !line.trim()) + 1);
    const quoted = paragraph.findIndex((line) => line.trimStart().startsWith(">"));
    if (!paragraph.length) this.label(margin, label);
    else if (quoted >= 0 || !paragraph.some(fenceOf)) {
      const first = this.#lines.length - paragraph.length + Math.max(0, quoted);
      this.#lines.splice(first, 0, marginOf(this.#lines[first] ?? "") + labelLine(label));
    }
  }

  endParagraph(margin = ""): void {
    if (!this.#awaitsText && this.last !== margin.trimEnd()) this.#lines.push(margin.trimEnd());
  }

  /** Also ends a label that got no text. */
  endBox(): void {
    this.#awaitsText = false;
    this.endParagraph();
  }
}
