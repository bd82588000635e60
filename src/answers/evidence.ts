import type Anthropic from "@anthropic-ai/sdk";
import { clip } from "../common/text.ts";
import type { Item } from "../knowledge/item.ts";
import type { Findings } from "../knowledge/results.ts";
import { urlsIn } from "../markdown/links.ts";
import { findFences } from "../markdown/unfinished.ts";

export type Source = Pick<Item, "title" | "url">;

const MOST_ITEMS = 50;
const MOST_CHARACTERS = 30_000;

/** Text that could not be read as items is still something to answer from. */
export function itemsOf({ items, text }: Pick<Findings, "items" | "text">): Item[] {
  return items.length || !text ? items : [{ title: "The knowledge base", summary: "", body: text }];
}

export function linksIn(items: Item[]): string[] {
  return items.flatMap(({ url, body }) => [...(url ? [url] : []), ...urlsIn(body)]);
}

/** Everything that the model was given to read for one answer. */
export class Evidence {
  /** In the order given, which is how a citation counts them: across the whole request. */
  private readonly given: Source[] = [];
  readonly links: string[] = [];

  /** The blocks must go into the request in the order of these calls. */
  add(found: Item[]): Anthropic.SearchResultBlockParam[] {
    const items = found
      .slice(0, MOST_ITEMS)
      .map((item, _, all) => ({ ...item, body: clip(item.body, MOST_CHARACTERS / all.length) }));
    this.given.push(...items.map(({ title, url }) => ({ title, url })));
    this.links.push(...linksIn(items));
    return items.map(({ title, url, slug, category, date, body }) => {
      const facts = Object.entries({ slug, category, date }).flatMap(([name, value]) =>
        value ? `${name}: ${value}` : [],
      );
      const texts = [...paragraphsOf(body || title), facts.join(", ")].filter((text) => text.trim());
      const content = texts.map((text) => ({ type: "text" as const, text }));
      return { type: "search_result", source: url ?? slug ?? title, title, content, citations: { enabled: true } };
    });
  }

  /** The source is taken from our own record, never from the citation's words. */
  sourceOf(citation: Anthropic.TextCitation): Source | undefined {
    return citation.type === "search_result_location" ? this.given[citation.search_result_index] : undefined;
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
