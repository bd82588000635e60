#!/usr/bin/env node
// Each command imports its code only when it runs, so that `dove search` never waits for a chat SDK to load.
import { Command, CommanderError } from "commander";
import { PlainError } from "../src/common/errors.ts";
import { useProxy } from "../src/http/proxy.ts";
import { version } from "../src/package.ts";
import { botCommands } from "./cli/bot.ts";
import { libraryCommand } from "./cli/library.ts";
import { operatorCommands } from "./cli/operator.ts";

const dove = new Command("dove")
  .description("Answers with sources in Slack, Discord and the terminal")
  .version(version)
  .showHelpAfterError("Add --help to see how it is used.")
  .exitOverride();

botCommands(dove);
libraryCommand(dove);
operatorCommands(dove);

// A program such as `head` may close the pipe before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  await useProxy();
  await dove.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(error instanceof PlainError ? error.message : error);
    process.exit(1);
  }
}
