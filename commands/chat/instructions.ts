import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import { characters } from "../../src/common/text.ts";
import { paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";

const LONGEST = 2000;

export const instructions: Command<Uses<"channels">> = {
  name: "instructions",
  summary: "Set what every answer in this channel should take into account",
  access: "admin",
  opensForm: true,

  async run({ place }, _values, { channels }) {
    const field = {
      label: "Standing instructions for this channel",
      hint: 'Such as "We are on Kotlin 1.9" or "Answer in Korean". Leave it empty to clear them.',
      value: (await channels.get(place)).instructions ?? undefined,
      multiline: true,
      optional: true,
      longest: LONGEST,
    };
    return { command: "instructions", form: { title: "Instructions", submit: "Save", fields: [field] } };
  },

  async submit({ place }, typed, { channels }) {
    const text = typed.trim();
    if (characters(text).length > LONGEST) {
      return notice("Instructions can have 2,000 characters at most. Shorten them. Nothing was changed.");
    }
    await channels.set(place, { instructions: text || null });
    if (!text) return notice("This channel has no standing instructions now.");
    const saved = paragraph("Saved. Answers in this channel and its threads now follow these instructions:");
    return { blocks: [saved, { ...paragraph(text), quoted: true }] };
  },
};
