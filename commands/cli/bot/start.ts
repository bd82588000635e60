import { setFlagsFromString } from "node:v8";
import { loadConfig, slackSetup } from "../../../src/config.ts";

export async function start(): Promise<void> {
  const config = loadConfig();
  if (!slackSetup(config) && !config.DISCORD_TOKEN) {
    console.error("No chat platform is set up, so this is the terminal chat.");
    console.error("To add one, run `dove setup slack` or `dove setup discord` (in a clone: `npx dove setup slack`).\n");
    return (await import("./terminal.ts")).openChat();
  }
  // With plenty of memory, V8 by default lets garbage grow to three times the live heap before it collects.
  setFlagsFromString("--heap-growing-percent=50");
  const stop = new AbortController();
  // `npm start` forwards Ctrl-C, so one key press can arrive as two signals.
  // Only a signal that comes over a second after the first makes Dove exit at once.
  let signalledAt: number | undefined;
  const onSignal = () => {
    signalledAt ??= Date.now();
    if (Date.now() - signalledAt > 1000) process.exit(0);
    stop.abort();
  };
  process.on("SIGTERM", () => stop.abort()).on("SIGINT", onSignal);

  const [{ runBot }, { createLog }, { chat }] = await Promise.all([
    import("../../../src/bot.ts"),
    import("../../../src/log.ts"),
    import("../../chat/index.ts"),
  ]);
  const log = createLog(config);
  // Node's default handlers would print every property that an SDK attached to the error, including tokens.
  process.on("unhandledRejection", (err) => log.error({ err }, "a promise was rejected, and nothing handled it"));
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "Dove crashed; its stored jobs go on after a restart");
    process.exit(1);
  });
  await runBot(config, log, chat, stop.signal);
  // An answer that is still running after the shutdown timeout would keep the process alive.
  process.exit(0);
}
