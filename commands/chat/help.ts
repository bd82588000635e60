import { type Command, usageOf } from "../../src/chat/command.ts";
import type { Reply } from "../../src/chat/reply.ts";
import { exampleOf } from "../../src/chat/typed.ts";
import { helpFor, namesOptions, originNote } from "../../src/chat/wording.ts";
import { bullet, code, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";

export const help: Command<Uses<"commands" | "directory">> = {
  name: "help",
  summary: "List the commands, or explain one",
  access: "all",
  options: [{ name: "command", description: "The one to explain" }],
  example: "subscribe",
  async run({ place: { workspace } }, { command: name }, { commands, directory }) {
    const command = commands.find((each) => each.name === name?.toLowerCase());
    if (command) return explain(command, namesOptions(workspace));
    const sources = await directory.ofWorkspace(workspace);
    return { blocks: [...helpFor(commands, workspace).blocks, ...originNote(sources, workspace)] };
  },
};

function explain(command: Command, named: boolean): Reply {
  const { summary, access, options = [], example } = command;
  return {
    blocks: [
      paragraph(code(usageOf(command, named)), ` ${summary}.`, access === "admin" && " For admins."),
      ...options.map((option) =>
        bullet(code(named ? option.name : option.name.toUpperCase()), ` ${option.description}`),
      ),
      ...(example ? [paragraph("For example: ", code(exampleOf(command, named)))] : []),
    ],
  };
}
