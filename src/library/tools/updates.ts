import { z } from "zod";
import { clip } from "../../common/text.ts";
import { plainLine } from "../search/markup.ts";
import { compareVersions, versionIn, withoutVersion } from "../versions.ts";
import { withPassages } from "./excerpts.ts";
import { listing, listOutput, type ResultItem } from "./items.ts";
import { opening } from "./outline.ts";
import { mapPage, pageOf, pagingInput } from "./paging.ts";
import { releaseNotesOf } from "./release-notes.ts";
import { type Release, releasesIn } from "./releases.ts";
import { defineTool, type LibraryTool } from "./tool.ts";

const LONGEST_NOTES = 1500;
const NONE = "No releases were found in the library.";
const ONLY_RELATED = "The library has no release notes for this. Related passages:";

export const checkLibraryUpdates: LibraryTool = defineTool({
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
    const entries = releaseNotesOf(project, shelves);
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

/** "Kotlin 2.2" asks for 2.2.0 and 2.2.20. If the library has none of those, all releases stay. */
function ofSeries(releases: Release[], series: string): Release[] {
  const within = releases.filter(({ version = "" }) => version === series || version.startsWith(`${series}.`));
  return series && within.length ? within : releases;
}

/**
 * Sorts by date.
 * A release without a date is placed by its version, among releases with a similar title or else of the same project.
 */
function newestFirst(releases: Release[]): Release[] {
  const lastDates = new Map<string, string>();
  const seen = new Set<string>();
  return releases
    .toSorted((a, b) => compareVersions(a.version, b.version))
    .map((release) => {
      const series = [release.title.replace(/\d.*/, ""), ...(release.project ? [`/${release.project}`] : [])];
      const date = release.date ?? series.map((name) => lastDates.get(name)).find(Boolean) ?? "";
      if (release.version) for (const name of series) lastDates.set(name, date);
      return { release, date };
    })
    .sort((a, b) => b.date.localeCompare(a.date) || compareVersions(b.release.version, a.release.version))
    .map(({ release }) => release)
    .filter(({ project, version, date }) => {
      // A project's site often repeats its changelog.
      const name = `${project} ${version} ${date}`;
      return !project || !version || !date || (!seen.has(name) && seen.add(name));
    });
}

function withNotes({ span, project: _, ...item }: Release, body: string): ResultItem {
  const text = opening(body, span ?? { start: 0, end: body.length }, LONGEST_NOTES);
  return { ...item, ...(span && { summary: clip(plainLine(text), 200) }), ...(text && { text }) };
}
