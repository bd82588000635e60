import { clip, oneLine } from "../common/text.ts";
import { dayOf } from "../common/time.ts";
import { urlsIn, webUrl } from "../markdown/links.ts";
import { plainText } from "../markdown/parse.ts";

/** One document, link or category that a knowledge server named. */
export interface Item {
  title: string;
  url?: string;
  slug?: string;
  category?: string;
  /** The heading that it stood under. */
  section?: string;
  date?: string;
  /** One line of plain text. */
  summary: string;
  /** All that the server said of it, as Markdown. */
  body: string;
}

/** The names that servers give each part, the likeliest first. Case, spaces and underscores don't count. */
const NAMES = {
  title: ["title", "name", "headline", "heading", "question", "label", "displayname", "library", "*title", "topic"],
  url: ["url", "link", "href", "permalink", "uri", "*url", "*link", "links", "source"],
  slug: ["slug", "*slug", "id", "articleid", "key"],
  category: ["category", "type", "kind"],
  section: ["section"],
  date: ["date", "published", "publishedat", "released", "*date", "issuedate", "createdat", "week", "weekof"],
  summary: [
    "summary",
    "snippet",
    "excerpt",
    "description",
    "abstract",
    "blurb",
    "preview",
    "*description",
    "desc",
    "tldr",
    "notes",
  ],
  body: ["text", "content", "body", "markdown", "answer", "passage", "*content", "changes"],
  code: ["code"],
  version: ["version", "latestversion", "newversion"],
  count: ["count", "*count", "total"],
  unused: [
    "score",
    "*score",
    "relevance",
    "tags",
    "topics",
    "keywords",
    "matchedterms",
    "author",
    "issue",
    "issuenumber",
    "weekly",
    "difficulty",
    "readingtime",
    "readtime",
  ],
};

type Part = keyof typeof NAMES;

/** A star stands for any word, as in `articleUrl`, but for those that speak of something other than the item. */
const ANY_WORD =
  /^(?!image|thumb|avatar|icon|cover|author|category|section|issue|sub|next|prev).+(?=title$|url$|link$|slug$|description$|content$|(?<!up)date$|(?<!ac|dis)count$|score$)/;
const KNOWN = new Map(Object.entries(NAMES).flatMap(([part, names]) => names.map((name) => [name, part as Part])));

function normal(name: string): string {
  const letters = name.toLowerCase().replace(/[^a-z]/g, "");
  return KNOWN.has(letters) ? letters : letters.replace(ANY_WORD, "*");
}

/** Which part of an item a field of this name holds. */
export const partNamed = (name: string): Part | undefined => KNOWN.get(normal(name));

export const isFieldName = (name: string): boolean => partNamed(name) !== undefined;

export const isIdentified = (item: Item | undefined): boolean => Boolean(item?.url || item?.slug);

/** Reads a record by what its fields mean. Without a title or a slug it is no item. */
export function itemFrom(record: Record<string, unknown>): Item | undefined {
  const fields = new Map<string, string>();
  for (const [name, value] of Object.entries(record)) {
    if (["string", "number"].includes(typeof value) && String(value).trim())
      fields.set(normal(name), String(value).trim());
  }
  const all = (part: Part) => NAMES[part].flatMap((name) => fields.get(name) ?? []);
  const [[name], [slug], [summary], [text], [code], [version]] = [
    all("title"),
    all("slug"),
    all("summary"),
    all("body"),
    all("code"),
    all("version"),
  ];
  // A category may be no more than a name and a count.
  const counted = all("count").length ? (slug ?? fields.get("category")) : undefined;
  const title = name ?? fields.get("slug") ?? fields.get("*slug") ?? counted ?? version;
  if (!title) return undefined;
  const fenced = code && (code.includes("```") ? code : `\`\`\`\n${code}\n\`\`\``);
  return {
    title: clip(oneLine(version && !title.includes(version) ? `${title} ${version}` : title), 300),
    url: all("url")
      .map((value) => webUrl(value) ?? urlsIn(value)[0])
      .find(Boolean),
    slug,
    category: all("category")[0],
    section: all("section")[0],
    date: all("date").map(dayIn)[0],
    summary: summaryOf(summary ?? "") || clip(plainText((text ?? "").slice(0, 2000)), 300),
    body: [text ?? summary, fenced].filter(Boolean).join("\n\n"),
  };
}

/** A reader needs no time of day, and can't read the seconds or milliseconds since 1970. */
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
