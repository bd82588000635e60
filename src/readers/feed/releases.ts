// Some feeds announce all of a day's releases in one item, as a list of links. Each release becomes its own entry.
import { type Entry, RELEASE_KEY_MARK } from "../entry.ts";
import { asSummary, asTitle, stripMarkup } from "../summary.ts";

/** "- [words](https://…)", perhaps with a remark after it. */
const LISTED_LINK = /^\s*(?:(?:[-*+]|\d+\.) +)?\**\[(.{1,200}?)\]\((https?:\S+?)\)\**(.*)$/;
const VERSION = String.raw`\d+(?:\.\d+){1,3}(?:[-+][a-z\d]+(?:[.-][a-z\d]+)*)?`;
/** "Room Version 2.9.0", "coil v3.1.0", "Core-Ktx 1.2.0-alpha01" */
const NAME_AND_VERSION = new RegExp(
  String.raw`^(\p{L}.{0,80}?):?(?: version:?)?[ @]v?(${VERSION})(?: \(.{1,30}\))?$`,
  "iu",
);
/** "Bump okhttp to 4.12.0" is a change within one release. */
const CHANGE = /\b(?:to|from|for|in|with|of|on)$/i;
const LEAST_SHARE = 0.8;

/** The item's releases, or the item itself if it is not such a list. */
export function splitReleases(item: Entry): Entry[] {
  // An item that has a version itself is one release, and its links are its parts or its downloads.
  if (/\d\.\d/.test(item.title.replace(/\b\d\d?\.\d\d?\.\d{4}|\d{4}\.\d\d\.\d\d\b/, ""))) return [item];
  const lines = item.body.split("\n").filter((line) => line.trim() && !line.startsWith("#"));
  const releases = lines.flatMap((line) => releaseIn(line, item) ?? []);
  const others = lines.filter((line) => !releaseIn(line, item));
  // One short line may introduce the list. More text than that makes it an article, which must stay whole.
  const introduction = releases.length > 1 && others[0] === lines[0] && (others[0]?.length ?? 0) < 120 ? 1 : 0;
  const isList = releases.length >= Math.max(1, (lines.length - introduction) * LEAST_SHARE);
  if (!isList || others.some((line) => line.length > 200)) return [item];
  // A link with no version, such as "Media3 (new library)", is a release too.
  return lines.flatMap(
    (line) => releaseIn(line, item) ?? (/^\s*- \[/.test(line) ? releaseIn(line, item, true) : undefined) ?? [],
  );
}

function releaseIn(line: string, item: Entry, mayLackVersion = false): Entry | undefined {
  const [, words = "", url, rest = ""] = LISTED_LINK.exec(line) ?? [];
  const [, name = "", version] = NAME_AND_VERSION.exec(stripMarkup(words)) ?? [];
  if (!url || (!mayLackVersion && (!version || CHANGE.test(name)))) return undefined;
  const title = asTitle(version ? `${name} ${version}` : stripMarkup(words));
  const remark = rest.replace(/^\s*[-–—:]?\s*/, "");
  return {
    ...item,
    kind: "resource",
    title,
    body: remark,
    summary: asSummary(stripMarkup(remark)),
    url,
    category: "releases",
    key: item.key + RELEASE_KEY_MARK + title,
  };
}
