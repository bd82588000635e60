// Folds Gradle's artifacts and plugins into the names that people write.
import { clip } from "../common/text.ts";
import { keyOf, nameFrom } from "./spelling.ts";
import type { Dependency, Stack } from "./stack.ts";
import { compareAsGradle } from "./versions.ts";

export interface Artifact {
  /** For a plugin, its id. */
  group: string;
  /** Unset for a plugin. */
  name?: string;
  version?: string;
  /** What the catalog calls its version, or else the artifact. */
  alias?: string;
}

/** Where no rule gives the name that people use. Matched against `group:name`, or a plugin's id. */
const EXCEPTIONS: [RegExp, string][] = [
  [/^com\.android\.(?:tools\.build:|(?!tools)[\w.-]+$)/, "Android Gradle Plugin"],
  [/^com\.android\.tools\.lint:/, "Android Lint"],
  [/^com\.google\.android\.material:/, "Material Components"],
  [/^com\.google\.dagger[:.]hilt/, "Hilt"],
  [/^androidx\.hilt\b/, "AndroidX Hilt"],
  [/^androidx\.work\b/, "WorkManager"],
  [/^androidx\.window\b/, "WindowManager"],
  [/^androidx\.camera\b/, "CameraX"],
  [/^org\.jetbrains\.compose\b(?!\.hot)/, "Compose Multiplatform"],
  [/^org\.jetbrains\.kotlin[:.]/, "Kotlin"],
  [/^org\.junit\b/, "JUnit"],
];

/** Words that tell the artifacts of one library apart, or that say nothing of it. */
const FILLER = new Set(
  `android annotations api bom code common compiler core devtools ext gms gradle java jvm kmp kotlinx kt ktx lib libraries library
  multiplatform plugin runtime test testing tools`.split(/\s+/),
);

const LONGEST_NAME = 60;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
/** `okhttp3` and `retrofit2` carry a major version. */
const unnumbered = (word: string): string => word.replace(/(?<=\p{L}{4})(?<!material)\d$/u, "");
const telling = (words: string[]): string[] => words.filter((word) => !FILLER.has(word));

function libraryOf({ group, name, alias = "" }: Artifact): string {
  const exception = EXCEPTIONS.find(([pattern]) => pattern.test(name ? `${group}:${name}` : group));
  if (exception) return exception[1];

  // AndroidX has a group for each library: androidx.compose.ui is Compose UI, and androidx.test.espresso is Espresso.
  const [, androidx] = group.match(/\bandroidx\.(?:test\.(?!ext))?(.+)/) ?? [];
  if (androidx) return nameFrom(wordsOf(androidx).slice(0, name ? undefined : 1));

  const inName = wordsOf(name ?? "").map(unnumbered);
  if (inName[0] === "kotlinx" && inName[1]) return `kotlinx.${inName[1]}`;

  // The name, as far as the group repeats it: io.ktor:ktor-client-core is Ktor.
  const inGroup = telling(wordsOf(group).map(unnumbered)).slice(group.includes(".") ? 1 : 0);
  const repeated = inName.findLastIndex((word) => inGroup.includes(word));
  const start = inName.slice(0, repeated + 1);
  if (start.length && start.length <= 2) return nameFrom(telling(start));

  // What follows the owner's domain: com.squareup.okhttp3:logging-interceptor is OkHttp.
  const project = telling(wordsOf(group.replace(/^[^.]+\.(?:git(?:hub|lab)\.)?[^.]+/, "")).map(unnumbered));
  if (project.length) return nameFrom(project);

  // The group is only an owner, so the name says it: com.github.skydoves:landscapist-glide, as `landscapist`.
  // A last word `compose` names a variant: com.airbnb.android:lottie-compose is Lottie.
  const own = name ? telling(inName.length > 1 && inName.at(-1) === "compose" ? inName.slice(0, -1) : inName) : inGroup;
  const aliased = own.slice(0, own.findLastIndex((word) => alias.toLowerCase().includes(word)) + 1);
  const whole = wordsOf(`${group} ${name ?? ""}`).slice(1);
  return nameFrom([aliased, own, inGroup, whole].find((words) => words.length) ?? ["unnamed"]);
}

