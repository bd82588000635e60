import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import type { Uses } from "../../src/services.ts";

export const autoanswer: Command<Uses<"channels">> = {
  name: "autoanswer",
  summary: "Answer this channel's questions without a mention",
  access: "admin",
  options: [{ name: "state", description: "On or off", required: true, choices: ["on", "off"] }],
  example: "on",
  async run(caller, { state }, { channels }) {
    const on = state?.toLowerCase() === "on";
    const obstacle = on && (caller.whyDeaf ?? (await caller.whyNotPostable()));
    if (obstacle) return notice(`${obstacle} Then run \`/dove autoanswer on\` again.`);
    await channels.setAutoanswer(caller.place, on);
    return notice(
      on
        ? "I now answer new questions here unasked, and stay silent when I have no source."
        : "I now answer here only when I am mentioned.",
    );
  },
};
