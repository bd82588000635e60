import type { Command } from "../../src/chat/command.ts";
import { clip } from "../../src/common/text.ts";
import { bare } from "../../src/knowledge/arguments.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { bullet, code, heading, paragraph } from "../../src/markdown/tree.ts";
import { NAMES } from "../../src/sources/source.ts";
import { namedHits, only, shown } from "./listings.ts";
import { defineLookup, type Group, type LookupNeeds } from "./lookup.ts";
import { listSaved, pressSaved, type SavedListNeeds } from "./saved-list.ts";
import { suggestFrom } from "./suggestions.ts";

const SAVED: Item = { slug: NAMES.saved, title: NAMES.saved, summary: "The answers that admins saved here", body: "" };

const categories = defineLookup({
  name: "browse",
  summary: "List the categories, or what one holds",
  options: [
    {
      name: "category",
      description: "Leave it out to see them all. `saved` lists the saved answers",
      suggest: suggestFrom((each) => each.categories()),
    },
  ],
  example: "tips",
  async find(request) {
    const { text, sources, groups } = request;
    const found = text ? await sources.category(text, groups * namedHits.perGroup) : undefined;
    if (found) return shown(found, "Category", request, namedHits);
    const saved = sources.all.some(({ kind }) => kind === "saved") ? [SAVED] : [];
    return overviewOf([...(await sources.categories()), ...saved], Boolean(text));
  },
});

/** Saved answers have a list of their own, because each needs a Remove button. */
export const browse: Command<LookupNeeds & SavedListNeeds> = {
  ...categories,
  run(caller, values, services) {
    const [first = "", ...words] = (values.category ?? "").split(/\s+/);
    if (first.toLowerCase() === NAMES.saved) return listSaved(caller, words.join(" "), services);
    return categories.run(caller, values, services);
  },
  async press(caller, words, services) {
    if (words[0] === NAMES.saved) return pressSaved(caller, words.slice(1), services);
    return (await categories.press?.(caller, words, services)) ?? { blocks: [] };
  },
};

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
