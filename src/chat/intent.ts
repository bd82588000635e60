// Guesses from a message's words, with no model, whether it is a question, thanks or a key.

const QUESTION_WORDS =
  /^(?:(?:hi|hey|hello)\b[^,!.\n]{0,20}[,!.]\s*)?(?:how|what|why|when|where|which|is there|are there|does|do (?:i|we|you)|can|should|(?:has |does )?any(?:one|body))\b/i;

export function looksLikeQuestion(text: string): boolean {
  // A question mark in code, in a URL or in Kotlin's `?.` does not make a question.
  const prose = text.replace(/```.*?```|`[^`]*`|https?:\S+/gs, "");
  return prose.length >= 8 && (/\?(?![.:])|[？؟¿]/.test(prose) || QUESTION_WORDS.test(prose));
}

/** A mention with no words of its own, such as "?" or "^". It refers to another message. */
export const isBare = (text: string): boolean => /^(?:help)?[\s\p{P}\p{S}\p{M}]*$/iu.test(text);

const THANKS = "thanks thank thx ty cheers danke merci gracias obrigado 谢谢 ありがとう 감사합니다".split(" ");
const COURTESIES = new Set([
  ...THANKS,
  ...`ok okay k kk cool great nice perfect awesome excellent good got it you so much a lot very many dove that works
  worked helps helped makes sense lol haha np fixed solved sounds all clear understood nvm`.split(/\s+/),
]);
/** These count only as whole phrases, because a single word such as "help" may be a complaint or a request. */
const COURTEOUS_PHRASES = /:[\w+-]{1,40}:|\+1\b|\b(?:never mind|for (?:the|your) help|did the trick|found it)\b/g;

const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .replace(COURTEOUS_PHRASES, "")
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** "Thanks!" or an emoji needs no answer. */
export function isCourtesy(text: string): boolean {
  return !/[?？]/.test(text) && wordsOf(text).every((word) => COURTESIES.has(word));
}

/** Real thanks. Unlike "ok", it can't be the reply to something that Dove asked. */
export function isThanks(text: string): boolean {
  return isCourtesy(text) && wordsOf(text).some((word) => THANKS.includes(word));
}

const LONG_WORD = String.raw`\W{1,4}(?:bearer\s+)?([\w.~+/=-]{12,200})`;
const AFTER_COMMAND = new RegExp(String.raw`/dove\s+link${LONG_WORD}`, "i");
const AFTER_BARE_LINK = new RegExp(String.raw`^(?:@\S+\s+|dove\s+)?/?link${LONG_WORD}\W{0,5}$`, "i");

/**
 * Whether the text looks like `/dove link KEY`.
 * People send that as a message, because Slack's threads have no commands and Discord's `link` takes no option.
 */
export function holdsKey(text: string): boolean {
  if (/[\d_]|\w{24}/.test(AFTER_COMMAND.exec(text)?.[1] ?? "")) return true;
  // "link" may also be followed by a library's name, which has few digits outside a dotted version.
  const word = AFTER_BARE_LINK.exec(text)?.[1] ?? "";
  return word.replace(/\d+(?:\.\d+)+|\D/g, "").length > 3;
}
