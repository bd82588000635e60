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
  ...["title", "name", "kind", "type", "layout", "category", "categories", "published", "redirectto"],
  ...[...DATE_FIELDS, ...SUMMARY_FIELDS, ...URL_FIELDS],
]);
const FIELD = /^["']?([\p{L}_][\p{L}\w -]{0,40})["']?[ \t]{0,20}[:=]/u;
const LONGEST_VALUE = 4000;

export function fieldName(written: string): string {
  return written.toLowerCase().replace(/[-_ ]/g, "");
}

/** `block` is the front matter as it is written, and `rest` is the text after it. */
export async function splitFrontMatter(text: string): Promise<{ fields: Fields; block: string; rest: string }> {
  const start = text.trimStart();
  const found = delimited(start) ?? unfencedBlock(start);
  if (!found) return { fields: {}, block: "", rest: text };
  const fields: Fields = {};
  // Each field is read alone, so that a mistake in one does not lose the others.
  for (const field of found.block.split(/\n(?=[^\s-])/)) {
    if (/^\[/.test(field)) break;
    const [label = "", written = ""] = FIELD.exec(field) ?? [];
    const name = fieldName(written);
    if (WANTED.has(name)) fields[name] ??= (await readValue(field.slice(label.length, LONGEST_VALUE))) || undefined;
  }
  return { fields, block: found.block, rest: start.slice(found.length) };
}

function delimited(text: string): { block: string; length: number } | undefined {
  const match = /^(---|\+\+\+)[ \t]*\n(.*?)^(?:\1|\.\.\.)[ \t]*$/msy.exec(text);
  if (!match) return undefined;
  const block = match[2] ?? "";
  // If its first line is not a field, it is ordinary text between two horizontal rules.
  const first = block.split("\n").find((line) => line.trim() && !line.startsWith("#"));
  return (first === undefined ? !block.trim() : FIELD.test(first)) ? { block, length: match[0].length } : undefined;
}

function unfencedBlock(text: string): { block: string; length: number } | undefined {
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
