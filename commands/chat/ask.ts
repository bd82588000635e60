import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import type { Uses } from "../../src/services.ts";

export const ask: Command<Uses<"inbox" | "conversations">> = {
  name: "ask",
  summary: "Ask a question in a new thread",
  access: "all",
  options: [{ name: "question", description: "What you want to know", required: true }],
  example: "when does Compose skip a composable?",
  isQuestion: true,
  runsFirst: true,

  async run(caller, { question = "" }, { inbox }) {
    return (await inbox.ask(caller, question)) ?? notice("I have your question, and the answer is on its way.");
  },

  /** The two buttons under every answer. */
  async press({ place, person }, [turn = "", verdict], { conversations }) {
    const helpful = verdict === "helpful";
    if (!(await conversations.vote(place.workspace, turn, person, helpful))) {
      return notice("I no longer keep that answer, so the vote can't be counted.");
    }
    return notice(helpful ? "Thanks for your vote." : "Thanks for your vote. Admins see which answers fell short.");
  },
};
