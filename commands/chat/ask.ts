import type { Caller, Command, MenuEntry } from "../../src/chat/command.ts";
import { notice, type Reply } from "../../src/chat/reply.ts";
import { paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";

const ON_ITS_WAY = notice("I have your question, and the answer is on its way.");

const FOLLOW_UP = {
  title: "Follow up",
  submit: "Ask",
  fields: [{ label: "Your question", hint: "It is posted here under your name.", multiline: true, longest: 3000 }],
};

/** Direct messages skip this check: if Dove can't post in one, it sends the answer to the asker directly. */
async function obstacleFor(caller: Caller): Promise<Reply | undefined> {
  const obstacle = caller.setting !== "direct" && (await caller.whyNotPostable());
  return obstacle ? notice(`${obstacle} Then ask again.`) : undefined;
}

async function askInPublic(caller: Caller, question: string, { inbox }: Uses<"inbox">): Promise<Reply> {
  if (!question.trim()) return notice("The question is empty. Write one, and send it again.");
  const refusal = (await obstacleFor(caller)) ?? (await inbox.ask(caller, question));
  if (refusal) return refusal;
  caller.onStored?.();
  const opensThread = caller.setting === "channel" && !caller.place.thread;
  const url = opensThread && (await inbox.threadLink(caller));
  if (!url) return ON_ITS_WAY;
  return {
    blocks: [paragraph("I have your question, and the answer is on its way to ", { text: "its thread", url }, ".")],
  };
}

export const ask: Command<Uses<"inbox" | "conversations">> = {
  name: "ask",
  summary: "Ask a question in a new thread",
  access: "all",
  options: [{ name: "question", description: "What you want to know", required: true }],
  example: "when does Compose skip a composable?",
  isQuestion: true,
  runsFirst: true,

  run: (caller, { question = "" }, services) => askInPublic(caller, question, services),

  /** Handles the buttons under an answer. */
  async press({ place, person }, [turn = "", verb], { conversations }) {
    if (verb === "follow-up") return { command: "ask", form: FOLLOW_UP };
    const helpful = verb === "helpful";
    if (!(await conversations.vote(place.workspace, turn, person, helpful))) {
      return notice("I no longer keep that answer, so the vote can't be counted.");
    }
    return notice(helpful ? "Thanks for your vote." : "Thanks for your vote. Admins see which answers fell short.");
  },

  submit: askInPublic,
};

export const askDove: MenuEntry<Uses<"inbox">> = {
  name: "ask_dove",
  label: "Ask Dove",
  summary: "Answer this message in its thread",
  access: "all",
  isQuestion: true,

  async run(caller, message, { inbox }) {
    if (message.byDove) return notice("That is my own message. To ask about it, mention me in its thread.");
    if (!message.text && !message.quoted && !message.files.length) {
      return notice("That message has no text or file that I can read. Choose another.");
    }
    const refusal = (await obstacleFor(caller)) ?? (await inbox.askAbout(caller, message));
    return refusal ?? notice("I have that message, and the answer is on its way.");
  },
};
