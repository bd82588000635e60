import { titleOf } from "../../src/answers/passages.ts";
import type { Command } from "../../src/chat/command.ts";
import { oneLine } from "../../src/common/text.ts";
import { KnowledgeError } from "../../src/knowledge/errors.ts";
import type { Item } from "../../src/knowledge/item.ts";
import type { Knowledge } from "../../src/knowledge/knowledge.ts";
import { anyLink } from "../../src/markdown/links.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { heading, paragraph, proseOf } from "../../src/markdown/tree.ts";
import { groupsOf, namedHits, only } from "./listings.ts";
import { defineLookup, type Group } from "./lookup.ts";
import { suggestFrom } from "./suggestions.ts";

export const article: Command = defineLookup({
  name: "article",
  summary: "Read an article, page by page",
  options: [
    {
      name: "slug",
      description: "Its name, as `/dove articles` shows it",
      required: true,
      suggest: suggestFrom(async (knowledge) => (await knowledge.lookUp("list_articles", undefined, 1000)).items),
    },
  ],
  example: "compose-stability",
  async find({ text = "", knowledge }) {
    const named = await read(knowledge, text.replaceAll("`", ""));
    if (named) return [pagesOf(named)];
    const { items } = await knowledge.lookUp("search_knowledge_base", text, namedHits.perGroup);
    const slug = items.find(({ title }) => title.toLowerCase() === text.toLowerCase())?.slug;
    const titled = slug && (await read(knowledge, slug));
    if (titled) return [pagesOf(titled)];
    const title = [paragraph("No article has that name. These come closest:")];
    const [closest] = groupsOf(items, title, namedHits);
    return closest ? [{ blocks: closest.blocks }] : only("No article has that name. `/dove articles` lists them.");
  },
});

function read(knowledge: Knowledge, slug: string): Promise<Item | undefined> {
  return knowledge.article(slug).catch((error) => {
    if (error instanceof KnowledgeError && error.fault === "declined") return undefined;
    throw error;
  });
}

/** The body is paid for, so Share leaves it out. */
function pagesOf(article: Item): Group {
  const title = heading(titleOf(article));
  const body = parseMarkdown(article.body, anyLink);
  // Where the server gives no summary, the start of the body stands in, and only its first paragraph may be shared.
  const opening = oneLine(proseOf(body.slice(0, 1)));
  const summary = opening && article.summary.startsWith(opening) ? opening : article.summary;
  return { blocks: [title, ...body], share: () => [title, paragraph(summary)] };
}
