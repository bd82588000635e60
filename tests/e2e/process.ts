import { type ChildProcess, execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { fileURLToPath } from "node:url";
import { until } from "./waiting.ts";

export const DOVE: string = fileURLToPath(new URL("../../dist/commands/dove.js", import.meta.url));
const PRELOAD = fileURLToPath(new URL("preload.cjs", import.meta.url));

export interface Usage extends NodeJS.MemoryUsage {
  peak: number;
  cpuMs: number;
  /** The longest delay of the event loop since usage was last asked for. */
  longestStallMs: number;
}

export interface Launch {
  script?: string;
  env?: Record<string, string | undefined>;
  nodeFlags?: string[];
  input?: string;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** One run of the built executable. It sees only the settings that it is given. */
export class Process {
  stdout = "";
  stderr = "";
  running = true;
  readonly url: string;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  private readonly child: ChildProcess;

  constructor(args: string[], folder: string, { script = DOVE, env = {}, nodeFlags = [], input }: Launch) {
    this.url = `http://127.0.0.1:${env.PORT}`;
    const execArgv = ["--require", PRELOAD, ...nodeFlags];
    this.child = fork(script, args, { cwd: folder, env: { HOME: folder, ...env }, execArgv, silent: true });
    this.child.stdout?.setEncoding("utf8").on("data", (text) => {
      this.stdout += text;
    });
    this.child.stderr?.setEncoding("utf8").on("data", (text) => {
      this.stderr += text;
    });
    this.child.stdin?.on("error", () => {}).end(input);
    this.exited = once(this.child, "close").then(([code]) => {
      this.running = false;
      return code;
    });
  }

  /** The status of a GET, or nothing if no connection is made. */
  async status(path: string): Promise<number | undefined> {
    const response = await fetch(this.url + path).catch(() => undefined);
    await response?.body?.cancel();
    return response?.status;
  }

  async serves(path: string): Promise<void> {
    await until(`${path} to answer 200`, async () => {
      if (!this.running) throw new Error(`The process ended with ${await this.exited}:\n${this.stderr.slice(-2000)}`);
      return (await this.status(path)) === 200;
    });
  }

  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }

  /** No file of its can grow past this, as on a full disk. It needs Linux's `prlimit`. */
  limitFiles(bytes: number | "unlimited"): void {
    execFileSync("prlimit", [`--pid=${this.child.pid}`, `--fsize=${bytes}:`]);
  }

  async shiftClock(shift: number): Promise<void> {
    await this.request({ shift });
  }

  /** With `collect`, after a garbage collection, which needs `--expose-gc`. */
  usage(collect = false): Promise<Usage> {
    return this.request({ collect });
  }

  private async request(message: object): Promise<Usage> {
    this.child.send(message);
    const [usage] = await once(this.child, "message");
    return usage;
  }
}
