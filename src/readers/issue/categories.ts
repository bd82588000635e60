// Maps section headings to the category names that people browse by.
import { clip, oneLine } from "../../common/text.ts";

const CATEGORIES: [string, RegExp][] = [
  ["deep-dives", /^(dove letter( exclusive)?|exclusive|original) articles?$|^deep dives?$/],
  ["articles", /^(articles?|references?|blog posts?|文章)$/],
  ["talks", /^(conferences?|conference talks?|speaking|talks?|videos?|presentations?|视频)$/],
  ["releases", /^((new |library )?releases?|release notes|open source|版本和候选版本|版本发布)$/],
  ["aosp", /^aosp( changes| updates)?$/],
  ["tips", /^((code|coding|quick) )?tips?( with code)?$/],
  ["interviews", /^((android|kotlin|technical|tech) )?interviews?( questions?| prep| preparation)?$/],
  ["discussions", /^((community|architecture|technical) )?discussions?$/],
  ["jobs", /^(jobs?( postings?| openings?| board| opportunities)?|hiring|招聘)$/],
];

/** An emoji, or what is left of one after a wrong code page: its first byte as π, ð, β or â, or question marks. */
export const ORNAMENT =
  /^(?:(?:[\p{Extended_Pictographic}\p{RI}][\p{M}\p{Emoji_Modifier}\u200d]*){1,4} ?|(?:[πð][^ -~]{0,8}|[βâ][^ -~βâ]{1,6}|\?{1,4})(?: [οï][^ -~]{1,2})? |:[a-z_]{2,30}: )/u;

/**
 * Whether a heading starts with an emoji. Ticks, crosses and pointers don't count: they start a remark, not a section.
 */
export function isOrnamentedHeading(text: string): boolean {
  return ORNAMENT.test(text) && !/^[✅❌✔✖⚠👉]/u.test(text);
}

/** A heading without its emoji, number and colon, and without the stars of a plain e-mail. */
export function sectionName(heading: string): string {
  const name = oneLine(heading.slice(0, 400)).replace(ORNAMENT, "");
  return clip(
    name.replace(/^\*+ |^\d\d?[.)、] ?(?=\D)|[:：]$|(?:[ \p{Extended_Pictographic}]|\ufe0f)+$/gu, "").trim() || name,
    80,
  );
}

export function knownCategory(heading: string): string | undefined {
  const parts = sectionName(heading)
    .toLowerCase()
    .replace(/[-_]/g, " ")
    .split(/ ?[&,/+] ?| and /);
  return parts.map((part) => CATEGORIES.find(([, names]) => names.test(part))?.[0]).find(Boolean);
}

/** `headings` are outermost first. Returns the innermost known category, or else the innermost heading's own name. */
export function categoryOf(headings: string[]): string | null {
  return headings.map(knownCategory).findLast(Boolean) ?? (sectionName(headings.at(-1) ?? "") || null);
}
