import { anyOf, inOrder } from "../../common/patterns.ts";
import { type Span, textOf } from "../../markdown/tree.ts";
import type { Item } from "../item.ts";
import { asideIn, bylineIn, fieldsIn, spansOf, splitFields } from "./labels.ts";
import { itemFrom } from "./record.ts";

type TitleForm = "heading" | "list";

const NUMBER = anyOf(
  "",
  /\d{1,3}[.)]/, // 1.
  /\[\d{1,3}\]/, // [1]
  /(?:Result |Match |Q)\d{1,3}[:.]/, // Result 1:
);
export const NUMBERING: RegExp = inOrder("", /^/, NUMBER, /(?= )/);

/** A heading that is only a number, such as "Result 2". The title is on the next line. */
const PLACEHOLDER = /^\**(?:result|match|question|item) #?\d{1,3}(?: \(.{1,30}\))?:?\**$/i;

/** What may come before a title. */
const PREFIX = inOrder(
  "u",
  /^(?<opens>\*\*)?/,
  anyOf(
    "u",
    /(?:\p{Extended_Pictographic}|\ufe0f|\u200d){1,8}/u, // 📄
    NUMBER,
    /\[?(?<date>\d{4}-\d\d-\d\d)\]?/, // 2026-01-02
    /\[(?<category>[\p{L} &_-]{1,30})\]/u, // [Tips]
    /Q(?=:)/, // Q:
    /[([](?:score:? )?\d*\.\d+[)\]]/, // (score 0.91)
    /Issue #?\d+(?=[*: ]+\[)/, // Issue 8, before a link
  ),
  /(?<closes>:?\*\*)?:? +(?:[—–|-] )?(?=\S)/,
);
/** What may follow a title in brackets. */
const ASIDE = anyOf(
  "iu",
  /\s\((?:slug|id|score|relevance|category|issue)[: ][^)]{1,80}\)/, // (slug: lazy-lists)
  /\s\(\d+(?: \w+)?\)/, // (12 items)
  /\s\(\d{4}-\d\d-\d\d\)/, // (2026-01-02)
  /\s\[[\p{L} &_-]{1,30}\]$/u, // [Article]
);
/** The end of a line, which may hold a byline. */
const TRAILER = / (?:[—–-] (\d+% \w+)|[([]([^()[\]]{1,90})[)\]])(?=\**$)/;
/** Dove can't know the site that such a link belongs to, but its end is the item's slug. */
const RELATIVE_LINK = /^\**\[([^\]]{1,300})\]\(\.?\/(?:[\w-]+\/)*([\w-]+)\/?\)\**/;
const SLUG = /^[a-z][a-z\d]*(?:-[a-z\d]+)+$/;
const TRAILING_SLUG = /^(.+) [([]([^\s()[\]]+)[)\]]$/;
const VERSION = /^v?\d+\.\d+(?:[.-]\w+)*/;

const isBareAddress = (span: Span): boolean => Boolean(span.url) && /^https?:/.test(span.text);
const isSentence = (text: string): boolean => /^\p{Ll}|[.…!。]$/u.test(text) || text.length > 100;
const trimmed = (text: string): string => text.replace(/^[\s:—–|-]+|[\s:—–|-]{1,4}$/g, "");

/**
 * Reads an item from its first line and the lines under it. A heading is all title,
 * while a list's line may go on, as in `[Title](link) (tips): summary`.
 */
export function readItem(firstLine: string, lines: string[], form: TitleForm): Item | undefined {
  const next = PLACEHOLDER.test(firstLine) ? lines.findIndex((each) => each.trim()) : -1;
  if (next >= 0) return readTitled(lines[next]?.trim() ?? "", lines.slice(next + 1), form);
  return readTitled(firstLine, lines, form);
}

