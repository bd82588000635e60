import { type Command, InvalidArgumentError } from "commander";

const terminal = () => import("./bot/terminal.ts");

function limit(value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1) return Number(value);
  throw new InvalidArgumentError("It must be a whole number of 1 or more.");
}

export function botCommands(dove: Command): void {
  dove
    .command("start")
    .description("Run every platform whose tokens are set; with none, open the terminal chat")
    .action(async () => (await import("./bot/start.ts")).start());
  dove
    .command("chat")
    .description("Ask questions and use the /dove commands in the terminal")
    .action(async () => (await terminal()).openChat());
  dove
    .command("ask")
    .description("Print one answer with its sources")
    .argument("<question...>", "what you want to know")
    .action(async (words, _options, command: Command) => {
      if (!words.join("").trim()) command.error("error: the question is empty");
      await (await terminal()).askOnce(words.join(" "));
    });
  dove
    .command("search")
    .description("Print the best documents for a query")
    .argument("<query...>", "any text")
    .option("--limit <n>", "at most this many", limit, 10)
    .option("--json", "print a JSON array")
    .option("--meaning", "also search for the terms that a model writes for the query")
    .action(async (words, options) => (await import("./bot/search.ts")).search(words.join(" "), options));
}
