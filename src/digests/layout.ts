import { titleOf } from "../answers/passages.ts";
import { clip, plural } from "../common/text.ts";
import type { Item } from "../knowledge/item.ts";
import type { Dialect } from "../markdown/dialect.ts";
import { draw } from "../markdown/draw.ts";
import { type Block, bullet, heading, note, paragraph } from "../markdown/tree.ts";
import { type Digest, type DigestItem, isJobs, type Section } from "./section.ts";

const MOST_IN_CHANNEL = 12;
const LONGEST_SUMMARY = 140;
/** Where the message is too small to give each section a place, the summaries get shorter, and then go. */
const SUMMARY_LENGTHS = [LONGEST_SUMMARY, 70, 0];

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

function lineOf(item: DigestItem, summaryLength: number): Block {
  const summary = item.summary === item.title || !summaryLength ? "" : clip(item.summary, summaryLength);
  return bullet({ ...titleOf(item), bold: !item.url }, item.remark && ` · ${item.remark}`, summary && ` — ${summary}`);
}

/** Each issue's title comes before its first section, unless it is the title `above` them all. */
function sectionBlocks(sections: Section[], above?: Digest["heading"], summaryLength = LONGEST_SUMMARY): Block[] {
  const named = new Set([above]);
  const filled = sections.filter(({ items }) => items.length);
  return filled.flatMap(({ issue, title, items }, at) => {
    const opensIssue = issue && !named.has(issue) && named.add(issue);
    // Without a heading, its items would seem to belong to the section before it.
    const name = title ?? (at > 0 && !opensIssue ? "More" : undefined);
    return [
      ...(opensIssue ? [heading(titleOf(issue))] : []),
      ...(name ? [heading(asHeading(name))] : []),
      ...items.map((item) => lineOf(item, summaryLength)),
    ];
  });
}

/** All of it, with its opening under the title. */
export function digestBlocks(digest: Digest, opening = "", summaryLength: number = LONGEST_SUMMARY): Block[] {
  const top = [heading(titleOf(digest.heading)), ...(opening ? [paragraph(opening)] : [])];
  return [...top, ...sectionBlocks(digest.sections, digest.heading, summaryLength)];
}

/** The order in which items get a place in the channel's message. Lower is sooner. */
function turnOf({ isForStack, title }: Section, index: number): number {
  if (isForStack) return index < 2 ? 0 : 2;
  if (index === 0) return 1;
  return isJobs(title) ? Number.MAX_SAFE_INTEGER : 2 + index;
}

/** The sections that get the places in the channel's message, one entry for each place, in order. */
function placesIn(sections: Section[]): { section: Section; turn: number }[] {
  return sections
    .flatMap((section) =>
      section.items.slice(0, MOST_IN_CHANNEL).map((_, index) => ({ section, turn: turnOf(section, index) })),
    )
    .sort((a, b) => a.turn - b.turn)
    .slice(0, MOST_IN_CHANNEL);
}

export function layOut(digest: Digest, opening: string, dialect: Dialect, footer: Block[] = []): Layout {
  const { sections } = digest;
  const total = sections.reduce((sum, { items }) => sum + items.length, 0);
  const places = placesIn(sections);
  const shownOf = (section: Section, count: number) =>
    places.slice(0, count).filter((place) => place.section === section).length;
  const drawLead = (count: number, summaryLength: number) => {
    const shown = sections.map((section) => ({ ...section, items: section.items.slice(0, shownOf(section, count)) }));
    const pointer = count < total ? [note(`${plural(total - count, "more item")} in the thread.`)] : [];
    return draw(
      [...digestBlocks({ ...digest, sections: shown }, opening, summaryLength), ...pointer, ...footer],
      dialect,
    );
  };

  let count = places.length;
  let messages = drawLead(count, LONGEST_SUMMARY);
  if (messages.length > 1) {
    const firstRound = places.filter(({ turn }) => turn <= 1).length;
    const summaryLength = SUMMARY_LENGTHS.find((length) => drawLead(firstRound, length).length === 1) ?? 0;
    for (count++; messages.length > 1 && count > 1; ) messages = drawLead(--count, summaryLength);
  }

  const rest = sections.map((section) => {
    const shown = shownOf(section, count);
    const title = section.title && shown ? `${asHeading(section.title)}, continued` : section.title;
    return { ...section, title, items: section.items.slice(shown) };
  });
  const [lead = "", ...overflow] = messages;
  const thread = [...overflow, ...draw(sectionBlocks(rest, digest.heading), dialect)];
  return { title: digest.heading.title, lead, thread };
}

/** For the model: to write the opening, and to answer questions in the digest's thread. */
export function plainTextOf({ sections }: Digest): string {
  const named = new Set<Item>();
  const lines = sections.flatMap(({ issue, title, items }) => [
    issue && !named.has(issue) && named.add(issue) && issue.title,
    title && `${title}:`,
    ...items.map(({ title, remark, summary, url }) =>
      ["-", title, remark && `· ${remark}`, "—", clip(summary, LONGEST_SUMMARY), url].filter(Boolean).join(" "),
    ),
  ]);
  return clip(lines.filter(Boolean).join("\n"), 30_000);
}
