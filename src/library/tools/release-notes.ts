// Finds the entries about a project's releases: changelogs, release notes and announcements.
import { anyOf } from "../../common/patterns.ts";
import { wordsOf } from "../../words/terms.ts";
import type { Listing } from "../search/search.ts";
import { versionIn, withoutVersion } from "../versions.ts";
import { genreOf } from "./genres.ts";
import type { Shelves } from "./tool.ts";

export interface ReleaseNotes {
  entry: Listing;
  /** A changelog has a heading for each version. A `maybe` is a release only if it turns out to name a version. */
  form: "changelog" | "announcement" | "maybe";
  /** The version that its title or else its file's name gives. */
  version?: string;
  /**
   * The folders that may name its project: the nearest one, and then the folder or repository that the operator added.
   */
  projects: string[];
}

const CHANGELOG_TITLE = anyOf(
  "i",
  /\bchange ?log\b/, // Lantern changelog
  /\brelease notes\b/, // Release notes for 2.0
  /^(?:changes|history|releases)$/, // Changes
);
const ANNOUNCEMENT_TITLE = anyOf(
  "i",
  /\breleas|\bannounc|发布/, // Announcing Lantern 2.0
  /what.s new/, // What's new in 2.0
  /\bis (?:out|here|stable)\b|now available/, // Lantern 2.0 is out
  /^\W*(?:[\w-]+ ){0,3}v?\d+\.\d\S*$/, // Lantern 2.0.0-beta1
);
const HISTORY_TITLE = /\b(?:version|release|revision) history\b|^what.s new$/i;
/** A file or folder such as `CHANGELOG-2.x.md`, `release_notes` or `whatsnew`. */
const NOTES_NAME =
  /^(?:change[-_ ]?logs?|changes|history|news|releases|release[-_ ]?notes|whats[-_]?new)(?:$|[-_. ]v?\d|\.\w+$)/i;
const NO_PROJECT = anyOf(
  "i",
  /^(?:docs?|documentation|site|website|www|pages?|content|topics|guides?|about|src|source|blog|_?posts)$/, // docs
  /^(?:[a-z]{2}|[a-z]{2}[-_][a-z]{2})$/, // en, pt-br
  /^(?:latest|stable|current|next|main|master|blob|raw|-|v?\d[\d.x]*)$/, // 2.x
);
/** In a repository with several packages, these hold one folder for each. */
const PACKAGES = /^(?:packages|modules|crates|libs|plugins)$/;
const CONSIDERED = 200;
/** An entry must match at least this share of the name's weight. */
const MOST = 0.8;

/** The release notes of the named project, or of all projects if the name is empty. */
export function releaseNotesOf(name: string, { library, catalog }: Shelves): ReleaseNotes[] {
  const added = catalog.addedLocations();
  const all = catalog.allWithPaths().flatMap(({ entry, path }) => asReleaseNotes(entry, path, added) ?? []);
  if (!name) return all;
  const bySlug = new Map(all.map((notes) => [notes.entry.slug, notes]));
  const found = library.find(name, { limit: CONSIDERED, only: ({ slug }) => bySlug.has(slug), keepCopies: true });
  const fullest = Math.max(...found.map(({ coverage }) => coverage));
  const mentions = found.filter(({ coverage }) => coverage >= MOST * fullest);
  const notesOf = (matches: typeof found): ReleaseNotes[] =>
    matches.flatMap(({ entry }) => bySlug.get(entry.slug) ?? []);

  // The search handles typos and keywords. But its results are limited, and it misses a changelog that never names its
  // project, so titles and folders are checked too.
  const hasName = nameTest(name);
  const byName = all.filter(({ entry, projects }) => hasName(entry.title) || projects.some(hasName));
  // A list of one day's releases is left out if that day's release of this project was found by name.
  const days = new Set(byName.flatMap(({ entry }) => entry.date ?? []));
  const bySearch = mentions.filter(({ entry, naming, coverage }) => {
    if (namesItsProject(entry)) return false;
    const isRepeat = !versionIn(entry.title) && days.has(entry.date ?? "");
    return !isRepeat && (naming >= MOST * coverage || entry.kind === "resource");
  });
  const named = new Set([...byName, ...notesOf(bySearch)]);
  if (named.size) return [...named];
  const misspelt = mentions.filter(({ naming, coverage }) => naming >= MOST * coverage);
  // Another project's changelog may mention the name too, but lists that other project's versions.
  return notesOf(
    misspelt.length
      ? misspelt
      : mentions.filter(({ entry }) => genreOf(entry) === "release" || entry.kind === "resource"),
  );
}

/** "Paging 3.3.0" is a release of Paging, even if its notes mention Room. "v3.3.0" could be any project's. */
function namesItsProject({ title }: Listing): boolean {
  return /^(?!version|release)[a-z][\w.:-]* (?:[\w.:-]+ ){0,2}v?\d+\.\d\S*$/i.test(title);
}

function nameTest(name: string): (text: string) => boolean {
  const wanted = wordsOf(name);
  return (text) => {
    const terms = new Set(wordsOf(text).flatMap((word) => [word, ...word.parts].map(({ term }) => term)));
    const has = ({ term }: { term: string }): boolean => terms.has(term);
    return wanted.length > 0 && wanted.every((word) => has(word) || (word.parts.length > 0 && word.parts.every(has)));
  };
}

function asReleaseNotes(entry: Listing, path: string | null, added: string[]): ReleaseNotes | undefined {
  const { title } = entry;
  const folders = namesIn(path ?? "");
  const file = folders.pop() ?? "";
  const isFiledAsNotes = [file, ...folders.slice(-1)].some((name) => NOTES_NAME.test(name));
  const inTitle = versionIn(title);
  const isAnnouncement = genreOf(entry) === "release" || (inTitle && ANNOUNCEMENT_TITLE.test(title));
  const isPossible = isFiledAsNotes || HISTORY_TITLE.test(withoutVersion(title));
  const form = CHANGELOG_TITLE.test(title) ? "changelog" : isAnnouncement ? "announcement" : isPossible && "maybe";
  if (!form) return undefined;
  // A blog may announce any project's release, so only notes take their project from their folder.
  const roots = added.filter((root) => root !== path && path?.startsWith(root)).map(namesIn);
  const projects = form === "changelog" || isPossible ? [folders, ...roots].flatMap(projectsOf) : [];
  return {
    entry,
    form,
    projects,
    version: inTitle ?? (isFiledAsNotes ? versionIn(file.replace(/^\D+/, "")) : undefined),
  };
}

/** For a repository, this also drops `.git#HEAD:`. */
function namesIn(location: string): string[] {
  return location
    .replace(/\?.*/, "")
    .replace(/(?:\.git)?#[^:]*:/, "/")
    .split(/[\\/]/)
    .filter(Boolean);
}

function projectsOf(folders: string[]): string[] {
  const [nearest, parent = "", ...further] = folders
    .filter((name) => !NO_PROJECT.test(name) && !NOTES_NAME.test(name))
    .reverse();
  return nearest ? [nearest, ...(PACKAGES.test(parent) ? further.slice(0, 1) : [])] : [];
}
