// A place in a repository is stored as ADDRESS#REF:PATH, such as git+https://example.com/docs.git#HEAD:guides/setup.md.
// It does not name the data folder, so it stays valid when a backup is restored elsewhere.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { unescape as decode } from "node:querystring";
import { pathToFileURL } from "node:url";
import { PlainError } from "../../../common/errors.ts";

export interface GitLogin {
  username: string;
  password: string;
}

export interface GitAddress {
  /** The stored form. */
  location: string;
  /** The stored form of the repository's top folder. */
  root: string;
  /** What git is given. It holds no password or token. */
  remote: string;
  /** A branch, a tag, a full commit id, or HEAD. */
  ref: string;
  /** A folder or file in the repository. Empty for the whole repository. */
  path: string;
  /** From the typed address, if it held one. */
  login?: GitLogin;
}

const PROTOCOLS = ["https:", "http:", "ssh:", "git:", "file:"];
/** Such as `git@example.com:team/docs.git`. No part starts with `-`, so neither git nor ssh takes it for an option. */
const SCP_FORM = /^\w[\w.-]*@\w[\w.-]*:(?![-:])[^\s?@]+$/;
const REF = /^(?![-+/.])(?!.*\.\.|.*@\{)[^\s\p{Cc}~^:?*[\\]+$/u;
const WRONG_FORM =
  "It is not a repository's address. Write it like https://HOST/NAME.git, git@HOST:NAME.git or git+file:///PATH.";

export function isGitAddress(typed: string): boolean {
  if (!/^git[+@]|\.git\/?(?:#|$)/.test(typed)) return false;
  // An ordinary file or folder may have such a name.
  return !existsSync(typed) || existsSync(join(typed, "HEAD"));
}

/** Takes what a person typed, or the stored form. `folder` is the value of `--path`. */
export function parseGitAddress(typed: string, folder?: string): GitAddress {
  const [, address = "", typedRef, typedPath = ""] = /^(?:git\+)?([^#]*)(?:#([^:]*)(?::(.*))?)?$/s.exec(typed) ?? [];
  const { remote, login } = remoteOf(address);
  const ref = typedRef || "HEAD";
  // If the rest of an address follows the `#`, that `#` was part of a password.
  if (/#.*@.*\/.*\.git/s.test(`${typed}#${folder ?? ""}`)) throw new PlainError(WRONG_FORM);
  if (!REF.test(ref)) throw new PlainError("What follows # must be a branch, a tag or a full commit id. Check it.");
  const segments = (folder?.replaceAll("\\", "/") ?? typedPath).split("/").filter((name) => name && name !== ".");
  if (segments.includes("..")) throw new PlainError("--path must name a folder inside the repository, such as docs.");
  const root = `${remote.startsWith("git@") ? "" : "git+"}${remote}#${ref}:`;
  const path = segments.join("/");
  return { location: root + path, root, remote, ref, path, login };
}

/**
 * Hides the login in an address that could not be parsed.
 * A password may hold any character, so everything before `@` is removed.
 */
export function withoutLogin(typed: string): string {
  return typed.replace(/^(?!git@[^@]*$)([\w+]+:\/\/)?.*@/s, "$1…@");
}

function remoteOf(address: string): Pick<GitAddress, "remote" | "login"> {
  if (SCP_FORM.test(address)) return { remote: address };
  const isLocal = /^(?:[a-z]:[\\/])?[^:]+$/i.test(address) && !address.startsWith("-") && existsSync(address);
  if (isLocal) return { remote: pathToFileURL(resolve(address)).href };
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !PROTOCOLS.includes(url.protocol) || !address.includes("://")) throw new PlainError(WRONG_FORM);
  const login = { username: decode(url.username), password: decode(url.password) };
  const isWeb = url.protocol.startsWith("http");
  const startsWithDash = [decode(url.hostname), isWeb ? "" : login.username].some((part) => part.startsWith("-"));
  // An `@` further on means that a password with `/` or `?` in it was taken for the host and the path.
  const hasStrayLogin = url.protocol !== "file:" && (url.search || url.pathname.includes("@"));
  if (startsWithDash || hasStrayLogin) throw new PlainError(WRONG_FORM);
  // Over ssh the user name is an account such as `git`. Over HTTP it is often a token.
  if (url.protocol !== "ssh:") url.username = "";
  url.password = "";
  return { remote: url.href.replace(/\/+$/, ""), ...(isWeb && (login.username || login.password) && { login }) };
}
