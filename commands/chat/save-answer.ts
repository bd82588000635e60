import { randomUUID } from "node:crypto";
import { cleaned } from "../../src/chat/asked.ts";
import type { Caller, FormField, MenuEntry } from "../../src/chat/command.ts";
import { isInThread, questionId } from "../../src/chat/incoming.ts";
import type { ChatMessage } from "../../src/chat/platform.ts";
import { notice } from "../../src/chat/reply.ts";
import { wholeTextOf } from "../../src/chat/surroundings.ts";
import { clip, hashOf, oneLine } from "../../src/common/text.ts";
import { SECOND, within } from "../../src/common/time.ts";
import type { Uses } from "../../src/services.ts";
import { MOST_SAVED_ANSWERS } from "../../src/store/saved-answers.ts";

type SaveNeeds = Uses<"conversations" | "savedAnswers" | "platforms" | "log">;

const NAME = "save_answer";
/** `answer` is the limit of a Slack form. A longer answer is kept, up to `whole`, if it is saved unchanged. */
const LONGEST = { question: 1000, answer: 3000, whole: 16_000 };

const sameWords = (one: string, other: string): boolean => oneLine(one) === oneLine(other);

/**
 * The question that the message answers: the message that it replies to, or the first in its thread.
 * If Dove has stored that question, the thread is not fetched.
 */
async function questionBefore({ place }: Caller, message: ChatMessage, services: SaveNeeds): Promise<string> {
  const platform = services.platforms.of(place.workspace);
  if (message.repliesTo && platform.readMessage) {
    const replied = wholeTextOf(await platform.readMessage({ place, id: message.repliesTo }));
    if (replied) return replied;
  }
  if (!isInThread(place, message.id)) return "";
  const turn = await services.conversations.turn(questionId(place, place.thread ?? ""));
  if (turn) return turn.question;
  const [first] = (await platform.readThread(place, message.id)).messages;
  return first ? wholeTextOf(first) : "";
}

async function draftOf(caller: Caller, message: ChatMessage, services: SaveNeeds) {
  // Dove's answer may span several messages. Its turn holds all of it.
  const turn = message.turn ? await services.conversations.turn(message.turn) : undefined;
  if (turn?.workspace === caller.place.workspace) return { question: turn.question, answer: turn.answer };
  // Discord drops a form that takes over 3 seconds to open.
  const question = await within(SECOND, questionBefore(caller, message, services)).catch((err) =>
    services.log.info({ err }, "the question of an answer to save can't be read"),
  );
  return { question: question ?? "", answer: wholeTextOf(message) };
}

export const saveAnswer: MenuEntry<SaveNeeds> = {
  name: NAME,
  label: "Save as answer",
  summary: "Keep this message as the team's answer, for admins",
  access: "admin",

  async run(caller, message, services) {
    const draft = await draftOf(caller, message, services);
    const whole = clip(cleaned(draft.answer), LONGEST.whole);
    if (!whole) return notice("That message has no text to save. Choose one that has.");
    const words = [message.id];
    const isLong = whole.length > LONGEST.answer;
    if (isLong) {
      const [id, { workspace }] = [hashOf(randomUUID()), caller.place];
      await services.conversations.addLookup({
        id,
        workspace,
        person: caller.person,
        command: NAME,
        values: { whole },
      });
      words.push(id);
    }
    const fields: FormField[] = [
      {
        label: "Question",
        hint: "What people will ask. If it is empty, the answer's first words are used.",
        value: clip(cleaned(draft.question), LONGEST.question),
        multiline: true,
        optional: true,
        longest: LONGEST.question,
      },
      {
        label: isLong ? "Answer (its start; unchanged, all is saved)" : "Answer",
        hint: "Everyone in this workspace will be able to read what you save, in any channel.",
        value: clip(whole, LONGEST.answer),
        multiline: true,
        longest: LONGEST.answer,
      },
    ];
    return { command: NAME, form: { title: "Save as answer", submit: "Save", fields, words } };
  },

  async submit({ place, person }, { fields: [asked = "", typed = ""], words: [message = "", draft] }, services) {
    const { workspace } = place;
    const whole = draft && (await services.conversations.lookup(draft, workspace, person))?.values.whole;
    const answer = whole && sameWords(typed, clip(whole, LONGEST.answer)) ? whole : typed.trim();
    if (!answer) return notice("The answer is empty, so nothing was saved.");
    const question = asked.trim() || clip(oneLine(answer), 120);
    const url = (await services.platforms.of(workspace).linkTo({ place, id: message })) ?? null;
    // The id comes from the message, so saving it again replaces its entry.
    const id = hashOf(workspace, place.channel, message, NAME);
    if (!(await services.savedAnswers.save({ id, workspace, question, answer, url }))) {
      return notice(
        `This workspace has ${MOST_SAVED_ANSWERS.toLocaleString("en")} saved answers, which is the limit, so this one was not saved. Remove some with \`/dove browse saved\`.`,
      );
    }
    const link = url ? "" : " I couldn't get the message's link, so it has none.";
    return notice(
      `Saved. I now use it to answer anyone in this workspace.${link} \`/dove browse saved\` lists them all.`,
    );
  },
};
