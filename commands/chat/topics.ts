// The commands that hand their words to one knowledge tool.
import type { Command } from "../../src/chat/command.ts";
import { excerpts, hits, listFinder, namedHits, searching } from "./listings.ts";
import { defineLookup, type LookupNeeds } from "./lookup.ts";

const topic = { name: "topic", description: "What it should be about" };

export const search: Command<LookupNeeds> = defineLookup({
  name: "search",
  summary: "Search the knowledge base",
  options: [{ name: "words", description: "What to look for", required: true }],
  example: "compose stability",
  offersMeaning: true,
  find: searching("search_knowledge_base", "Search", hits),
});

export const explain: Command<LookupNeeds> = defineLookup({
  name: "explain",
  summary: "See how something works inside",
  options: [{ ...topic, required: true }],
  example: "suspend functions",
  find: searching("explain_internals", "Internals", excerpts(800)),
});

export const architecture: Command<LookupNeeds> = defineLookup({
  name: "architecture",
  summary: "Get guidance on structuring an app",
  options: [{ ...topic, required: true }],
  example: "modules",
  find: searching("get_architecture_guide", "Architecture", excerpts(600)),
});

export const examples: Command<LookupNeeds> = defineLookup({
  name: "examples",
  summary: "Find code examples",
  options: [{ ...topic, required: true }],
  example: "stateIn",
  find: searching("get_code_examples", "Examples", excerpts(4000)),
});

export const practices: Command<LookupNeeds> = defineLookup({
  name: "practices",
  summary: "Find best practices",
  options: [{ ...topic, required: true }],
  example: "testing coroutines",
  find: searching("get_best_practices", "Best practices", excerpts(600)),
});

export const interview: Command<LookupNeeds> = defineLookup({
  name: "interview",
  summary: "Get interview questions with their answers",
  options: [topic],
  example: "coroutines",
  find: searching("prepare_for_interview", "Interview questions", excerpts(1200)),
});

export const articles: Command<LookupNeeds> = defineLookup({
  name: "articles",
  summary: "List the articles",
  options: [topic],
  example: "compose",
  find: listFinder("list_articles", "Articles", namedHits),
});
