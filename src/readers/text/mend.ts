// UTF-8 that went through a one-byte code page can lose all but the first byte of each curly quote and dash, which then
// shows as β or â. Its position in the word shows which mark it was.

const CONTRACTION = /(?<=[A-Za-z])[βâ](?=(?:s|t|d|m|ll|re|ve)\b)/g;
/** Proof of that damage: no French or Greek word looks like these. */
const PROOF =
  /\b(?:(?:you|we|they)[βâ](?:ll|re|ve)|(?:it|that|let|what)[βâ]s|(?:don|can|isn|doesn)[βâ]t)\b|[a-z]{3}βs\b/i;

export function mendPunctuation(text: string): string {
  const mark = PROOF.exec(text)?.[0].match(/[βâ]/)?.[0];
  if (!mark) return text;
  return text
    .replace(CONTRACTION, "’")
    .replace(new RegExp(`(?<=^|[ (])${mark}(?=\\w)([^${mark}\\n]{0,200}[^${mark}\\s])${mark}(?!\\w)`, "gm"), "“$1”")
    .replace(new RegExp(`(?<= )${mark}(?=\\d\\d\\b)|(?<=[a-z]s)${mark}(?= )`, "g"), "’")
    .replace(new RegExp(`(?<=^| )${mark}(?= \\w)`, "gm"), "—");
}
