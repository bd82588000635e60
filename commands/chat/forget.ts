import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import type { Uses } from "../../src/services.ts";
import { isPersonal, personalWorkspace, platformOf } from "../../src/workspaces/ids.ts";

export const forget: Command<Uses<"erase">> = {
  name: "forget",
  summary: "Erase what Dove keeps of you",
  access: "all",
  async run({ place: { workspace }, person }, _values, { erase }) {
    await erase.person([workspace, personalWorkspace(platformOf(workspace), person)], person);
    const rest = isPersonal(workspace) ? " To erase those in a server, use this command there." : "";
    return notice(
      `I have erased your questions here, my answers to them, your searches and your votes. Messages in the chat itself stay.${rest}`,
    );
  },
};
