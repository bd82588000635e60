import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import type { FormField } from "../../chat/command.ts";
import { oneLine } from "../../common/text.ts";
import type { Conversation } from "./conversation.ts";

const LEAVE = /^\/?(?:exit|quit)$/i;

/** Reads lines until the input ends. The line history is kept only in memory, and never written to disk. */
export async function converse(conversation: Conversation): Promise<void> {
  const { stdin, stdout } = process;
  const isPerson = Boolean(stdin.isTTY && stdout.isTTY);
  let isSecret = false;
  // readline echoes through this, which is how a key is kept off the screen.
  const echo = new Writable({
    write(chunk, _encoding, done) {
      if (!isSecret) stdout.write(chunk);
      done();
    },
  });
  Object.defineProperty(echo, "columns", { get: () => stdout.columns });
  const reader = createInterface({
    input: stdin,
    output: isPerson ? echo : undefined,
    terminal: isPerson,
    prompt: "dove> ",
    historySize: 500,
    completer: (line: string) => [line.startsWith("/") ? conversation.completions(line) : [], line],
  });
  reader.on("history", (history) => {
    if (isSecret || /^\/(?:dove )?link\s+\S/i.test(history[0] ?? "")) history.shift();
  });
  // In raw mode Ctrl-C is only a key, and must still interrupt an answer.
  reader.on("SIGINT", () => {
    reader.close();
    stdout.write("\n");
    process.kill(process.pid, "SIGINT");
  });
  let isOpen = true;
  reader.on("close", () => {
    isOpen = false;
  });
  const lines = reader[Symbol.asyncIterator]();

  async function fill({ label, hint, value: current, secret = false }: FormField): Promise<string> {
    if (isPerson) stdout.write(`${hint}\n${label}: `);
    isSecret = secret;
    // What the field holds is put on the line, to be edited.
    if (isPerson && isOpen && current) reader.write(oneLine(current));
    // If the input ends here, the field stays as it was.
    const { value = current ?? "" } = await lines.next();
    isSecret = false;
    if (isPerson) stdout.write("\n");
    return value;
  }

  for (;;) {
    if (isPerson && isOpen) reader.prompt();
    const { value, done } = await lines.next();
    const line = String(value ?? "").trim();
    if (done || LEAVE.test(line)) break;
    if (!line) continue;
    await conversation.take(line, fill);
    stdout.write("\n");
  }
  reader.close();
}
