import { type Answer, answer } from "../answers/answerer.ts";
import type { Models } from "../answers/model.ts";
import { addTokens, type Tokens } from "../answers/tokens.ts";
import { PlainError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import type { Job } from "../jobs/job.ts";
import { type Block, note } from "../markdown/tree.ts";
import type { SourceDirectory } from "../sources/directory.ts";
import { troubleNote } from "../sources/troubles.ts";
import type { Turn } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { inContext } from "./context.ts";
import type { Asked } from "./incoming.ts";
import { isThanks } from "./intent.ts";
import type { Platforms } from "./platforms.ts";
import { notice, type Reply } from "./reply.ts";
import { BARE_MENTION, KEY_IN_MESSAGE, originNote, TOO_LONG } from "./wording.ts";

export interface QuestionResult {
  outcome: "answer" | "passages" | "help" | "refused" | "failed" | "silent";
  reply: Reply;
  turn?: Pick<Turn, "answer" | "links" | "sourced"> & Partial<Pick<Turn, "citations">>;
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
}

const DROPPED: Record<NonNullable<Asked["dropped"]>, Reply> = {
  "too long": TOO_LONG,
  "a key": KEY_IN_MESSAGE,
  unreadable: notice("You picked my role, so I can't see what you wrote. Mention me from the list of members."),
};
const NO_FILES = "I can't open attached files. Paste the part that matters into a message.";
const SILENCE: QuestionResult = { outcome: "silent", reply: { blocks: [] } };

/** Decides what to say to a question. Saying it is the job's business. */
export class Responder {
  constructor(private readonly parts: ResponderNeeds) {}

  async respond(job: Job<Asked, Charges>, onDraft: (blocks: () => Block[]) => void): Promise<QuestionResult> {
    const response = this.shortReply(job.payload) ?? (await this.fromSources(job, onDraft));
    return job.payload.unasked && !response.turn?.sourced ? SILENCE : response;
  }

  private shortReply(asked: Asked): QuestionResult | undefined {
    if (asked.dropped) return { outcome: "refused", reply: DROPPED[asked.dropped] };
    if (isThanks(asked.text)) return { outcome: "help", reply: notice("You're welcome.") };
    if (!/^(?:help)?[\s\p{P}]*$/iu.test(asked.text)) return undefined;
    return { outcome: "help", reply: asked.hasFiles ? notice(NO_FILES) : BARE_MENTION };
  }

  private async fromSources(
    job: Job<Asked, Charges>,
    onDraft: (blocks: () => Block[]) => void,
  ): Promise<QuestionResult> {
    const { store, platforms, directory, budgets, models } = this.parts;
    const { progress, log, payload: asked } = job;
    const { workspace } = asked.place;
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
      const [sources, question] = await Promise.all([
        directory.of(asked.place),
        inContext(asked, store, platforms.of(workspace), log),
      ]);
      const onSearchTokens = (more: Tokens) => addTokens(tokens, more);
      answered = await answer(question, models, { sources, log, takeFromBudget, onSearchTokens, onDraft });
      const { kind, blocks, text, links, citations } = answered;
      if (answered.tokens) addTokens(tokens, answered.tokens);
      const questions = asked.unasked && !citations.length ? 0 : 1;
      // A count that is lost is not worth a second answer.
      await store.usage
        .count(workspace, { questions, ...(tokens.inputTokens && tokens) })
        .catch((err) => log.warn({ err }, "usage was not counted"));
      const footer = [
        ...(question.hasFiles ? [note(NO_FILES)] : []),
        ...troubleNote(sources.troubles),
        ...(question.history.length ? [] : originNote(sources.all, workspace)),
      ];
      const buttons = [
        { label: "Helpful", action: ["ask", job.id, "helpful"] },
        { label: "Not helpful", action: ["ask", job.id, "unhelpful"] },
      ];
      return {
        outcome: kind,
        reply: { blocks: [...blocks, ...footer], buttons },
        turn: { answer: printable(text), links, citations, sourced: citations.length > 0 },
      };
    } catch (error) {
      if (error instanceof PlainError) return { outcome: "failed", reply: notice(error.message) };
      throw error;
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
