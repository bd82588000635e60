import { z } from "zod";
import { PlainError } from "../../common/errors.ts";
import { clip } from "../../common/text.ts";
import { factsOf, itemOutput, linked, listing, listOutput } from "./items.ts";
import { pagingInput, readPage } from "./paging.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

const NO_ISSUES = "The library has no issues yet.";

export const listIssues: LibraryTool = defineTool({
  name: "list_issues",
  title: "List issues",
  description: "The newsletter issues, newest first, with their dates and slugs. get_issue opens one.",
  input: z.object(pagingInput(20, 100)),
  output: listOutput,
  run(paging, { catalog }) {
    const page = readPage(paging, (range) => catalog.ofKind("issue", range));
    return listing(page, { none: NO_ISSUES });
  },
});

export const getIssue: LibraryTool = defineTool({
  name: "get_issue",
  title: "Read an issue",
  description:
    "One newsletter issue as its sections and items, each item with a title, a link and a one-line summary. Without a slug, the latest issue. Use it for “what was in this week's issue”.",
  input: z.object({
    slug: z.string().optional().describe("A slug from list_issues, or the issue's date as YYYY-MM-DD"),
    ...pagingInput(200, 500),
  }),
  output: itemOutput.pick({ slug: true, title: true, url: true, date: true }).extend(listOutput.shape),
  run({ slug: typed = "", ...paging }, { catalog }) {
    const wanted = typed.trim();
    const issue = catalog.issue(wanted);
    if (!issue && !wanted) throw new PlainError(NO_ISSUES);
    if (!issue) throw new PlainError(`No issue has the slug or date "${clip(wanted, 80)}". list_issues shows them.`);
    const { slug, title, url, date } = issue;
    const page = readPage(paging, (range) => catalog.itemsOfIssue(slug, range));
    const { markdown } = listing(page, { none: "It has no items. get_article gives its text.", bySection: true });
    return {
      data: { slug, title, url, date, ...page },
      markdown: `# ${linked(issue)}\n\n${factsOf(issue)}\n\n${markdown}`,
    };
  },
});

export const listFeedItems: LibraryTool = defineTool({
  name: "list_feed_items",
  title: "List feed items",
  description:
    "What has arrived from the RSS, Atom and JSON feeds that the library follows, newest first. Each item's section names its feed. Use it for recent news and blog posts.",
  input: z.object(pagingInput(20, 100)),
  output: listOutput,
  run(paging, { catalog }) {
    const page = readPage(paging, (range) => catalog.feedItems(range));
    return listing(page, { none: "Nothing has come from a feed yet." });
  },
});
