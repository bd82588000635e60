const REGION = /^(?:africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific|etc|us|canada)\//i;

// Most of these abbreviations mean several zones, or only a zone's summer or winter time.
const ABBREVIATION =
  /^(?:[ecmp][sd]?t|a[cew][sd]t|ak[sd]t|[cew]es?t|[abghijk]st|nz[sd]t|sast|sgt|hkt|msk|brt|wib|(?:utc|gmt)?[+-]\d[\d:]*|utc|gmt)$/i;

/** These are ordinary words too, or too short to be recognised as a zone. */
const LOOSE_NAME = /^(?:[cew]at|pkt|pht|ict|myt|npt|trt|eastern|central|mountain|pacific|[a-z]{4,}\/[a-z_]{4,})$/i;

/** Node lists these under their older names. */
const RENAMED = ["Asia/Kolkata", "Asia/Kathmandu", "Asia/Yangon", "Asia/Ho_Chi_Minh", "Europe/Kyiv"];

let known: string[] | undefined;

export function allZones(): string[] {
  known ??= [...new Set(["UTC", ...RENAMED, ...Intl.supportedValuesOf("timeZone")])];
  return known;
}

/** The IANA zone that a name stands for, in any letter case. A city alone is enough. */
export function zoneNamed(name: string): string | undefined {
  const wanted = name.trim().replaceAll(" ", "_").toLowerCase();
  if (wanted === "gmt") return "UTC";
  const listed = allZones().find((zone) => `/${zone.toLowerCase()}`.endsWith(`/${wanted}`));
  if (listed || !REGION.test(wanted)) return listed;
  try {
    return new Intl.DateTimeFormat("en", { timeZone: wanted }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export const hasRegion = (word: string): boolean => REGION.test(word);

/** Makes one word of a name such as "New York". */
export function withCitiesJoined(text: string): string {
  return text.replace(/(?<![\w/])([\w/]+) (?=(\w+))/g, (all, word, next) =>
    zoneNamed(`${word}_${next}`) ? `${word}_` : all,
  );
}

/** A city alone counts only after a time, since Phoenix and Jersey are also topics. */
export function looksLikeZone(word: string, afterTime: boolean): boolean {
  if (REGION.test(word) || ABBREVIATION.test(word)) return true;
  return afterTime && (zoneNamed(word) !== undefined || LOOSE_NAME.test(word));
}
