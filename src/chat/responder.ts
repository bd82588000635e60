import { type Answer, answer } from "../answers/answerer.ts";
import type { Models } from "../answers/model.ts";
import type { Question } from "../answers/question.ts";
import { addTokens, type Tokens } from "../answers/tokens.ts";
import { abridge } from "../attachments/abridge.ts";
import { PlainError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import type { Job } from "../jobs/job.ts";
import { type Block, note, paragraph } from "../markdown/tree.ts";
import type { SourceDirectory } from "../sources/directory.ts";
import type { Sources } from "../sources/sources.ts";
import { troubleNote } from "../sources/troubles.ts";
import type { Turn } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { catalogIn, submitCatalog } from "./catalog-upload.ts";
import { inContext } from "./context.ts";
import { withFiles } from "./files.ts";
import { type Asked, messageIdOf } from "./incoming.ts";
import { isThanks } from "./intent.ts";
import type { Platforms } from "./platforms.ts";
import { type Button, notice, type Reply } from "./reply.ts";
import type { Router } from "./router.ts";
import { BARE_MENTION, CANNOT_SEE, originNote, WHY_DROPPED } from "./wording.ts";

export interface QuestionResult {
  outcome: "answer" | "passages" | "help" | "refused" | "failed" | "silent";
  reply: Reply;
  turn?: Pick<Turn, "answer" | "links" | "sourced"> &
    Partial<Pick<Turn, "question" | "citations" | "files" | "byModel">>;
}

/** What a run has already been charged for, so that a later run is not charged again. */
export interface Charges {
  paid: boolean;
}

interface ResponderNeeds {
  store: Store;
  directory: SourceDirectory;
  budgets: Budgets;
  platforms: Platforms;
  models: Models | undefined;
  router: Pick<Router, "submitFile">;
}

type ChargedJob = Job<Asked, Charges>;
type OnDraft = (blocks: () => Block[]) => void;

const LONGEST_QUOTE_KEPT = 4000;
const FILES_LOST = "I was upgraded while this question waited, and can't open its files. Send them again.";
const BY_MODEL = note("Written by an AI model, which can be wrong.");
const SILENCE: QuestionResult = { outcome: "silent", reply: { blocks: [] } };

/** Decides what to say to a question. The job then posts it. */
export class Responder {
  constructor(private readonly parts: ResponderNeeds) {}

  async respond(job: ChargedJob, onDraft: OnDraft): Promise<QuestionResult> {
    const result = await this.decide(job, onDraft).catch((error): QuestionResult => {
      if (error instanceof PlainError) return { outcome: "failed", reply: notice(error.message) };
      throw error;
    });
    return job.payload.unasked && !result.turn?.sourced ? SILENCE : result;
  }

  private async decide(job: ChargedJob, onDraft: OnDraft): Promise<QuestionResult> {
    const { store, platforms, directory, router } = this.parts;
    const { payload: asked, log } = job;
    const { workspace } = asked.place;
    const platform = platforms.of(workspace);
    if (asked.dropped) return { outcome: "refused", reply: WHY_DROPPED[asked.dropped] };
    if (isThanks(asked.text) && !asked.files && !asked.quoted)
      return { outcome: "help", reply: notice("You're welcome.") };
    const catalog = catalogIn(asked);
    if (catalog) return { outcome: "help", reply: await submitCatalog(job, catalog, platform, router) };

    const [sources, meant] = await Promise.all([directory.of(asked.place), inContext(asked, store, platform, log)]);
    if (meant.isBlind) return { outcome: "refused", reply: CANNOT_SEE };
    const { text, history, remarks } = meant.question;
    if (asked.hasFiles) remarks.push(FILES_LOST);
    if (!text && !meant.files.length)
      return { outcome: "help", reply: asked.hasFiles ? notice(FILES_LOST) : BARE_MENTION };

    return withFiles(meant, { platform, workspace, log }, async ({ question, toKeep }) => {
      if (!text && !question.files?.length) {
        return { outcome: "refused", reply: { blocks: question.remarks.map((remark) => paragraph(remark)) } };
      }
      const answered = await this.answerWithinBudget(job, question, sources, onDraft);
      const { kind, links, citations } = answered;
      const byModel = kind === "answer";
      const startsThread = Boolean(asked.place.thread) && asked.place.thread === messageIdOf(asked);
      const blocks = [
        ...answered.blocks,
        ...question.remarks.map((remark) => note(remark)),
        ...troubleNote(sources.troubles),
        ...(history.length ? [] : originNote(sources.all, workspace)),
        ...(byModel && (startsThread || !history.some((turn) => turn.byModel)) ? [BY_MODEL] : []),
      ];
      const turn = { question: recordOf(question), answer: printable(answered.text), links, citations, byModel };
      return {
        outcome: kind,
        reply: { blocks, buttons: buttonsOf(job, Boolean(platform.missesFollowUps)) },
        turn: { ...turn, sourced: citations.length > 0, files: toKeep.length ? toKeep : undefined },
      };
    });
  }

  private async answerWithinBudget(job: ChargedJob, question: Question, sources: Sources, onDraft: OnDraft) {
    const { store, budgets, models } = this.parts;
    const { progress, log } = job;
    const { workspace } = job.payload.place;
    const tokens = { inputTokens: 0, outputTokens: 0 };
    let charging: Promise<boolean> | undefined;
    const charge = async () => {
      progress.paid ||= await budgets.takeAnswer(workspace);
      return progress.paid;
    };
    const takeFromBudget = () => {
      charging ??= charge();
      return charging;
    };
    let answered: Answer | undefined;
    try {
      const onSearchTokens = (more: Tokens) => addTokens(tokens, more);
      answered = await answer(question, models, { sources, log, takeFromBudget, onSearchTokens, onDraft });
      if (answered.tokens) addTokens(tokens, answered.tokens);
      const questions = question.unasked && !answered.citations.length ? 0 : 1;
      // A failure to count is only logged, because throwing would make the job run and answer again.
      await store.usage
        .count(workspace, { questions, ...(tokens.inputTokens && tokens) })
        .catch((err) => log.warn({ err }, "usage was not counted"));
      return answered;
    } finally {
      // An answer that the model did not write is free.
      await charging?.catch(() => {});
      if (progress.paid && !answered?.tokens?.outputTokens) {
        await budgets.returnAnswer(workspace);
        progress.paid = false;
      }
    }
  }
}

/** The question as follow-ups will see it. Of a file, only the name is kept. */
function recordOf({ text, quoted, files = [] }: Question): string {
  const words = text || `(sent ${files.map(({ name }) => name).join(", ")})`;
  return quoted ? `${words}\n\n${abridge(quoted, LONGEST_QUOTE_KEPT)}` : words;
}

function buttonsOf({ id, payload }: ChargedJob, missesFollowUps: boolean): Button[] {
  const votes: Button[] = [
    { label: "Helpful", action: ["ask", id, "helpful"], vote: "up" },
    { label: "Not helpful", action: ["ask", id, "unhelpful"], vote: "down" },
  ];
  const followUp = { label: "Follow up", action: ["ask", id, "follow-up"] };
  return missesFollowUps && payload.setting !== "direct" ? [followUp, ...votes] : votes;
}