function readTitled(firstLine: string, lines: string[], form: TitleForm): Item | undefined {
  const { line, facts } = withoutTrimmings(firstLine);
  const { fields, text } = splitFields(lines);
  const named = fieldsIn(line);
  if (named) return itemFrom({ ...named, ...fields, text });

  const spans = spansOf(line);
  const below = itemFrom({ ...fields, title: line });
  const opening = firstWords(spans)?.url && !/^https?:/.test(line) ? firstWords(spans) : undefined;
  // A URL in the middle of a sentence is not the item's link.
  const isLink = (span: Span, index: number) =>
    span.url && !(isBareAddress(span) && /^ \p{Ll}/u.test(spans[index + 1]?.text ?? ""));
  const closing = opening || below?.url ? undefined : spans.findLast(isLink);
  const url = opening?.url ?? below?.url ?? closing?.url;
  const words = spans.filter((span) => span !== closing || !isPointer(span, spans));
  const { title, rest } = splitTitle(words, form, {
    linked: Boolean(url),
    described: Boolean(below?.body || text || facts.slug),
  });

  const after = textOf(rest).replace(/ ?\(\)/, "");
  const [, aside = "", summary = after] = after.match(/^\s*[([]([^)\]]{0,90})[)\]](.*)$/s) ?? [];
  const trailer = trimmed(summary);
  const trailingFacts = bylineIn(trailer) ?? (/^slug:/i.test(trailer) ? fieldsIn(trailer) : undefined);
  const lead = trailingFacts ? "" : trailer;
  const coded = [spans[0], ...rest.slice(0, 2)].find((span) => span?.code && /^[\w./-]+$/.test(span.text))?.text;
  const slug =
    after.match(/\b(?:slug|id):\s*"?([\w./-]+)/i)?.[1] ??
    (coded && !summary.includes(coded) ? coded : undefined) ??
    (!url && SLUG.test(aside) ? aside : undefined);
  const category = /^[\p{L} &_-]+$/u.test(aside) && aside !== slug ? aside : undefined;
  const stated = { ...asideIn(aside), ...trailingFacts, ...facts, ...fields };
  const record = { slug, category, version: lead.match(VERSION)?.[0], ...stated, url };

  const slugComesFirst = !url && (title === slug || SLUG.test(title)) && /^\p{Lu}(?!.*\d\.\d)/u.test(lead);
  if (slugComesFirst && !isSentence(lead)) return itemFrom({ ...record, slug: title, title: lead, text });
  return itemFrom({ title, ...record, text: [lead, text].filter(Boolean).join("\n\n") });
}

function withoutTrimmings(first: string): { line: string; facts: Record<string, string> } {
  const [, score, bracketed] = first.match(TRAILER) ?? [];
  const byline = asideIn(score ?? bracketed ?? "");
  const facts = { ...byline };
  let line = (byline ? first.replace(TRAILER, "") : first).replace(/^={2,} (.*) ={2,}$/, "$1");
  for (let round = 0; round < 4; round++) {
    const { opens, closes, date, category } = line.match(PREFIX)?.groups ?? {};
    Object.assign(facts, date && { date }, category && { category });
    line = line.replace(PREFIX, opens && !closes ? "**" : "");
  }
  const [link, title, slug] = line.match(RELATIVE_LINK) ?? [];
  if (link && slug) return { line: `**${title}**${line.slice(link.length)}`, facts: { ...facts, slug } };
  const [, rest, pointedTo] = line.match(/^(.+) (?:→|->) `([\w-]+)`$/) ?? [];
  return rest && pointedTo ? { line: rest, facts: { ...facts, slug: pointedTo } } : { line, facts };
}

const firstWords = (spans: Span[]): Span | undefined => spans.find((span) => /[\p{L}\p{N}]/u.test(span.text));

/**
 * Whether a link is a bare URL or says something like "Read more".
 * It is then the item's link, but not part of its text.
 */
function isPointer(link: Span, spans: Span[]): boolean {
  if (link === firstWords(spans)) return false;
  return isBareAddress(link) || /^(?:read|view|open|watch|link|source|more)\b/i.test(link.text);
}

function splitTitle(
  spans: Span[],
  form: TitleForm,
  { linked, described }: { linked: boolean; described: boolean },
): { title: string; rest: Span[] } {
  const first = firstWords(spans);
  const mark = first && (["url", "bold", "code"] as const).find((each) => first[each]);
  if (mark && (form === "list" || mark === "url")) {
    const start = spans.indexOf(first);
    const end = spans.findIndex((span, index) => index > start && !span[mark]);
    const rest = end < 0 ? [] : spans.slice(end);
    // "`remember` and keys" only begins with code.
    if (mark !== "code" || !/^ ?\p{L}/u.test(textOf(rest)))
      return { title: trimmed(textOf(spans.slice(start, end < 0 ? undefined : end))), rest };
  }
  const text = trimmed(textOf(spans));
  const [, beforeSlug, slug = ""] = text.match(TRAILING_SLUG) ?? [];
  const asides = [text.search(ASIDE), text.indexOf(" ()"), !linked && SLUG.test(slug) ? beforeSlug?.length : -1];
  const aside = Math.min(text.length, ...asides.flatMap((at = -1) => (at > 0 ? at : [])));
  const separator = [/\s[—–|]\s/, /:\s|\s-\s/].map((each) => text.slice(0, aside).search(each)).find((at) => at > 0);
  // Many titles contain a colon. If the item has a link, slug or text, cut there only if a sentence follows.
  const isUnknown = !linked && !described && !/slug|id:/.test(text.slice(aside)) && !SLUG.test(slug);
  const cuts = separator && form === "list" && (isUnknown || isSentence(trimmed(text.slice(separator, aside))));
  const cut = cuts ? separator : aside;
  return { title: text.slice(0, cut), rest: [{ text: text.slice(cut) }] };
}
