import { z } from "zod";
import { CANDIDATES, type Listing, type SearchMatch } from "../search/search.ts";
import { withPassages } from "./excerpts.ts";
import { genreOf } from "./genres.ts";
import { listing, listOutput, type ResultItem } from "./items.ts";
import { findLeaning, NOTHING_FOUND, topicInput } from "./leaning.ts";
import { type ListPage, mapPage, pageOf, pagingInput, readPage } from "./paging.ts";
import { defineTool, type LibraryTool, type ToolOutput } from "./tool.ts";

const SHORT = 2400;
const LONG = 6000;

function passages(page: ListPage<SearchMatch>, length: number): ToolOutput<ListPage<ResultItem>> {
  const shown = mapPage(page, (match) => withPassages(match, length));
  return listing(shown, { none: NOTHING_FOUND });
}

export const searchKnowledgeBase: LibraryTool = defineTool({
  name: "search_knowledge_base",
  title: "Search the library",
  description:
    "Full-text search of every article, issue and linked resource. Start here for any question, error message or API name. Returns one result a document, best first, with its best passages. No results means that the library does not cover the subject.",
  input: z.object({ query: topicInput, ...pagingInput(8, 50) }),
  output: listOutput,
  run({ query, ...paging }, { library }) {
    const page = readPage(paging, ({ offset, limit }) =>
      library.find(query, { limit: Math.min(offset + limit, CANDIDATES) }).slice(offset),
    );
    return passages(page, SHORT);
  },
});

export const explainInternals: LibraryTool = defineTool({
  name: "explain_internals",
  title: "Explain internals",
  description:
    "How something works under the hood: what a compiler generates, or what a runtime or library does inside. Prefers deep dives, and returns longer passages from fewer documents than a search. For how to use something, prefer get_code_examples.",
  input: z.object({ topic: topicInput, ...pagingInput(4, 20) }),
  output: listOutput,
  run({ topic, ...paging }, { library }) {
    const cue =
      /under the hood|behind the scenes|\binternal(?:s|ly)\b|implementation details?|\bhow .{0,40}\bworks?\b|deep.dive|compiler (?:generates|transforms)|\bmechanism|\balgorithm/i;
    const page = pageOf(paging, findLeaning(library, topic, { genres: ["deep dive"], cue }));
    return passages(page, LONG);
  },
});

export const getBestPractices: LibraryTool = defineTool({
  name: "get_best_practices",
  title: "Get best practices",
  description:
    "Recommendations on a topic: what to prefer, what to avoid, and the pitfalls. Use it for “should I” questions and code reviews. Prefers discussions and tips, and within a document the passages that give advice.",
  input: z.object({ topic: topicInput, ...pagingInput(6, 30) }),
  output: listOutput,
  run({ topic, ...paging }, { library }) {
    const cue =
      /best practice|\brecommend|\bprefer\b|\bavoid\b|\bshould\b|\bnever\b|pitfall|anti-?pattern|rule of thumb|guideline/i;
    const page = pageOf(paging, findLeaning(library, topic, { genres: ["discussion", "tip"], cue }));
    return passages(page, SHORT);
  },
});

const GROUPS = ["Articles", "Discussions", "Tips"];

function groupOf(entry: Listing): number {
  return Math.max(0, ["discussion", "tip"].indexOf(genreOf(entry) ?? "") + 1);
}

export const getArchitectureGuide: LibraryTool = defineTool({
  name: "get_architecture_guide",
  title: "Get an architecture guide",
  description:
    "Design guidance on structuring an app or a feature: layers, modules, state, navigation, dependency injection. Returns passages in three groups, named in each result's section: Articles, Discussions and Tips.",
  input: z.object({ topic: topicInput, ...pagingInput(8, 30) }),
  output: listOutput,
  run({ topic, ...paging }, { library }) {
    const cue = /architect|\bdesign\b|\bpatterns?\b|\blayers?\b|modulari[sz]|trade-?off|separation of|source of truth/i;
    const page = pageOf(paging, findLeaning(library, topic, { genres: ["discussion", "tip"], cue }));
    const items = page.items
      .toSorted((a, b) => groupOf(a.entry) - groupOf(b.entry))
      .map((match) => ({ ...withPassages(match, SHORT), section: GROUPS[groupOf(match.entry)] ?? null }));
    return listing({ ...page, items }, { none: NOTHING_FOUND, bySection: true });
  },
});
