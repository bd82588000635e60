// Text that is not UTF-8: it is read in the encoding that it declares, or else Dove guesses one and warns.
import { analyse } from "chardet";
import iconv from "iconv-lite";

export interface Decoded {
  text: string;
  warnings: string[];
}

const UTF8_CHARACTER =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|(?<stray>[\x80-\xff])/g;
const SAMPLE_LENGTH = 32_768;

/** The most common come first, because the first one wins a tie. */
const LATIN_PAGES = [
  "windows-1252",
  "windows-1250",
  "iso-8859-2",
  "windows-1254",
  "macintosh",
  "cp850",
  "windows-1257",
];
const ALPHABETS = [
  "àâæçéèêëîïôœùûü",
  "äöüßé",
  "áéíñóúü",
  "áàâãçéêíóôõú",
  "àèéìòù",
  "åäöæøé",
  "áðéíóúýþæö",
  "ąćęłńóśźż",
  "áčďéěíňóřšťúůýž",
  "áäčďéíľĺňóôŕšťúýž",
  "áéíóöőúüű",
  "čćđšž",
  "ăâîşţ",
  "çğıİöşüâ",
  "ąčęėįšųūž",
  "āčēģīķļņšūž",
];
const OTHER_PAGES = /^(shift_jis|euc-|gb|big5|koi8|windows-125[1356]|iso-8859-[5-8]$)/i;

export function decodeWith(buffer: Buffer, encoding: string): string {
  return iconv.decode(buffer, encoding);
}

export function decodeLegacy(buffer: Buffer, declared: string[]): Decoded {
  const raw = buffer.toString("latin1");
  const sample = sampleOf(raw);
  if (raw.startsWith("\xef\xbb\xbf") || isMostlyUtf8(sample)) {
    const warning = "It is UTF-8 with stray bytes, which were read as windows-1252. Save it again as UTF-8.";
    return { text: mendUtf8(raw), warnings: [warning] };
  }
  const stated = declared.map(standardName).find((name) => !/^utf/i.test(name) && iconv.encodingExists(name));
  if (stated) return { text: decodeWith(buffer, stated), warnings: [] };
  const guess = guessPage(sample);
  const warning = `It is not UTF-8, and was read as ${guess}. If its letters look wrong, save it as UTF-8.`;
  return { text: decodeWith(buffer, guess), warnings: [warning] };
}

/** Labels are read as browsers read them: "Latin-1" and "ASCII" mean windows-1252. */
function standardName(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return label;
  }
}

/** Only the lines with a byte above 127 differ between code pages. */
function sampleOf(raw: string): string {
  const start = Math.max(0, raw.search(/[\x80-\xff]/) - 100);
  const lines = raw.slice(start, start + 32 * SAMPLE_LENGTH).split(/[\r\n]/);
  return lines
    .filter((line) => /[\x80-\xff]/.test(line))
    .join("\n")
    .slice(0, SAMPLE_LENGTH);
}

function isMostlyUtf8(sample: string): boolean {
  const characters = [...sample.matchAll(UTF8_CHARACTER)];
  return characters.filter((match) => match.groups?.stray).length <= characters.length / 4;
}

function mendUtf8(raw: string): string {
  const upperHalf = decodeWith(Buffer.from(Array.from({ length: 128 }, (_, index) => 128 + index)), "windows-1252");
  return raw.replace(UTF8_CHARACTER, (bytes, stray?: string) =>
    stray ? upperHalf.charAt(stray.charCodeAt(0) - 128) : Buffer.from(bytes, "latin1").toString(),
  );
}

function guessPage(sample: string): string {
  const bytes = Buffer.from(sample, "latin1");
  const high = count(sample, /[\x80-\xff]/g);
  // In Latin text, high bytes are single accents among ASCII letters. In other scripts they fill whole words.
  const amongLetters = count(sample, /(?<=[a-z]{2})[\x80-\xff]|[\x80-\xff](?=[a-z]{2})/gi);
  const inRuns = count(sample, /(?<=[\x80-\xff])[\x80-\xff]/g);
  if (inRuns > amongLetters && inRuns > high / 4) {
    const words = Buffer.from(sample.replace(/(?<![\x80-\xff])[ -~]{4,}/g, " "), "latin1");
    // Nearly any bytes are valid as half-width katakana, which real Japanese seldom has.
    const fits = (name: string): boolean => count(decodeWith(bytes, name), /[\ufffd\uff61-\uff9f]/g) <= high / 50;
    const other = analyse(words).find(({ name }) => OTHER_PAGES.test(name) && fits(name));
    if (other) return standardName(other.name);
  }
  // chardet needs far more text than a short note has to tell the Latin pages apart.
  const scores = LATIN_PAGES.map((page) => plausibility(decodeWith(bytes, page)));
  return LATIN_PAGES[scores.indexOf(Math.max(...scores))] ?? "windows-1252";
}

/** How many of the characters beyond ASCII are letters of one language, or signs in their usual places. */
function plausibility(text: string): number {
  const signs = count(text, /(?<!\p{L})[“‘„«¿¡€£©§•]|[”»…°®™](?!\p{L})|(?<=\p{L})’|(?<= )[–—](?= )|\u00a0/gu);
  const letters = text.match(/(?<=\p{L})(?![ -~])\p{Ll}|(?<!\p{Ll})(?![ -~])\p{L}(?=\p{L})|(?<= )[àèé](?= )/gu) ?? [];
  const spelled = ALPHABETS.map(
    (alphabet) =>
      letters.filter((letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase())).length,
  );
  return signs + Math.max(...spelled);
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
