// A location is an absolute path, a web address, or a place in a repository (see git/address.ts).
import { basename, extname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

export function isAddress(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function isInRepository(location: string): boolean {
  return /^git[+@]/.test(location);
}

/** A path or a web address that a person typed, in the form that is stored. */
export function locationOf(typed: string): string {
  if (isAddress(typed)) return URL.canParse(typed) ? new URL(typed).href : typed;
  try {
    return resolve(fileURLToPath(typed));
  } catch {
    return resolve(typed);
  }
}

/** Whether `inner` is `outer` itself, or lies under that folder. */
export function contains(outer: string, inner: string): boolean {
  if (inner === outer) return true;
  if (isInRepository(outer)) return inner.startsWith(/#[^:]+:$/.test(outer) ? outer : `${outer}/`);
  return !isAddress(outer) && inner.startsWith(outer.endsWith(sep) ? outer : outer + sep);
}

/** The folders and the file name that lead from what was added to one of its files. */
export function segmentsOf(origin: string, path: string): string[] {
  if (isInRepository(origin)) {
    return (path.slice(origin.length).replace(/^\//, "") || path.replace(/.*[:/]/, "")).split("/");
  }
  return (relative(origin, path) || basename(path)).split(sep);
}

export function publishedAt(baseUrl: string, segments: string[]): string {
  const url = new URL(baseUrl);
  url.pathname = [url.pathname.replace(/\/+$/, ""), ...segments.map(encodeURIComponent)].join("/");
  return url.href;
}

/** A name for a source that reveals neither a local path nor a token in an address. */
export function shortName(location: string): string {
  return isAddress(location) ? new URL(location).hostname.replace(/^www\./, "") : basename(location, extname(location));
}
