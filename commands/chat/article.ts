import { sourceOf, titleOf } from "../../src/answers/passages.ts";
import type { Command } from "../../src/chat/command.ts";
import { oneLine } from "../../src/common/text.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { anyLink } from "../../src/markdown/links.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { slicesOf } from "../../src/markdown/slices.ts";
import { heading, paragraph, proseOf } from "../../src/markdown/tree.ts";
import { groupsOf, namedHits, only } from "./listings.ts";
import { defineLookup, type Group, type LookupNeeds } from "./lookup.ts";
import { suggestFrom } from "./suggestions.ts";

export const article: Command<LookupNeeds> = defineLookup({
  name: "article",
  summary: "Read an article, page by page",
  options: [
    {
      name: "slug",
      description: "Its name, as `/dove articles` shows it",
      required: true,
      suggest: suggestFrom(async (sources) => (await sources.list("list_articles", undefined, 1000)).items),
    },
  ],
  example: "compose-stability",
  async find({ text = "", sources }) {
    const named = await sources.article(text.replaceAll("`", ""));
    if (named) return pagesOf(named);
    const { items } = await sources.search(text, namedHits.perGroup);
    const slug = items.find(({ title }) => title.toLowerCase() === text.toLowerCase())?.slug;
    const titled = slug && (await sources.article(slug));
    if (titled) return pagesOf(titled);
    const title = [paragraph("No article has that name. These come closest:")];
    const [closest] = groupsOf(items, title, namedHits);
    return closest ? [{ blocks: closest.blocks }] : only("No article has that name. `/dove articles` lists them.");
  },
});

/** The article's text is paid content, so Share posts only its title and summary. */
function* pagesOf(article: Item): Generator<Group> {
  const title = heading(titleOf(article), sourceOf(article));
  let summary: string | undefined;
  for (const slice of slicesOf(article.body)) {
    const body = parseMarkdown(slice, anyLink);
    const blocks = summary === undefined ? [title, ...body] : body;
    // If the server gives no summary, the start of the text is used as one. Share posts only its first paragraph.
    const opening = oneLine(proseOf(body.slice(0, 1)));
    summary ??= opening && article.summary.startsWith(opening) ? opening : article.summary;
    yield { blocks, share: () => [title, paragraph(summary)] };
  }
}
