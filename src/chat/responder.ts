import { type Answer, answer } from "../answers/answerer.ts";
import type { Model } from "../answers/model.ts";
import { printable } from "../common/text.ts";
import type { Job } from "../jobs/job.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import { type Block, note } from "../markdown/tree.ts";
import type { Metrics } from "../metrics.ts";
import type { Turn } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import type { Links } from "../workspaces/links.ts";
import { inContext } from "./context.ts";
import type { Asked } from "./incoming.ts";
import { isThanks } from "./intent.ts";
import type { Platforms } from "./platforms.ts";
import { notice, type Reply } from "./reply.ts";
import { BARE_MENTION, explanationOf, KEY_IN_MESSAGE, originNote, TOO_LONG } from "./wording.ts";

export interface Response {
  outcome: "answer" | "passages" | "help" | "refused" | "failed" | "silent";
  reply: Reply;
  turn?: Pick<Turn, "answer" | "links" | "sourced">;
}

/** What a run has already been charged for, so that a later run is not charged again. */
export interface Charges {
  paid: boolean;
}

interface Parts {
  store: Store;
  links: Links;
  budgets: Budgets;
  platforms: Platforms;
  metrics: Metrics;
  model: Model | undefined;
}

const DROPPED: Record<NonNullable<Asked["dropped"]>, Reply> = {
  "too long": TOO_LONG,
  "a key": KEY_IN_MESSAGE,
  unreadable: notice("You picked my role, so I can't see what you wrote. Mention me from the list of members."),
};
const NO_FILES = "I can't open attached files. Paste the part that matters into a message.";
const SILENCE: Response = { outcome: "silent", reply: { blocks: [] } };

/** Decides what to say to a question. Saying it is the job's business. */
export class Responder {
  constructor(private readonly parts: Parts) {}

  async respond(job: Job<Asked, Charges>, onDraft: (blocks: () => Block[]) => void): Promise<Response> {
    const response = this.shortReply(job.payload) ?? (await this.fromKnowledge(job, onDraft));
    return job.payload.unasked && !response.turn?.sourced ? SILENCE : response;
  }

  private shortReply(asked: Asked): Response | undefined {
    if (asked.dropped) return { outcome: "refused", reply: DROPPED[asked.dropped] };
    if (isThanks(asked.text)) return { outcome: "help", reply: notice("You're welcome.") };
    if (!/^(?:help)?[\s\p{P}]*$/iu.test(asked.text)) return undefined;
    return { outcome: "help", reply: asked.hasFiles ? notice(NO_FILES) : BARE_MENTION };
  }

  private async fromKnowledge(job: Job<Asked, Charges>, onDraft: (blocks: () => Block[]) => void): Promise<Response> {
    const { store, platforms, links, budgets, model } = this.parts;
    const { progress, log } = job;
    const { workspace } = job.payload.place;
    const [knowledge, question] = await Promise.all([
      links.knowledgeFor(workspace),
      inContext(job.payload, store.conversations, platforms.of(workspace), log),
    ]);
    const takeFromBudget = async () => {
      progress.paid ||= await budgets.takeAnswer(workspace);
      return progress.paid;
    };
    try {
      const answered = await answer(question, model, { knowledge, log, takeFromBudget, onDraft });
      if (progress.paid && answered.kind === "passages" && !answered.tokens?.outputTokens) {
        await budgets.returnAnswer(workspace);
        progress.paid = false;
      }
      await this.count(job, answered);
      const footer = [
        ...(question.hasFiles ? [note(NO_FILES)] : []),
        ...(question.history.length ? [] : originNote(knowledge.origin, workspace)),
      ];
      const buttons = [
        { label: "Helpful", action: ["ask", job.id, "helpful"] },
        { label: "Not helpful", action: ["ask", job.id, "unhelpful"] },
      ];
      return {
        outcome: answered.kind,
        reply: { blocks: [...answered.blocks, ...footer], buttons },
        turn: { answer: printable(answered.text), links: answered.links, sourced: answered.sourced },
      };
    } catch (error) {
      if (!(error instanceof KnowledgeError)) throw error;
      log.warn({ fault: error.fault, detail: error.detail }, "the knowledge server failed");
      return { outcome: "failed", reply: notice(explanationOf(error, knowledge.origin)) };
    }
  }

  /** A figure that is lost is not worth a second answer. */
  private async count({ payload: asked, log }: Job<Asked, Charges>, { tokens, sourced }: Answer): Promise<void> {
    const { store, metrics } = this.parts;
    if (tokens) metrics.countTokens(tokens);
    await store.usage
      .count(asked.place.workspace, { questions: asked.unasked && !sourced ? 0 : 1, ...tokens })
      .catch((err) => log.warn({ err }, "usage was not counted"));
  }
}
