// Turns named values into an item. Their names decide only which is the title, the link, the date and so on.
// A value whose name is unknown is still kept.
import { inOrder } from "../../common/patterns.ts";
import { clip, oneLine } from "../../common/text.ts";
import { dayOf } from "../../common/time.ts";
import { urlsIn, webUrl } from "../../markdown/links.ts";
import { plainText } from "../../markdown/parse.ts";
import type { Item } from "../item.ts";

export type NamedValue = [name: string, value: unknown];

/** The names that servers use for each role, the likeliest first. Case, spaces and underscores are ignored. */
const NAMES = {
  title: "title name headline heading question label displayname library *title topic",
  url: "htmlurl weburl url link href permalink uri *url *link links source",
  slug: "slug *slug id articleid key",
  category: "category type kind",
  section: "section",
  date: "date published publishedat released *date issuedate createdat week weekof",
  summary: "summary snippet excerpt description abstract blurb preview *description desc tldr notes",
  body: "text content body markdown answer passage *content changes",
  code: "code",
  version: "version latestversion newversion",
  count: "count *count total",
  score: "score *score relevance rank rankorder",
  detail: "tags topics keywords matchedterms author issue issuenumber weekly difficulty readingtime readtime",
};

type Role = keyof typeof NAMES;

const KNOWN = new Map(
  Object.entries(NAMES).flatMap(([role, names]) =>
    names.split(" ").map((name, rank) => [name, { role: role as Role, rank }]),
  ),
);

/** The word that a star stands for in `NAMES`, such as the "article" of `articleUrl`. */
const FIRST_WORD = inOrder(
  "",
  /^(?!image|thumb|avatar|icon|cover|author|category|section|issue|sub|next|prev)/, // imageUrl is not the item's own
  /.+(?=(?:title|url|link|slug|description|content|score|(?<!up)date|(?<!ac|dis)count)$)/,
);

function meaningOf(name: string): { role: Role; rank: number } | undefined {
  const letters = name.toLowerCase().replace(/[^a-z]/g, "");
  return KNOWN.get(letters) ?? KNOWN.get(letters.replace(FIRST_WORD, "*"));
}

export const roleOf = (name: string): Role | undefined => meaningOf(name)?.role;

/** Words, as opposed to an id, a path or a date. Chinese and Japanese have no spaces. */
export const isProse = (text: string): boolean => /\p{L}\S* +\S*\p{L}|\n|[\u3040-\u9fff]{4}/u.test(text);

/** Returns undefined if there is no title. With `mayBeUntitled`, the first words or the link serve as the title. */
export function itemFrom(given: Record<string, unknown> | NamedValue[], mayBeUntitled = false): Item | undefined {
  let unused = (Array.isArray(given) ? given : Object.entries(given))
    .filter(([, value]) => ["string", "number", "boolean"].includes(typeof value) && String(value).trim())
    .map(([name, value]) => ({ name, text: String(value).trim(), rank: 0, ...meaningOf(name) }))
    .sort((a, b) => a.rank - b.rank);
  type Value = (typeof unused)[number];
  const takeAll = (wanted: (value: Value) => unknown): string[] => {
    const texts = new Set(unused.filter(wanted).map(({ text }) => text));
    unused = unused.filter((value) => !wanted(value));
    return [...texts];
  };
  const take = (role: Role, fits: (value: Value) => unknown = () => true): Value | undefined => {
    const found = unused.find((value) => value.role === role && fits(value));
    unused = unused.filter((value) => value !== found);
    return found;
  };

  const [name, id, category, version] = [take("title"), take("slug"), take("category"), take("version")];
  const url = linkIn(take("url", ({ text }) => linkIn(text))?.text);
  const summary = unused.find(({ role }) => role === "summary")?.text;
  const texts = takeAll(({ role }) => role === "body");
  const body = [
    ...(texts.length ? texts : takeAll(({ role }) => role === "summary")),
    ...takeAll(({ role, text }) => !role && isProse(text)),
    ...takeAll(({ role }) => role === "code").map((code) => (code.includes("```") ? code : `\`\`\`\n${code}\n\`\`\``)),
  ].join("\n\n");
  const line = summaryOf(summary ?? "") || clip(plainText(body.slice(0, 2000)), 300);

  // A category may be no more than a name and a count.
  const standIn = take("count") ? (id ?? category) : /slug/i.test(id?.name ?? "") ? id : version;
  const title = (name ?? standIn)?.text ?? (mayBeUntitled && clip(line || body || (url ?? ""), 80));
  if (!title) return undefined;
  const isNameASlug = name?.name === "name" && /^[a-z\d]+(?:[-_/][a-z\d]+)*$/.test(title);
  const [section, date] = [take("section")?.text, take("date")?.text];
  takeAll(({ role, text }) => role === "score" || text === url || body.includes(text));
  return {
    title: clip(oneLine(version && !title.includes(version.text) ? `${title} ${version.text}` : title), 300),
    url,
    slug: id?.text ?? (isNameASlug ? title : undefined),
    category: category?.text,
    section,
    date: date && dayIn(date),
    summary: line,
    body,
    details: unused.map(({ name, text }) => `${name.toLowerCase()}: ${text}`).join("\n") || undefined,
  };
}

const linkIn = (text = ""): string | undefined => webUrl(text) ?? (text.length < 600 ? urlsIn(text)[0] : undefined);

/** Leaves out the time of day, and turns seconds or milliseconds since 1970 into a day. */
function dayIn(date: string): string {
  if (/^(?:\d{10}|\d{13})$/.test(date)) return dayOf(Number(date.padEnd(13, "0")));
  return date.replace(/(?<=^\d{4}-\d\d-\d\d)T.*/, "");
}

function summaryOf(text: string): string {
  // A search engine marks the words that matched.
  const start = text.slice(0, 2000).replace(/<(mark|b|em|strong)>([^<]*)<\/\1>/g, "$2");
  return clip(/\*\*|\]\(|`|^#/m.test(start) ? plainText(start) : oneLine(start), 300);
}

/** Puts the members of a group under its name. Under a library's name, a release may be just its number. */
export function inSection(section: string, members: Item[]): Item[] {
  return members.map((item) => ({
    ...item,
    title: /^v?\d+\.\d\S*$/.test(item.title) ? `${section} ${item.title}` : item.title,
    section: item.section ?? section,
  }));
}
