import type { Command } from "../../src/chat/command.ts";
import { clip } from "../../src/common/text.ts";
import { bare } from "../../src/knowledge/arguments.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { bullet, code, heading, paragraph } from "../../src/markdown/tree.ts";
import { namedHits, only, shown } from "./listings.ts";
import { defineLookup, type Group, type LookupNeeds } from "./lookup.ts";
import { suggestFrom } from "./suggestions.ts";

export const browse: Command<LookupNeeds> = defineLookup({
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
  async find(request) {
    const { text, sources, groups } = request;
    const found = text ? await sources.category(text, groups * namedHits.perGroup) : undefined;
    return found ? shown(found, "Category", request, namedHits) : overviewOf(await sources.categories(), Boolean(text));
  },
});

function overviewOf(categories: Item[], missed: boolean): Group[] {
  if (!categories.length) return only("There are no categories here. Try `/dove search` or `/dove articles`.");
  const lines = categories.map(({ slug = "", title, summary }) =>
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