/** The plugin com.google.firebase.crashlytics belongs to Firebase, if the catalog has that library. */
function ownerOfPlugin({ group: id, name }: Artifact, artifacts: Artifact[]): string | undefined {
  if (name || EXCEPTIONS.some(([pattern]) => pattern.test(id))) return undefined;
  const candidates = artifacts.filter((each) => each.name && id.startsWith(`${each.group}.`)).map(libraryOf);
  return candidates.find((library) => id.split(".").includes(keyOf(library)));
}

/** What else a team with this artifact uses, though its catalog does not list it. */
function impliedBy({ group }: Artifact): string[] {
  if (group === "org.jetbrains.kotlin.multiplatform") return ["Kotlin Multiplatform"];
  // On Android, each part of Compose Multiplatform is the AndroidX library of that name, with another version.
  const [, part] = group.match(/^org\.jetbrains\.compose\.(animation|foundation|material3?|runtime|ui)$/) ?? [];
  if (part) return ["Compose", nameFrom(["compose", part])];
  return /^(?:androidx|org\.jetbrains)\.compose\b/.test(group) ? ["Compose"] : [];
}

/** What an artifact's name adds to its library's: `splashscreen` for core-splashscreen. */
function addedWords({ group, name }: Artifact, library: string): string[] {
  const words = wordsOf(name ?? group.split(".").at(-1) ?? "");
  const added = words.filter((word) => !keyOf(library).includes(unnumbered(word)) && !(name && group.includes(word)));
  const isPlugin = !name || words.includes("plugin") || words.includes("gradle");
  return [...telling(added), ...(isPlugin ? ["plugin"] : [])];
}

/** A BOM with a date for a version, as Compose has, says nothing of the versions of the libraries in it. */
const isDatedBom = ({ name = "", version = "" }: Artifact): boolean =>
  /\bbom\b/.test(name) && /^20\d\d\./.test(version);

/** The library's version is that of its plainest artifact. One with another version is a library of its own. */
function dependenciesOf(library: string, artifacts: Artifact[]): Dependency[] {
  const members = artifacts
    .filter((artifact) => !isDatedBom(artifact))
    .map((artifact) => ({ version: artifact.version, added: addedWords(artifact, library) }));
  const uses = (version?: string) => members.filter((each) => each.version === version).length;
  const plainness = ({ added, version }: (typeof members)[number]) => (added.length ? 0 : version ? 2 : 1);
  const [main, ...others] = members.sort(
    (a, b) =>
      plainness(b) - plainness(a) ||
      uses(b.version) - uses(a.version) ||
      compareAsGradle(b.version ?? "", a.version ?? ""),
  );
  return [
    { name: library, version: main?.version },
    ...artifacts.filter(isDatedBom).map(({ version }) => ({ name: `${library} BOM`, version })),
    ...others
      .filter(({ version, added }) => added.length && version && version !== main?.version)
      .map(({ version, added }) => ({ name: `${library} ${nameFrom(added)}`, version })),
  ];
}

/** One entry for each name, in alphabetical order. Of two entries with one name, the first with a version stays. */
export function tidied(dependencies: Dependency[]): Stack {
  const byKey = new Map<string, Dependency>();
  for (const { name: whole, version } of dependencies) {
    const name = clip(whole, LONGEST_NAME);
    if (!byKey.get(keyOf(name))?.version) byKey.set(keyOf(name), version ? { name, version } : { name });
  }
  return [...byKey.values()].sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export function fold(artifacts: Artifact[]): Stack {
  const libraries = new Map<string, Artifact[]>();
  for (const artifact of artifacts) {
    const library = ownerOfPlugin(artifact, artifacts) ?? libraryOf(artifact);
    libraries.set(library, [...(libraries.get(library) ?? []), artifact]);
  }
  for (const topic of artifacts.flatMap(impliedBy)) if (!libraries.has(topic)) libraries.set(topic, []);
  return tidied([...libraries].flatMap(([library, own]) => dependenciesOf(library, own)));
}
