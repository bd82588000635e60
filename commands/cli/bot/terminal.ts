import { type App, openApp } from "../../../src/app.ts";
import { SECOND } from "../../../src/common/time.ts";
import { loadConfig } from "../../../src/config.ts";
import { createLog } from "../../../src/log.ts";
import { Conversation } from "../../../src/platforms/terminal/conversation.ts";
import { hasInput, PIPE } from "../../../src/platforms/terminal/files.ts";
import { TerminalPlatform } from "../../../src/platforms/terminal/platform.ts";
import { converse } from "../../../src/platforms/terminal/prompt.ts";
import { chat } from "../../chat/index.ts";

async function withConversation(
  offersButtons: boolean,
  use: (talk: Conversation, app: App) => Promise<void>,
): Promise<void> {
  const config = loadConfig();
  // Info logs are turned off, because they would interrupt the chat at each question.
  const log = createLog(config.LOG_LEVEL === "info" ? { ...config, LOG_LEVEL: "error" } : config);
  const app = await openApp({ config, log, chat, serves: ["terminal"] });
  const platform = new TerminalPlatform(process.stdout, offersButtons);
  app.platforms.add("terminal", platform);
  try {
    await use(new Conversation(app.core, platform), app);
  } finally {
    await app.stopWork();
    await app.close();
  }
}

export function openChat(): Promise<void> {
  return withConversation(true, async (talk, app) => {
    if (process.stdin.isTTY)
      console.error("Type a question, or /dove help. Tab completes a command, and Ctrl-D leaves.\n");
    await app.startWork();
    await converse(talk);
  });
}

/** Adds standard input to the paths if something is piped in. A caller may leave a pipe open and never write to it. */
export async function withPipedInput(paths: string[], hasQuestion: boolean): Promise<string[]> {
  if (process.stdin.isTTY || paths.includes(PIPE)) return paths;
  const isPiped = await hasInput(process.stdin, hasQuestion ? 3 * SECOND : undefined);
  if (isPiped) return [...paths, PIPE];
  if (isPiped === undefined) console.error("Nothing was piped in within 3 seconds. To wait for it, add --file -");
  process.stdin.destroy();
  return paths;
}

export function askOnce(question: string, paths: string[]): Promise<void> {
  return withConversation(false, async (talk) => {
    const outcome = await talk.ask(question, paths);
    if (outcome === "failed" || outcome === "refused") process.exitCode = 1;
  });
}
