// The fields at the top of a file: YAML between `---`, TOML between `+++`, or bare `Title:` lines.

/** By lower-case name, without `-` and `_`. A list gives its first value. */
export type Fields = Partial<Record<string, string>>;

export const DATE_FIELDS = [
  "date",
  "pubdate",
  "publishdate",
  "publishedat",
  "datepublished",
  "created",
  "updated",
  "lastmod",
];
export const SUMMARY_FIELDS = ["summary", "description", "excerpt"];
export const URL_FIELDS = ["canonicalurl", "canonical", "url", "link", "permalink"];
const WANTED = new Set([
  ...["title", "name", "kind", "type", "layout", "category", "categories", "published"],
  ...[...DATE_FIELDS, ...SUMMARY_FIELDS, ...URL_FIELDS],
]);
const FIELD = /^["']?([\p{L}_][\p{L}\w -]{0,40})["']?[ \t]{0,20}[:=]/u;
const LONGEST_VALUE = 4000;

export async function splitFrontMatter(text: string): Promise<{ fields: Fields; rest: string }> {
  const start = text.trimStart();
  const found = fenced(start) ?? bare(start);
  if (!found) return { fields: {}, rest: text };
  const fields: Fields = {};
  // Each field is read alone, so that a slip in one costs no other.
  for (const field of found.block.split(/\n(?=[^\s-])/)) {
    if (/^\[/.test(field)) break;
    const [label = "", written = ""] = FIELD.exec(field) ?? [];
    const name = written.toLowerCase().replace(/[-_ ]/g, "");
    if (WANTED.has(name)) fields[name] ??= (await readValue(field.slice(label.length, LONGEST_VALUE))) || undefined;
  }
  return { fields, rest: start.slice(found.length) };
}

function fenced(text: string): { block: string; length: number } | undefined {
  const match = /^(---|\+\+\+)[ \t]*\n(.*?)^(?:\1|\.\.\.)[ \t]*$/msy.exec(text);
  if (!match) return undefined;
  const block = match[2] ?? "";
  // Otherwise it is a text between two rules.
  const first = block.split("\n").find((line) => line.trim() && !line.startsWith("#"));
  return (first === undefined ? !block.trim() : FIELD.test(first)) ? { block, length: match[0].length } : undefined;
}

function bare(text: string): { block: string; length: number } | undefined {
  const block = /^(?:[a-z][\w-]{1,20}:.*(?:\n|$)){1,30}/i.exec(text)?.[0];
  return block && /^title:/im.test(block) ? { block, length: block.length } : undefined;
}

async function readValue(written: string): Promise<string> {
  const plain = written.trim();
  // People write `title: Weekly #3: Flows` and mean all of it, where YAML sees a comment or an error.
  if (!/^["'!>|[{-]|\n/.test(plain)) return /^(null|~)$/.test(plain) ? "" : plain;
  const { parse } = await import("yaml");
  try {
    const [value]: unknown[] = [parse(`value: ${written}`, { schema: "failsafe", logLevel: "error" }).value].flat();
    return typeof value === "string" ? value.trim() : "";
  } catch {
    return plain.replace(/^(["'])(.*)\1$/s, "$2");
  }
}
