// Documentation tools publish each version of a page under the same path, except for one folder that names the version.
import { compareVersions } from "../versions.ts";

export interface PageVersion {
  /** The location without the version's folder. All versions of a page share it. */
  page: string;
  /** Such as `1.2`, `latest` or `next`. It is empty for the page that has no version folder. */
  version: string;
}

/** The current version's names, most current first. On Read the Docs, `latest` is not released yet and `stable` is. */
const CURRENT_NAMES = ["", "stable", "current", "latest"];
const PREVIEW_NAMES = ["next", "dev", "devel", "main", "master", "nightly", "snapshot", "unreleased", "canary"];
/** Such as `version-` (Docusaurus) or `lantern-`. */
const NAME = "(?:(?<name>[a-z][a-z_-]*?)[-_ ])??";
/** Such as `1.2`, `2023.1` (Writerside), `3.x`, `v2` or `version-2`. A number alone may be a year or a chapter. */
const NUMBER = String.raw`(?:v|version[-_]?|(?=\d+\.[\dx]))(?<number>\d+(?:\.\d+){0,3})(?:\.x){0,2}`;
/** Such as `-beta.1` or `rc2`. */
const STAGE = String.raw`(?<stage>[-.]?(?:alpha|beta|rc|dev|preview|snapshot|m)[-.]?\d*)?`;
const VERSION_FOLDER = new RegExp(`^${NAME}${NUMBER}${STAGE}$`, "i");
/** Under these, each version's folder holds a different document. */
const ONE_PAGE_FOR_EACH_VERSION = /releases?$|release.?notes|change.?logs?|what.?s.?new|^news$|^blog$|migrat|upgrad/i;

/** One candidate for each folder in the location that may name a version. */
export function pageVersionsOf(location: string): PageVersion[] {
  // The separators are kept, at the odd positions. In a repository, the ref is between `#` and `:`.
  const pieces = location.split(/([\\/]|#(?=[^:]*:)|(?<=#[^:/]*):)/);
  return pieces.slice(0, -1).flatMap((folder, index) => {
    const { name = "", number = "", stage = "" } = VERSION_FOLDER.exec(folder)?.groups ?? {};
    const alias = folder.toLowerCase();
    const version = folder && (isCurrentName(alias) || isPreviewName(alias)) ? alias : number + stage;
    const isHost = pieces[index - 2] === "" && index > 2;
    if (!version || isHost || [name, pieces[index - 2] ?? ""].some((each) => ONE_PAGE_FOR_EACH_VERSION.test(each)))
      return [];
    // Docusaurus keeps the old versions of docs/ in versioned_docs/, and those of api/ in api_versioned_docs/.
    const before = pieces
      .slice(0, index)
      .join("")
      .replace(/(?:_versioned_docs|versioned_(docs))(.)$/, "$1$2");
    const inPlace = pieces[index - 1] === "#" ? "HEAD:" : name && name + pieces[index + 1];
    return [{ page: before + inPlace + pieces.slice(index + 2).join(""), version }];
  });
}

export function isCurrentName(version: string): boolean {
  return CURRENT_NAMES.includes(version);
}

export function isPreviewName(version: string): boolean {
  return PREVIEW_NAMES.includes(version);
}

/** Sorts the most current first: the current names, then releases from the highest, then pre-releases and previews. */
export function byCurrency(a: string, b: string): number {
  const rank = (version: string): number =>
    isCurrentName(version)
      ? CURRENT_NAMES.indexOf(version)
      : isPreviewName(version)
        ? 12
        : /[a-z]/i.test(version)
          ? 11
          : 10;
  return rank(a) - rank(b) || compareVersions(b, a);
}
