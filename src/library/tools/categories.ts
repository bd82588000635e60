import { z } from "zod";
import { PlainError } from "../../common/errors.ts";
import { clip } from "../../common/text.ts";
import type { LibraryCatalog } from "../catalog.ts";
import { slugOf } from "../slug.ts";
import { escaped, listing, listOutput, withCursor } from "./items.ts";
import { pageOf, pagingInput, readPage } from "./paging.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

const NO_CATEGORIES = "The library has no categories yet. List or search its articles instead.";

export const listCategories: LibraryTool = defineTool({
  name: "list_categories",
  title: "List categories",
  description:
    "The library's categories, largest first, with the number of entries in each. browse_category opens one.",
  input: z.object(pagingInput(100, 200)),
  output: z.object({
    items: z.array(z.object({ slug: z.string(), title: z.string(), count: z.number() })),
    nextCursor: z.string().optional(),
  }),
  run(paging, { catalog }) {
    const all = catalog.categories().map(({ name, count }) => ({ slug: name, title: titleOf(name), count }));
    const data = pageOf(paging, all);
    const lines = data.items.map(({ slug, count }) => `- ${escaped(slug)} (${count})`);
    return { data, markdown: withCursor(lines.join("\n") || NO_CATEGORIES, data.nextCursor) };
  },
});

export const browseCategory: LibraryTool = defineTool({
  name: "browse_category",
  title: "Browse a category",
  description:
    "The entries of one category, newest first, each with its link and a one-line summary. Use it for “recent talks” or “all tips”. list_categories gives the names.",
  input: z.object({ category: z.string().describe("A slug from list_categories"), ...pagingInput(20, 100) }),
  output: listOutput,
  run({ category, ...paging }, { catalog }) {
    const name = categoryMeant(category, catalog);
    const page = readPage(paging, (range) => catalog.inCategory(name, range));
    return listing(page, { none: "Nothing more is in this category." });
  },
});

function titleOf(name: string): string {
  if (name === "aosp") return "AOSP";
  return name === slugOf(name) ? name.replaceAll("-", " ").replace(/^./u, (first) => first.toUpperCase()) : name;
}

/** People type "Deep Dive" for `deep-dives`. */
function categoryMeant(typed: string, catalog: LibraryCatalog): string {
  const names = catalog.categories().map(({ name }) => name);
  const slug = slugOf(typed);
  const meant =
    names.find((name) => name === typed) ??
    names.find((name) => slugOf(name) === slug) ??
    names.find((name) => slug && slugOf(name).includes(slug)) ??
    names.find((name) => slugOf(name) && slug.includes(slugOf(name)));
  if (meant) return meant;
  if (!names.length) throw new PlainError(NO_CATEGORIES);
  throw new PlainError(`No category is called "${clip(typed, 80)}". Choose from: ${clip(names.join(", "), 300)}`);
}
