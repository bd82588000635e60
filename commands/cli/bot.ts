import { type Command, InvalidArgumentError } from "commander";

const terminal = () => import("./bot/terminal.ts");

function limit(value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1) return Number(value);
  throw new InvalidArgumentError("It must be a whole number of 1 or more.");
}

const collect = (path: string, earlier: string[] = []): string[] => [...earlier, path];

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
    .argument("[question...]", "what you want to know")
    .option("--file <path>", "a log, an image or a PDF to read, or - for piped input; may be repeated", collect)
    .action(async (words: string[], { file = [] }, command: Command) => {
      const { askOnce, withPipedInput } = await terminal();
      const question = words.join(" ").trim();
      const paths = await withPipedInput(file, Boolean(question || file.length));
      if (!question && !paths.length) command.error("error: the question is empty");
      await askOnce(question, paths);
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
