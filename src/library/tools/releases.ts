// Splits release notes into their releases.
import { dateLine, dateWithin } from "../../readers/dates.ts";
import { plainLine } from "../search/markup.ts";
import type { TextStretch } from "../search/passages.ts";
import type { Listing } from "../search/search.ts";
import { compareVersions, versionIn, withoutVersion } from "../versions.ts";
import type { ResultItem } from "./items.ts";
import { sectionsOf } from "./outline.ts";
import type { ReleaseNotes } from "./release-notes.ts";

export interface Release extends ResultItem {
  /** Where its notes are in a changelog. */
  span?: TextStretch;
  /** The folder that names its project. */
  project?: string;
}

/** The version comes first, after one word at most: "2.0.1 (2026-03-01)" or "Lantern 2.0.1", not "Moving from 1.9". */
const OPENS_WITH_VERSION = /^\W*(?:[\w.-]+ )?(?:version )?v?\d+\.\d/i;

export function releasesIn(notes: ReleaseNotes, bodyOf: (slug: string) => string): Release[] {
  const { entry, form, version, projects } = notes;
  const common = { ...entry, project: projects[0] };
  const whole = { ...common, title: withProject(entry), ...(version && { version }) };
  const parts: Release[] = [];
  const body = form === "announcement" && !projects.length ? "" : bodyOf(entry.slug);
  for (const { heading, start, textStart, end } of sectionsOf(body)) {
    const named = versionIn(heading);
    if (!named || start < (parts.at(-1)?.span?.end ?? 0)) continue;
    if ((version || form !== "changelog") && !OPENS_WITH_VERSION.test(heading)) continue;
    // The notes of one version may hold its previews and patches. Any other version in them is some other project's.
    if (version && Number.parseInt(named, 10) !== Number.parseInt(version, 10)) continue;
    const [firstLine = ""] = body
      .slice(textStart, Math.min(end, textStart + 200))
      .trim()
      .split("\n");
    const date = (dateWithin(heading.replace(named, "")) ?? dateLine(plainLine(firstLine)))?.date ?? null;
    parts.push({
      ...common,
      title: `${entry.title}: ${heading}`,
      version: named,
      date,
      span: { start: textStart, end },
    });
  }
  if (!parts.length) return form === "maybe" && !version ? [] : [whole];
  // If the headings name only later patches, the rest of the page is about the version in the title.
  const hasOnlyPatches = version && parts.every((part) => compareVersions(part.version, version) > 0);
  return hasOnlyPatches ? [...parts, whole] : parts;
}

/** A repository's feed calls a release "v1.2.0", and only its link names the project. */
function withProject({ title, url }: Listing): string {
  const project = /\/\/.+\/([\w.][\w.-]*)\/(?:-\/)?(?:releases|tags)\//.exec(url ?? "")?.[1];
  return project && /^(?:version|release)?$/i.test(withoutVersion(title)) ? `${project} ${title}` : title;
}
