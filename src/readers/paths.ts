// What a file's path, or an address, says about its contents.
import { unescape as unescapeName } from "node:querystring";

/** Such a file takes its folder's name. */
const STANDS_FOR_FOLDER = /^(readme|_?index|skill)$/i;

/** The folders and the file's name. An address starts with its host, and loses its query. */
export function pathOf(location: string): string[] {
  if (!/^https?:\/\//i.test(location) || !URL.canParse(location)) return location.split(/[\\/]/).filter(Boolean);
  const { hostname, pathname } = new URL(location);
  const names = pathname.split("/").filter(Boolean);
  return [hostname, ...(names.length ? names : ["index"]).map((name) => unescapeName(name))];
}

/** In lower case and without its dot. */
export function extensionOf(location: string): string {
  return /\.([a-z]\w{0,8})$/i.exec(pathOf(location).at(-1) ?? "")?.[1]?.toLowerCase() ?? "";
}

/** Notion adds a page's id to its file name, as in "Restart 0f3c…9a1b.md". */
export function withoutExportId(name: string): string {
  return name.replace(/[ -][\da-f]{32}(?=\.\w+$|$)/, "");
}

export function titleFromPath(location: string): string {
  const path = pathOf(location);
  const extension = extensionOf(location);
  const file = (path.at(-1) ?? "").slice(0, extension ? -extension.length - 1 : undefined);
  const name = (STANDS_FOR_FOLDER.test(file) ? (path.at(-2) ?? file) : file).normalize();
  const words = withoutExportId(name)
    .replace(/^\d{4}-\d\d-\d\d[-_ ](?=.)/, "")
    .replace(/_|(?<!\d)-|-(?!\d)/g, " ");
  return words.trim().replace(/^\p{Ll}(?!\p{Lu})/u, (first) => first.toUpperCase());
}
