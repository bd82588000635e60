import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { type Config, loadConfig } from "../../../src/config.ts";
import { type Library, openLibrary, SAMPLES_NOTICE } from "../../../src/library/library.ts";
import { createServer, type ServerOptions } from "../../../src/library/server.ts";
import { serveHttp } from "../../../src/library/serving/http.ts";
import { Keys } from "../../../src/library/serving/keys.ts";
import { watchLibrary } from "../../../src/library/sources/refresh.ts";
import { createLog } from "../../../src/log.ts";

export async function serve({ stdio }: { stdio?: boolean }): Promise<void> {
  const config = loadConfig();
  const log = createLog(config);
  const library = await openLibrary(config.DOVE_DATA_DIR);
  if (library.isEmpty()) log.warn(SAMPLES_NOTICE);
  const watch = watchLibrary(library.db, log);
  if (stdio) process.stdin.once("end", watch.stop);
  const stopped = new Promise((resolve) => {
    process.once("SIGINT", resolve).once("SIGTERM", resolve);
    // Once standard input has ended and the last answer is written, nothing is left to wait for.
    process.once("beforeExit", resolve);
  });
  try {
    const options = { log, feedsSettled: watch.settled };
    const service = await (stdio ? overStdio(library, options) : overHttp(library, options, config));
    await stopped;
    await service.close();
  } finally {
    await watch.stop();
    library.close();
  }
}

async function overStdio(library: Library, options: ServerOptions) {
  const server = createServer(library, options);
  await server.connect(new StdioServerTransport());
  return server;
}

async function overHttp(library: Library, options: ServerOptions, { HOST, PORT, DOVE_PUBLIC_URL }: Config) {
  const service = await serveHttp(library, { ...options, host: HOST, port: PORT, publicUrl: DOVE_PUBLIC_URL });
  options.log.info({ url: service.url }, "The library is being served");
  if (!new Keys(library.db).list().length) {
    options.log.warn({}, "There is no key yet, so every request is refused. Make one: dove library key create NAME");
  }
  return service;
}
