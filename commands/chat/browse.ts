import type { Command } from "../../src/chat/command.ts";
import { clip } from "../../src/common/text.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { bullet, code, heading, paragraph } from "../../src/markdown/tree.ts";
import { listing, namedHits, only } from "./listings.ts";
import { defineLookup, type Group } from "./lookup.ts";
import { suggestFrom } from "./suggestions.ts";

const bare = (name = ""): string => name.toLowerCase().replace(/[^\p{L}\p{N}]|s$/gu, "");

export const browse: Command = defineLookup({
  name: "browse",
  summary: "List the categories, or what one holds",
  options: [
    {
      name: "category",
      description: "Leave it out to see them all",
      suggest: suggestFrom((each) => each.categories()),
    },
  ],
  example: "tips",
  async find(search) {
    const { text, knowledge } = search;
    const categories = (await knowledge.tool("list_categories")) ? await knowledge.categories() : [];
    const found = categories.find(({ slug, title }) => [bare(slug), bare(title)].includes(bare(text)));
    if (!text || (categories.length && !found)) return overviewOf(categories, Boolean(text));
    return listing("browse_category", "Category", namedHits)({ ...search, text: found?.slug ?? text });
  },
});

function overviewOf(categories: Item[], missed: boolean): Group[] {
  if (!categories.length) return only("There are no categories here. Try `/dove search` or `/dove articles`.");
  const lines = categories.map(({ slug, title, summary }) =>
    bullet(
      code(`/dove browse ${slug}`),
      bare(slug) !== bare(title) && ` ${title}`,
      summary && ` ${clip(summary, 100)}`,
    ),
  );
  return [
    { blocks: [missed ? paragraph("There is no such category. There are these:") : heading("Categories"), ...lines] },
  ];
}
