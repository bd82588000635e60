// Gradle's order of versions: https://docs.gradle.org/current/userguide/dependency_versions.html

/** `dev` is below any other word, and the rest are above. Other words are in alphabetical order. */
const RANKS = new Map(Object.entries({ dev: -1, rc: 1, snapshot: 2, final: 3, ga: 4, release: 5, sp: 6 }));

const PRE_RELEASE = /^(?:a|alpha|b|beta|cr|rc|m|milestone|dev|eap|pre|preview|canary|nightly|snapshot)$/i;

const partsOf = (version: string): string[] => version.match(/\d+|[^\d._+-]+/g) ?? [];
const isNumber = (part: string): boolean => /^\d/.test(part);

function compareParts(a: string, b: string): number {
  if (isNumber(a) && isNumber(b)) return Number(a) - Number(b);
  if (isNumber(a) || isNumber(b)) return isNumber(a) ? 1 : -1;
  const [rankA = 0, rankB = 0] = [RANKS.get(a.toLowerCase()), RANKS.get(b.toLowerCase())];
  return rankA || rankB ? rankA - rankB : Number(a > b) - Number(a < b);
}

/** Above zero if `a` is newer than `b`. An extra number makes a version newer, and an extra word makes it older. */
export function compareAsGradle(a: string, b: string): number {
  const [partsA, partsB] = [partsOf(a), partsOf(b)];
  for (let at = 0; at < Math.max(partsA.length, partsB.length); at++) {
    const [partA, partB] = [partsA[at], partsB[at]];
    if (partA === undefined) return isNumber(partB ?? "") ? -1 : 1;
    if (partB === undefined) return isNumber(partA) ? 1 : -1;
    const order = compareParts(partA, partB);
    if (order) return order;
  }
  return 0;
}

export const isPreRelease = (version: string): boolean => partsOf(version).some((part) => PRE_RELEASE.test(part));

/** People write `2.9` for `2.9.0` and `Beta1` for `beta1`, which Gradle would tell apart. */
const asPublished = (version: string): string =>
  version.toLowerCase().replace(/^\d+(?:\.\d+)*/, (numbers) => numbers.replace(/(?:\.0+)+$/, ""));

/** Whether a team that has `own` should hear of `released`. A pre-release is only for a team that is on one. */
export function isUpdate(released: string, own: string | undefined): boolean {
  if (isPreRelease(released) && !isPreRelease(own ?? "")) return false;
  if (!own) return true;
  // A team that asks for `2.8.+` gets every 2.8 without doing anything.
  if (own.endsWith("+") && released.startsWith(own.slice(0, -1))) return false;
  return compareAsGradle(asPublished(released), asPublished(own)) > 0;
}
