import { z } from "zod";
import { clip } from "../../common/text.ts";
import { dateLine, dateWithin } from "../../readers/dates.ts";
import { plainLine } from "../search/markup.ts";
import type { Span } from "../search/passages.ts";
import type { Listing } from "../search/search.ts";
import { withPassages } from "./excerpts.ts";
import { genreOf } from "./genres.ts";
import { type Item, listing, listOutput } from "./items.ts";
import { opening, sectionsOf } from "./outline.ts";
import { mapPage, pageOf, pagingInput } from "./paging.ts";
import { defineTool, type Shelves, type Tool } from "./tool.ts";
import { compareVersions, versionIn, withoutVersion } from "./versions.ts";

interface Release extends Item {
  /** Where its notes stand in a changelog. */
  span?: Span;
}

const CHANGELOG = /\bchange ?log\b|\brelease notes\b|^(?:changes|history|releases)$/i;
const ANNOUNCEMENT =
  /\breleas|what.s new|\bannounc|\bis (?:out|here|stable)\b|now available|发布|^\W*(?:[\w-]+ ){0,3}v?\d+\.\d\S*$/i;
const LONGEST_NOTES = 1500;
const CONSIDERED = 200;
/** Of the name's weight. */
const MOST = 0.8;
const NONE = "No releases were found in the library.";
const ONLY_RELATED = "The library has no release notes for this. Related passages:";

export const checkLibraryUpdates: Tool = defineTool({
  name: "check_library_updates",
  title: "Check library updates",
  description:
    "Releases and changes, newest first, with their versions and dates. Use it for “what is new in” and “latest version” questions. It knows only what the library holds, so a newer release may exist.",
  input: z.object({
    library: z.string().optional().describe("A library, tool or language, such as Kotlin; leave it out for all"),
    ...pagingInput(10, 50),
  }),
  output: listOutput,
  run({ library: name = "", ...paging }, shelves) {
    const bodyOf = (slug: string): string => shelves.catalog.document(slug)?.body ?? "";
    const series = versionIn(name) ?? "";
    const project = withoutVersion(name);
    const entries = project ? announcementsOf(project, shelves) : shelves.catalog.all().filter(isRelease);
    const releases = newestFirst(
      ofSeries(
        entries.flatMap((entry) => releasesIn(entry, bodyOf)),
        series,
      ),
    );
    if (releases.length) {
      return listing(
        mapPage(pageOf(paging, releases), (each) => withNotes(each, bodyOf(each.slug))),
        { none: NONE },
      );
    }
    const related = pageOf(paging, shelves.library.find(name, { limit: 20 }));
    const { data, markdown } = listing(
      mapPage(related, (match) => withPassages(match, LONGEST_NOTES)),
      { none: NONE },
    );
    return { data, markdown: related.items.length ? `${ONLY_RELATED}\n\n${markdown}` : markdown };
  },
});

function isRelease(entry: Listing): boolean {
  const { kind, title } = entry;
  if (kind === "issue") return false;
  return genreOf(entry) === "release" || CHANGELOG.test(title) || (!!versionIn(title) && ANNOUNCEMENT.test(title));
}

/** Releases that carry the name, or failing those, what is filed under releases and mentions it. */
function announcementsOf(name: string, { library }: Shelves): Listing[] {
  const found = library.find(name, { limit: CONSIDERED, only: isRelease, keepCopies: true });
  const fullest = Math.max(...found.map(({ coverage }) => coverage));
  const mentions = found.filter(({ coverage }) => coverage >= MOST * fullest);
  const named = mentions.filter(
    ({ naming, coverage, entry }) => naming >= MOST * coverage || entry.kind === "resource",
  );
  // Another project's changelog may mention it too, and those versions are not its own.
  const chosen = named.length ? named : mentions.filter(({ entry }) => genreOf(entry) === "release");
  return chosen.map(({ entry }) => entry);
}

/** "Kotlin 2.2" asks for 2.2.0 and 2.2.20. Where the library has none of those, all releases stay. */
function ofSeries(releases: Release[], series: string): Release[] {
  const within = releases.filter(({ version = "" }) => version === series || version.startsWith(`${series}.`));
  return series && within.length ? within : releases;
}

/** A changelog holds a release under each heading that names a version. */
function releasesIn(entry: Listing, bodyOf: (slug: string) => string): Release[] {
  const version = versionIn(entry.title);
  const body = !version && CHANGELOG.test(entry.title) ? bodyOf(entry.slug) : "";
  const parts: Release[] = [];
  for (const { heading, start, textStart, end } of sectionsOf(body)) {
    const named = versionIn(heading);
    if (!named || start < (parts.at(-1)?.span?.end ?? 0)) continue;
    const [firstLine = ""] = body
      .slice(textStart, Math.min(end, textStart + 200))
      .trim()
      .split("\n");
    const date = (dateWithin(heading.replace(named, "")) ?? dateLine(plainLine(firstLine)))?.date ?? null;
    parts.push({
      ...entry,
      title: `${entry.title}: ${heading}`,
      version: named,
      date,
      span: { start: textStart, end },
    });
  }
  return parts.length ? parts : [{ ...entry, title: withProject(entry), ...(version && { version }) }];
}

/** A repository's feed calls a release "v1.2.0", and only its link names the project. */
function withProject({ title, url }: Listing): string {
  const project = /\/\/.+\/([\w.][\w.-]*)\/(?:-\/)?(?:releases|tags)\//.exec(url ?? "")?.[1];
  return project && /^(?:version|release)?$/i.test(withoutVersion(title)) ? `${project} ${title}` : title;
}

/** A release without a date is placed by its version, among those that are titled like it. */
function newestFirst(releases: Release[]): Release[] {
  const lastDates = new Map<string, string>();
  return releases
    .toSorted((a, b) => compareVersions(a.version, b.version))
    .map((release) => {
      const series = release.title.replace(/\d.*/, "");
      const date = release.date ?? lastDates.get(series) ?? "";
      if (release.version) lastDates.set(series, date);
      return { release, date };
    })
    .sort((a, b) => b.date.localeCompare(a.date) || compareVersions(b.release.version, a.release.version))
    .map(({ release }) => release);
}

function withNotes({ span, ...item }: Release, body: string): Item {
  const text = opening(body, span ?? { start: 0, end: body.length }, LONGEST_NOTES);
  return { ...item, ...(span && { summary: clip(plainLine(text), 200) }), ...(text && { text }) };
}
