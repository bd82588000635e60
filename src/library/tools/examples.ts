import { z } from "zod";
import { type LineBlock, lineBlocksOf, type TextStretch } from "../search/passages.ts";
import type { SearchMatch } from "../search/search.ts";
import { codeWithin, excerpt, withPassages } from "./excerpts.ts";
import { listing, listOutput, type ResultItem } from "./items.ts";
import { findLeaning, NOTHING_FOUND, topicInput } from "./leaning.ts";
import { mapPage, pageOf, pagingInput } from "./paging.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

interface Example extends TextStretch {
  fenced: boolean;
  /** The heading or the paragraph that introduces it. */
  lead?: LineBlock;
}

const PASSAGES_A_DOCUMENT = 20;
const BLOCKS_A_DOCUMENT = 3;
const LONGEST_LEAD = 500;
/** A block that is longer than this is data rather than an example. It is left out, never cut. */
const LONGEST_BLOCK = 20_000;
const ENOUGH = 4000;

export const getCodeExamples: LibraryTool = defineTool({
  name: "get_code_examples",
  title: "Get code examples",
  description:
    "Whole code blocks on a topic, ready to adapt, each with the sentence that introduces it. Use it when someone asks how to write something, or wants a sample. Where no matching document has code, it returns the best passages.",
  input: z.object({ topic: topicInput, ...pagingInput(5, 20) }),
  output: listOutput,
  run({ topic, ...paging }, { library }) {
    const matches = findLeaning(library, topic, { genres: ["tip"] });
    // Code about a related subject ranks below text about the right one.
    const withCode = matches
      .filter(({ score }) => score >= (matches[0]?.score ?? 0) / 2)
      .map((match) => ({ match, examples: bestExamples(match) }))
      .filter(({ examples }) => examples.length);
    const page = withCode.length
      ? mapPage(pageOf(paging, withCode), ({ match, examples }) => itemOf(match, examples))
      : mapPage(pageOf(paging, matches), (match) => withPassages(match, ENOUGH));
    return listing(page, { none: NOTHING_FOUND });
  },
});

/** The code in the best passages, then the code that follows them. */
function bestExamples({ body, passages }: SearchMatch): Example[] {
  const all = examplesIn(body()).filter(({ start, end }) => end - start <= LONGEST_BLOCK);
  const inside = passages
    .slice(0, PASSAGES_A_DOCUMENT)
    .flatMap((passage) => all.filter(({ start, end }) => start < passage.end && end > passage.start));
  const after = all.filter(({ start }) => start >= (passages[0]?.end ?? 0));
  const chosen: Example[] = [];
  let length = 0;
  for (const example of new Set(inside.length ? inside : after)) {
    if (chosen.length === BLOCKS_A_DOCUMENT || length > ENOUGH) break;
    chosen.push(example);
    length += example.end - example.start;
  }
  return chosen.sort((a, b) => a.start - b.start);
}

function examplesIn(markdown: string): Example[] {
  const examples: Example[] = [];
  let lead: LineBlock | undefined;
  for (const block of lineBlocksOf(markdown)) {
    const fenced = block.type === "code";
    if (!fenced && /^ {0,3}\S/m.test(markdown.slice(block.start, block.end))) {
      lead = block;
      continue;
    }
    const last = examples.at(-1);
    if (!fenced && !lead && last && !last.fenced) last.end = block.end;
    else examples.push({ start: block.start, end: block.end, fenced, lead });
    lead = undefined;
  }
  // Lists and admonitions are indented too, so an indented block counts only if it looks like code.
  return examples.filter(({ start, end, fenced }) => fenced || /[{};>]$|\w\(.*\)$/m.test(markdown.slice(start, end)));
}

function itemOf({ entry, body, snippet }: SearchMatch, examples: Example[]): ResultItem {
  const parts = examples.flatMap((example) => {
    const { lead } = example;
    const words = lead && lead.end - lead.start <= LONGEST_LEAD ? excerpt(body(), [lead]) : "";
    return [words.replace(/^#+ +(.*)/, "**$1**"), codeOf(body(), example)].filter(Boolean);
  });
  return { ...entry, summary: snippet(), text: parts.join("\n\n") };
}

function codeOf(markdown: string, example: Example): string {
  if (!example.fenced) {
    const code = markdown.slice(example.start, example.end).replace(/^(?: {4}|\t)/gm, "");
    return `\`\`\`\n${code}\n\`\`\``;
  }
  // Removes the indentation and `>` marks of a block inside a list or a quotation.
  const code = codeWithin(markdown, example, example).replace(/^[^`~]*/, (start) => start.replace(/[^\t>]/g, " "));
  const margin = /^[ \t>]*/.exec(code)?.[0].length ?? 0;
  return code.replace(new RegExp(`^[ \\t>]{0,${margin}}`, "gm"), "");
}
