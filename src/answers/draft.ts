import { findFences } from "../markdown/unfinished.ts";
import type { Citation } from "./evidence.ts";

interface Stretch {
  text: string;
  cited: Citation[];
  ended: boolean;
}

/** The model's answer as it arrives, with a number after each passage that cites a source. */
export class Draft {
  private readonly passages: Stretch[] = [];

  get length(): number {
    return this.passages.length;
  }

  /** Drops what a failed attempt wrote. */
  rewind(length: number): void {
    this.passages.length = length;
  }

  begin(text = ""): void {
    this.passages.push({ text, cited: [], ended: false });
  }

  write(text: string): void {
    const passage = this.passages.at(-1);
    if (passage) passage.text += text;
  }

  cite(source: Citation | undefined): void {
    if (source) this.passages.at(-1)?.cited.push(source);
  }

  end(): void {
    const passage = this.passages.at(-1);
    if (passage) passage.ended = true;
  }

  /** The text without citation numbers. */
  get text(): string {
    return this.passages
      .map((passage) => passage.text)
      .join("")
      .trim();
  }

  /** Each cited document once, in the order of the citation numbers. */
  get citations(): Citation[] {
    return [
      ...new Map(this.passages.flatMap((passage) => passage.cited).map((source) => [keyOf(source), source])).values(),
    ];
  }

  get markdown(): string {
    const keys = this.citations.map(keyOf);
    const owed = new Set<number>();
    let [done, rest] = ["", ""];
    for (const { text, cited, ended } of this.passages) {
      rest += text;
      for (const source of cited) owed.add(keys.indexOf(keyOf(source)) + 1);
      const marked = ended && owed.size > 0 && withNumbers(rest, [...owed]);
      if (!marked) continue;
      // No code block is open here, so the earlier lines need not be scanned again.
      const lastLine = marked.trimEnd().lastIndexOf("\n") + 1;
      done += marked.slice(0, lastLine);
      rest = marked.slice(lastLine);
      owed.clear();
    }
    return done + rest;
  }
}

const keyOf = ({ url, title }: Citation): string => url ?? title;

/** Adds citation numbers at the end. Returns undefined if the text ends inside code, which a number would change. */
function withNumbers(markdown: string, numbers: number[]): string | undefined {
  const marks = numbers.map((number) => `\\[${number}\\]`).join("");
  const words = markdown.trimEnd();
  const lines = words.split("\n");
  const { inCode, open } = findFences(lines);
  const last = lines.at(-1) ?? "";
  if (open || (!inCode.at(-1) && last.split(/`+/).length % 2 === 0)) return undefined;
  if (inCode.at(-1)) return `${words}\n\n${marks}\n\n`;
  // In a table row the numbers go before the last `|`, because Markdown drops what follows it.
  const end = last.startsWith("|") && last.endsWith("|") ? words.slice(0, -1).trimEnd().length : words.length;
  return `${markdown.slice(0, end)} ${marks}${markdown.slice(end)}`;
}
