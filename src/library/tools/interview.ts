import { z } from "zod";
import type { Listing, SearchMatch } from "../search/search.ts";
import { withPassages } from "./excerpts.ts";
import { genreOf } from "./genres.ts";
import { escaped, factsOf, linked, listing, listOutput, type ResultItem } from "./items.ts";
import { findLeaning, NOTHING_FOUND, topicInput } from "./leaning.ts";
import { opening, sectionsOf } from "./outline.ts";
import { mapPage, pageOf, pagingInput } from "./paging.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

const LONGEST_ANSWER = 4000;

const isQuestion = (text: string): boolean => /[?？]|^Q\d*[.:)]/.test(text);

export const prepareForInterview: LibraryTool = defineTool({
  name: "prepare_for_interview",
  title: "Prepare for an interview",
  description:
    "Interview questions with their answers, to study or to quiz someone. Each result's title is the question and its text the answer. Without a topic, it returns the newest questions.",
  input: z.object({ topic: topicInput.optional(), ...pagingInput(5, 20) }),
  output: listOutput,
  run({ topic, ...paging }, { library, catalog }) {
    if (topic?.trim()) {
      const matches = findLeaning(library, topic, { genres: ["interview"], cue: /^#+ .*[?？]$/m });
      return listing(mapPage(pageOf(paging, matches), questionFrom), { none: NOTHING_FOUND, draw });
    }
    const entries = catalog.all().filter(({ kind }) => kind === "article");
    const filed = entries.filter((entry) => genreOf(entry) === "interview");
    const asked = filed.length ? filed : entries.filter(({ title }) => isQuestion(title));
    const page = mapPage(pageOf(paging, asked), (entry) => whole(entry, catalog.document(entry.slug)?.body ?? ""));
    return listing(page, {
      none: "The library holds no interview questions. Name a topic to get some from its text.",
      draw,
    });
  },
});

/** The question that the best passage answers: a heading over it, or the title, or else one made from them. */
function questionFrom(match: SearchMatch): ResultItem {
  const { entry, body, passages } = match;
  // The end is used, because a passage can start with headings of several levels.
  const at = (passages[0]?.end ?? 1) - 1;
  const over = sectionsOf(body()).filter(({ start, end }) => start <= at && at < end);
  const asking = over.findLast(({ heading }) => isQuestion(heading));
  if (asking) {
    const text = opening(body(), { start: asking.textStart, end: asking.end }, LONGEST_ANSWER);
    return { ...entry, title: asking.heading, summary: match.snippet(), text };
  }
  if (isQuestion(entry.title) || genreOf(entry) === "interview") return whole(entry, body());
  if (match.naming > 0.8) return { ...whole(entry, body()), title: `Can you explain “${entry.title}”?` };
  const subject = [entry.title, over.at(-1)?.heading].filter(Boolean).join(": ");
  return { ...withPassages(match, LONGEST_ANSWER / 2), title: `Can you explain “${subject}”?` };
}

function whole(entry: Listing, body: string): ResultItem {
  return { ...entry, text: opening(body, { start: 0, end: body.length }, LONGEST_ANSWER) || entry.summary };
}

function draw(item: ResultItem): string {
  return `### Question: ${linked(item)}\n\n${factsOf(item)}\n\n**Answer**\n\n${item.text || escaped(item.summary)}`;
}
