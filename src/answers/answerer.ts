import type { ReadFile } from "../attachments/attachments.ts";
import type { Item } from "../knowledge/item.ts";
import type { Log } from "../log.ts";
import { onlyLinks, urlsIn } from "../markdown/links.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import { type Block, heading, note, paragraph, proseOf } from "../markdown/tree.ts";
import { settledPart } from "../markdown/unfinished.ts";
import type { Sources } from "../sources/sources.ts";
import { SourcesFailed } from "../sources/troubles.ts";
import { ModelUnavailable } from "./errors.ts";
import { type Citation, linksIn } from "./evidence.ts";
import type { Model, Models } from "./model.ts";
import { passagesOf, sourceOf, titleOf } from "./passages.ts";
import { briefOf, type Question, subjectOf } from "./question.ts";
import { searchForAnswer, type TermWriter } from "./search.ts";
import { writeSearchTerms } from "./search-terms.ts";
import type { Tokens } from "./tokens.ts";
import { ToolLoop } from "./tool-loop.ts";

const DOCUMENTS_AS_PASSAGES = 3;

export interface Answer {
  kind: "answer" | "passages";
  blocks: Block[];
  /** The plain text, which is stored in the conversation's history. */
  text: string;
  /** Addresses that a later answer in this conversation may repeat. */
  links: string[];
  /** In the order in which the answer numbers them. */
  citations: Citation[];
  /** The tokens used by the model that wrote the answer. */
  tokens?: Tokens;
}

export interface Occasion {
  sources: Sources;
  log: Log;
  /** Called just before a model call. One answer is charged once, however often this is called. */
  takeFromBudget(): Promise<boolean>;
  onSearchTokens(tokens: Tokens): void;
  /** Receives the answer so far as a function, because most updates are never shown and need not be built. */
  onDraft(blocks: () => Block[]): void;
}

/**
 * Searches first, so that most answers take one call of the large model. Throws `SourcesFailed` if the search fails.
 */
export async function answer(question: Question, models: Models | undefined, occasion: Occasion): Promise<Answer> {
  const writeTerms = models?.search && termWriter(models.search, question, occasion);
  const { all, apt } = await searchForAnswer(question, occasion.sources, writeTerms).catch((error) => {
    // The model may know an argument that Dove could not fill, and can then search by itself.
    if (models && !question.unasked && error instanceof SourcesFailed && error.isDeclined) return { all: [], apt: [] };
    throw error;
  });
  const passages = (reason: string) => fromPassages(apt, reason, imagesOf(question));
  if (!models) return passages("No model is set up");
  if (question.unasked && !all.length) return passages("Nobody asked");
  if (!(await occasion.takeFromBudget())) return passages("Today's budget of written answers is used up");
  return written(question, all, models.answers, occasion, passages);
}

/** The model's answer, or `passages` if it gives none. */
async function written(
  question: Question,
  found: Item[],
  model: Model,
  occasion: Occasion,
  passages: (reason: string) => Answer,
): Promise<Answer> {
  const loop = new ToolLoop(model, occasion.sources, occasion.log, () => {
    if (!question.unasked || loop.draft.citations.length)
      occasion.onDraft(() => parse(settledPart(loop.draft.markdown)));
  });
  const supplied = suppliedLinks(question);
  const parse = (markdown: string) => parseMarkdown(markdown, onlyLinks([...supplied, ...loop.evidence.links]));
  let failure = "The model can't answer right now";
  let mayBeImages = false;
  const stop = await loop.run(question, found).catch((err): undefined => {
    mayBeImages = isBadRequest(err) && imagesOf(question).length > 0;
    if (mayBeImages) return;
    const isExpected = err instanceof ModelUnavailable;
    occasion.log[isExpected ? "warn" : "error"]({ err }, "answering with passages instead");
    if (isExpected && err.advice) failure = 'The model is not set up right ("dove doctor" says why)';
  });
  if (mayBeImages) {
    const remark = `The model could not open ${namesOf(imagesOf(question))}, so I answered without. Send a new screenshot.`;
    const second = await written(withoutImages(question, remark), found, model, occasion, passages);
    return second.kind === "answer" ? { ...second, blocks: [...second.blocks, note(remark)] } : second;
  }
  const { draft, tokens } = loop;
  if (stop === "refusal") return { ...passages("The model declined to answer this"), tokens };
  if (stop === undefined || !draft.text) return { ...passages(failure), tokens };

  const { citations } = draft;
  const cutShort = stop === "max_tokens" || stop === "model_context_window_exceeded";
  const blocks = [
    ...parse(draft.markdown),
    ...(cutShort ? [note("The answer reached the model's length limit. Ask me to go on.")] : []),
    ...(citations.length ? sourceList(citations) : [note("No source in the knowledge base backs this answer.")]),
  ];
  const links = citations.flatMap(({ url }) => url ?? []);
  return { kind: "answer", blocks, text: draft.text, links, citations, tokens };
}

const imagesOf = ({ files = [], earlierFiles = [] }: Question): ReadFile[] =>
  [...files, ...earlierFiles].filter(({ kind }) => kind === "image");

const namesOf = (files: ReadFile[]): string => files.map(({ name }) => name).join(", ");

/** An image can have a valid header and still be damaged, which only the API notices. */
const isBadRequest = (error: unknown): boolean =>
  error instanceof ModelUnavailable && !error.advice && [400, 413].includes(Object(error.cause).status);

function withoutImages(question: Question, remark: string): Question {
  const texts = (files: ReadFile[] = []) => files.filter(({ kind }) => kind === "text");
  const remarks = [...(question.remarks ?? []), remark];
  return { ...question, files: texts(question.files), earlierFiles: texts(question.earlierFiles), remarks };
}

function termWriter(model: Model, question: Question, { takeFromBudget, onSearchTokens, log }: Occasion): TermWriter {
  return async (stop) => {
    if (!(await takeFromBudget().catch(() => false)) || stop.signal.aborted) return [];
    const { terms, tokens } = await writeSearchTerms(
      model,
      { text: briefOf(question), subject: subjectOf(question) },
      log,
      stop,
    );
    if (tokens) onSearchTokens(tokens);
    return terms;
  };
}

function suppliedLinks({ text, history, context }: Question): string[] {
  const asked = [text, ...history.map((turn) => turn.question), context?.from === "digest" ? context.text : ""];
  return [...asked.flatMap(urlsIn), ...history.flatMap((turn) => turn.links)];
}

function sourceList(citations: Citation[]): Block[] {
  return [
    heading("Sources"),
    ...citations.map((cited, index) => ({ ...paragraph(titleOf(cited), sourceOf(cited)), marker: index + 1 })),
  ];
}

function fromPassages(found: Item[], reason: string, images: ReadFile[]): Answer {
  const best = found.slice(0, DOCUMENTS_AS_PASSAGES);
  const blocks = best.length
    ? [paragraph(`${reason}, so here are the best passages.`), ...passagesOf(best)]
    : [
        paragraph(
          "I found nothing on that in the knowledge base. Try other words, such as the name of a class or a library.",
        ),
      ];
  return {
    kind: "passages",
    blocks: images.length ? [...blocks, note(`I can't look at ${namesOf(images)} without the model.`)] : blocks,
    text: proseOf(blocks),
    links: linksIn(best).slice(0, 20),
    citations: best.map(({ title, url, slug }) => ({ title, url, slug })),
  };
}
