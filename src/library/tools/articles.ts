import { z } from "zod";
import { PlainError } from "../../common/errors.ts";
import { clip } from "../../common/text.ts";
import { breakBefore, lineBlocksOf } from "../search/passages.ts";
import { CANDIDATES } from "../search/search.ts";
import { slugOf } from "../slug.ts";
import { excerpt } from "./excerpts.ts";
import { factsOf, itemOutput, linked, listing, listOutput, withCursor } from "./items.ts";
import { NOTHING_FOUND, topicInput } from "./leaning.ts";
import { cursorInput, mapPage, offsetOf, pageOf, pagingInput, readPage } from "./paging.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

/** A page is sent twice, as text and as data. At this length, both fit the limit that editors set for one call. */
const PAGE_LENGTH = 30_000;

export const getArticle: LibraryTool = defineTool({
  name: "get_article",
  title: "Read an article",
  description:
    "The whole text of one article, issue or resource, by the slug that another tool gave. Use it when a passage is not enough. A long text comes in pages.",
  input: z.object({ slug: z.string().describe("The slug from another tool's result"), cursor: cursorInput }),
  output: itemOutput
    .pick({ slug: true, title: true, url: true, summary: true, date: true, category: true })
    .extend({ text: z.string(), nextCursor: z.string().optional() }),
  run({ slug: wanted, cursor }, { catalog, library }) {
    const found = catalog.document(wanted.trim()) ?? catalog.document(slugOf(wanted));
    if (!found) {
      const near = library.find(wanted, { limit: 3 }).map(({ entry }) => entry.slug);
      const hint = near.length ? `The nearest are: ${near.join(", ")}.` : "List the articles to see their slugs.";
      throw new PlainError(`No article has the slug "${clip(wanted, 80)}". ${hint}`);
    }
    const { slug, title, url, summary, date, category, body } = found;
    const start = offsetOf(cursor);
    const end = pageEnd(body, start);
    const text = body ? excerpt(body, [{ start, end }]) : summary || title;
    const nextCursor = end < body.length ? String(end) : undefined;
    return {
      data: { slug, title, url, summary, date, category, text, ...(nextCursor && { nextCursor }) },
      markdown: withCursor(`# ${linked(found)}\n\n${factsOf(found)}\n\n${text}`, nextCursor),
    };
  },
});

/** A page ends between two blocks, unless it would then be less than half full. */
function pageEnd(body: string, start: number): number {
  const limit = start + PAGE_LENGTH;
  if (limit >= body.length) return body.length;
  const next = lineBlocksOf(body).findLast((block) => block.start <= limit)?.start ?? 0;
  return next > start + PAGE_LENGTH / 2 ? next : breakBefore(body, start, limit);
}

export const listArticles: LibraryTool = defineTool({
  name: "list_articles",
  title: "List articles",
  description:
    "Titles, summaries and slugs of the articles whose whole text the library holds: newest first, or best first on a topic. Use it to see what there is to read, then call get_article.",
  input: z.object({ topic: topicInput.optional(), ...pagingInput(20, 100) }),
  output: listOutput,
  run({ topic, ...paging }, { catalog, library }) {
    if (!topic?.trim()) {
      const page = readPage(paging, (range) => catalog.ofKind("article", range));
      return listing(page, { none: "The library has no articles yet." });
    }
    const matches = library.find(topic, { limit: CANDIDATES, only: ({ kind }) => kind === "article" });
    return listing(
      mapPage(pageOf(paging, matches), ({ entry }) => entry),
      { none: NOTHING_FOUND },
    );
  },
});
