import { titleOf } from "../answers/passages.ts";
import { clip, plural } from "../common/text.ts";
import type { Item } from "../knowledge/item.ts";
import type { Dialect } from "../markdown/dialect.ts";
import { draw } from "../markdown/draw.ts";
import { type Block, bullet, heading, note, paragraph } from "../markdown/tree.ts";
import type { Section } from "./selection.ts";

const MOST_IN_CHANNEL = 12;
const LONGEST_LINE = 140;
const TITLE = "New this week";

/** A digest as it is posted. */
export interface Layout {
  title: string;
  /** The one message that the channel sees. */
  lead: string;
  thread: string[];
}

/** A category may be known only as `tips-with-code`. */
function asHeading(name: string): string {
  const words = /^[a-z_-]+$/.test(name) ? name.replace(/[_-]/g, " ") : name;
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function lineOf(item: Item): Block {
  const summary = item.summary === item.title ? "" : clip(item.summary, LONGEST_LINE);
  return bullet({ ...titleOf(item), bold: !item.url }, summary && ` — ${summary}`);
}

/** One group of blocks for each item, with the headings that come before it. */
function rowsOf(sections: Section[], from = 0): Block[][] {
  let before = 0;
  return sections.flatMap(({ issue, title, items }) => {
    const skipped = Math.max(from - before, 0);
    before += items.length;
    const headings = [
      ...(issue && !skipped ? [heading(titleOf(issue))] : []),
      ...(title ? [heading(asHeading(title), skipped > 0 && ", continued")] : []),
    ];
    return items.slice(skipped).map((item, index) => [...(index ? [] : headings), lineOf(item)]);
  });
}

/** All of it, with its opening under the title. */
export function blocksOf(sections: Section[], opening = "", most = Number.POSITIVE_INFINITY): Block[] {
  const rows = rowsOf(sections).slice(0, most).flat();
  const [title = heading(TITLE), ...rest] = sections[0]?.issue ? rows : [undefined, ...rows];
  return [title, ...(opening ? [paragraph(opening)] : []), ...(rest as Block[])];
}

export function layOut(sections: Section[], opening: string, dialect: Dialect, footer: Block[] = []): Layout {
  const total = sections.reduce((sum, section) => sum + section.items.length, 0);
  const title = sections[0]?.issue?.title ?? TITLE;
  for (let shown = Math.min(total, MOST_IN_CHANNEL); ; shown--) {
    const pointer = shown < total ? [note(`${plural(total - shown, "more item")} in the thread.`)] : [];
    const [lead = "", ...overflow] = draw([...blocksOf(sections, opening, shown), ...pointer, ...footer], dialect);
    if (overflow.length && shown > 1) continue;
    return { title, lead, thread: [...overflow, ...draw(rowsOf(sections, shown).flat(), dialect)] };
  }
}

/** For the model: to write the opening, and to answer questions in the digest's thread. */
export function plainTextOf(sections: Section[]): string {
  const lines = sections.flatMap(({ issue, title, items }) => [
    issue?.title,
    title && `${title}:`,
    ...items.map(({ title, summary, url }) => ["-", title, "—", clip(summary, LONGEST_LINE), url].join(" ").trim()),
  ]);
  return clip(lines.filter(Boolean).join("\n"), 30_000);
}
