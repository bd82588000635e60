// Runs the system's git with the operator's own credentials, and with all prompts turned off.
import { execFileSync, spawn } from "node:child_process";
import { devNull } from "node:os";
import { PlainError } from "../../../common/errors.ts";
import { MINUTE } from "../../../common/time.ts";
import { environmentForPrograms } from "../../../config.ts";
import type { GitLogin } from "./address.ts";

/** Git ended with an error. The message is what it wrote. */
export class GitError extends Error {
  override name = "GitError";
}

export interface GitOptions {
  /** A login for this one command, and the address that it is for. */
  login?: GitLogin & { remote: string };
  stop?: AbortSignal;
}

/** Git reports its progress while it downloads, so this much silence means that it is stuck. */
const LONGEST_SILENCE = 2 * MINUTE;
const SETTINGS = [
  `core.hooksPath=${devNull}`,
  "core.fsmonitor=false",
  // Otherwise git would leave a process running after it ends.
  "gc.autoDetach=false",
  "maintenance.autoDetach=false",
  // Otherwise git reports no progress while it downloads a few large files.
  "fetch.unpackLimit=1",
];
const VARIABLES = {
  // This leaves out `ext::`, which runs a command.
  GIT_ALLOW_PROTOCOL: "https:http:ssh:git:file",
  GIT_TERMINAL_PROMPT: "0",
  GCM_INTERACTIVE: "never",
  SSH_ASKPASS_REQUIRE: "never",
  // Dove parses git's messages, so they must be in English.
  LC_ALL: "C",
};
/** These are set when Dove itself runs from a git hook, and would point git at that other repository. */
const OTHER_REPOSITORY =
  /^GIT_(?:DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|NAMESPACE|QUARANTINE_PATH|\w*OBJECT_DIRECTOR\w+)$/;
/** It reads the login from the environment, because other users can see a command's arguments. */
const LOGIN_HELPER = `!f() { test "$1" = get && printf 'username=%s\\npassword=%s\\n' "$DOVE_GIT_USER" "$DOVE_GIT_PASSWORD"; }; f`;

function invocation(args: string[], login?: GitOptions["login"]) {
  const inherited = Object.entries(environmentForPrograms()).filter(([name]) => !OTHER_REPOSITORY.test(name));
  // The empty value turns off the operator's own helpers, which could save this login to the disk.
  const helpers = login
    ? ["credential.helper=", `credential.${new URL(login.remote).origin}.helper=${LOGIN_HELPER}`]
    : [];
  return {
    args: [...[...SETTINGS, ...helpers].flatMap((setting) => ["-c", setting]), ...args],
    env: {
      ...Object.fromEntries(inherited),
      ...VARIABLES,
      ...(login && { DOVE_GIT_USER: login.username, DOVE_GIT_PASSWORD: login.password }),
    },
  };
}

/** Returns what git wrote to standard output. */
export function git(words: string[], { login, stop }: GitOptions = {}): Promise<string> {
  stop?.throwIfAborted();
  const { args, env } = invocation(words, login);
  // A detached process has no terminal, so ssh can't ask for a passphrase or about an unknown host.
  const child = spawn("git", args, { env, detached: true, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
  return new Promise<string>((resolve, reject) => {
    const output: Buffer[] = [];
    let messages = "";
    const end = (reason: unknown): void => {
      try {
        // The negative id also ends git's own children, such as ssh.
        if (child.pid) process.kill(-child.pid);
      } catch {
        child.kill();
      }
      reject(reason);
    };
    const onStop = (): void => end(stop?.reason);
    const silence = setTimeout(end, LONGEST_SILENCE, new GitError("git got no answer for 2 minutes"));
    stop?.addEventListener("abort", onStop);
    child.stdout.on("data", (chunk: Buffer) => output.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => {
      messages = (messages + chunk).slice(-4000);
      silence.refresh();
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      reject(
        error.code === "ENOENT" ? new PlainError("Dove needs git to read it. Install git, and try again.") : error,
      );
    });
    child.on("close", (code) => {
      clearTimeout(silence);
      stop?.removeEventListener("abort", onStop);
      if (code === 0) resolve(Buffer.concat(output).toString());
      else reject(new GitError(messages));
    });
  });
}

/** For quick commands that use no network. */
export function gitSync(words: string[], input: string): Buffer {
  const { args, env } = invocation(words);
  return execFileSync("git", args, { env, input, maxBuffer: Number.POSITIVE_INFINITY, stdio: "pipe" });
}
