import type Anthropic from "@anthropic-ai/sdk";
import { clip, fairShare } from "../common/text.ts";
import type { Item } from "../knowledge/item.ts";
import { urlsIn } from "../markdown/links.ts";
import { findFences } from "../markdown/unfinished.ts";

/** A document that an answer cites. */
export type Citation = Pick<Item, "title" | "url" | "slug" | "source">;

const MOST_ITEMS = 30;
/** For all the searches and tool results of one answer together. */
export const MOST_CHARACTERS = 60_000;

export function linksIn(items: Item[]): string[] {
  return items.flatMap(({ url, body, details = "" }) => [...(url ? [url] : []), ...urlsIn(body), ...urlsIn(details)]);
}

function textOf({ title, slug, category, date, source, body, details }: Item): { body: string; facts: string } {
  const facts = Object.entries({ slug, category, date, source }).flatMap(([name, value]) =>
    value ? `${name}: ${clip(value, 200)}` : [],
  );
  return { body: [body || title, details].filter(Boolean).join("\n\n"), facts: facts.join(", ") };
}

/** Everything that the model was given to read for one answer. */
export class Evidence {
  readonly links: string[] = [];
  /** In the order in which they were sent. A citation's index counts search results across the whole request. */
  private readonly given: Citation[] = [];
  private used = 0;

  get room(): number {
    return Math.max(0, MOST_CHARACTERS - this.used);
  }

  /**
   * Turns items into search result blocks of up to about `most` characters in all.
   * The request must hold the blocks in the order of these calls, or citations will point to the wrong documents.
   */
  add(found: Item[], most: number): Anthropic.SearchResultBlockParam[] {
    const room = Math.min(most, this.room);
    const items = found
      .slice(0, Math.min(MOST_ITEMS, Math.ceil(room / 600)))
      .map((item) => ({ item, ...textOf(item) }));
    const fixed = items.reduce(
      (sum, { item, facts }) => sum + item.title.length + (item.url?.length ?? 0) + facts.length,
      0,
    );
    const share = Math.max(
      100,
      fairShare(
        items.map(({ body }) => body.length),
        room - fixed,
      ),
    );
    this.used += fixed;
    return items.map(({ item: { title, url, slug, source }, body: whole, facts }) => {
      const body = clip(whole, share);
      this.used += body.length;
      this.given.push({ title, url, slug, source });
      this.links.push(...(url ? [url] : []), ...urlsIn(body));
      const texts = [...paragraphsOf(body), body.length < whole.length ? "(The rest was cut for length.)" : "", facts];
      const content = texts.flatMap((text) => (text.trim() ? { type: "text" as const, text } : []));
      return { type: "search_result", source: url ?? slug ?? title, title, content, citations: { enabled: true } };
    });
  }

  /** Finds the cited document by its index. The title and link inside the citation are never used. */
  cited(citation: Anthropic.TextCitation): Citation | undefined {
    return citation.type === "search_result_location" ? this.given[citation.search_result_index] : undefined;
  }

  /** The earlier hit that a tool call names by its link or slug, if any. */
  namedIn(input: Record<string, unknown>): Citation | undefined {
    const asks = (pattern: RegExp, name?: string) =>
      name && Object.entries(input).some(([argument, value]) => value === name && pattern.test(argument));
    return this.given.find(({ url, slug }) => asks(/ur[il]|link|page/i, url) || asks(/slug|id$|^name$|path/i, slug));
  }
}

/** A citation covers whole text blocks, so smaller blocks make it more exact. */
function paragraphsOf(markdown: string): string[] {
  const lines = markdown.split("\n");
  const { inCode } = findFences(lines);
  const paragraphs: string[][] = [[]];
  for (const [index, line] of lines.entries()) {
    if (inCode[index] || line.trim()) paragraphs.at(-1)?.push(line);
    else paragraphs.push([]);
  }
  return paragraphs.map((paragraph) => paragraph.join("\n"));
}
