// Reads a stack that was typed, as in `room 2.8.3, coil, okhttp`.
import { PlainError } from "../common/errors.ts";
import { anyOf, inOrder } from "../common/patterns.ts";
import { clip, oneLine } from "../common/text.ts";
import { literal } from "../markdown/parse.ts";
import { type Artifact, fold, tidied } from "./artifacts.ts";
import { keyOf, MOST_WORDS_IN_A_NAME, nameFrom } from "./spelling.ts";
import type { Dependency, Stack } from "./stack.ts";
import { plainVersion } from "./version-catalog.ts";

const SEPARATOR = anyOf(
  "iu",
  /[,;，、\n]|\sand\s/, // room, coil and okhttp
  /(?<=\d\.\d[\w.+-]*)\s+(?=\p{L}{2})(?!alpha|beta|rc)/u, // room 2.8.3 coil 3.1.0
);
/** In "navigation 3" the number is a part of the name. In "coil 3" it is a version. */
const NAME_AND_MAJOR = /^(?!(?:navigation|nav|media|viewpager|emoji) )(?!.*material )(.+) v?(\d{1,2})$/i;
const COORDINATES = /^([\w-]+(?:\.[\w-]+)+|junit):([a-z][\w.-]*)(?::(\S+))?$/i;
const NAME_AND_VERSION = inOrder(
  "iu",
  /^(\p{L}[\p{L}\p{N} ._+#-]{0,39}?)/u, // compose material3
  /(?:[\s:=@]+(?:version |v)?(\d+\.[\w.+-]{1,30}(?: (?:alpha|beta|rc) ?\d*)?))?$/, // 1.4.0-beta01
);

function dependencyIn(entry: string): Dependency {
  const [, name, version] = entry.match(NAME_AND_MAJOR) ?? entry.match(NAME_AND_VERSION) ?? [];
  const words = name?.split(" ") ?? [];
  // Refused text is quoted only in part, because it may be a key that was pasted in the wrong place.
  if (
    !name ||
    !NAME_AND_VERSION.test(name) ||
    words.length > MOST_WORDS_IN_A_NAME ||
    words.some((word) => word.length > 30)
  ) {
    throw new PlainError(
      `"${literal(clip(entry, 15))}" is not a library's name. Put commas between them: \`room 2.8.3, coil, okhttp\`.`,
    );
  }
  const isSpelled = name !== name.toLowerCase() || name.includes(".");
  return { name: isSpelled ? name : nameFrom(words), version: version?.replace(" ", "-").replace(" ", "") };
}

/** Any part of Compose means that the team reads about Compose. A date as its version is that of its BOM. */
function withCompose({ name, version }: Dependency): Dependency[] {
  if (!/^compose(?:$|animation|bom|foundation|material|multiplatform|runtime|ui)/.test(keyOf(name)))
    return [{ name, version }];
  return [{ name: /^20\d\d\./.test(version ?? "") ? "Compose BOM" : name, version }, { name: "Compose" }];
}

export function readTypedStack(text: string): Stack {
  const artifacts: Artifact[] = [];
  const named: Dependency[] = [];
  for (const each of text.replace(/[`"'()]/g, " ").split(SEPARATOR)) {
    const entry = oneLine(each).replace(/^(?:[-*•]|and) |\.$/g, "");
    const [, group, name, version] = entry.match(COORDINATES) ?? [];
    if (group) artifacts.push({ group, name, version: plainVersion(version) });
    else if (entry) named.push(dependencyIn(entry));
  }
  return tidied([...named.flatMap(withCompose), ...fold(artifacts)]);
}
