// A changelog rarely names its project, and its first heading is often its latest version instead of a title.
import { dateWithin } from "./dates.ts";
import type { PageText } from "./page.ts";
import { pathOf } from "./paths.ts";
import { stripMarkup } from "./summary.ts";

const FILE_NAME = /^(?:change[-_ ]?log|changes|history|news|releases|release[-_ ]?notes)(?:\.\w+)?$/i;
/** "v1.2", "1.2.3" or a monorepo's "core@1.2.3". "1.2" alone may be the number of a chapter. */
const VERSION = String.raw`[[*]{0,3}(?:[\w@/-]{1,60}@)?(?:(?:version |v)\d+\.\d|\d+\.\d+\.\d)`;
const VERSION_LINE = new RegExp(`^(?:#{1,4} )?${VERSION}.*`, "im");
/** Folders, and parts of a repository's address, that name no project. */
const NO_PROJECT = /^(?:docs?|en|latest|main|master|head|heads|refs|blob|raw|-)$/i;

/** The page, titled by its project and dated by its latest version. Undefined if it is not a changelog. */
export function asChangelog(page: PageText, location: string): PageText | undefined {
  const path = pathOf(location);
  if (!FILE_NAME.test(path.pop() ?? "")) return undefined;
  const isVersion = VERSION_LINE.test(page.title);
  const body = isVersion ? `# ${page.title}\n${page.body}` : page.body;
  const latest = VERSION_LINE.exec(body.replace(/<table\b.*?(?:<\/table>|$)/gs, ""))?.[0];
  if (!latest) return undefined;
  const folder = path.findLast((name) => !NO_PROJECT.test(name)) ?? "";
  const stated = isVersion || FILE_NAME.test(page.title) ? "" : page.title;
  const title = /\b(?:change ?log|release notes)\b/i.test(stated) ? stated : `${stated || folder} changelog`;
  const date = page.fields.date ?? dateWithin(stripMarkup(latest))?.date ?? undefined;
  return { title, body, fields: { ...page.fields, date } };
}
