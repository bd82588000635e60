// Logs and build files often hold keys. What looks like one is blanked before the text leaves this process.
import { anyOf, inOrder } from "../common/patterns.ts";

const BLANK = "[secret]";

/** Keys that are recognised by their format. */
const KEYS = anyOf(
  "gm",
  /-----BEGIN [A-Z ]*PRIVATE KEY-----(?:[\s\S]{0,10000}?-----END [A-Z ]*PRIVATE KEY-----|[\s\w+/=\\]*)/,
  /\b(?:xox[a-z](?:\.xox[a-z])?|xapp|sk|glpat)-[\w-]{16,}/, // Slack, Anthropic, OpenAI, GitLab
  /\b(?:gh[pousr]|github_pat|[sr]k_live|npm|dl)_(?=\w*\d)\w{16,}/, // GitHub, Stripe, npm, Dove Letter
  /\bAIza[\w-]{30,}|\bya29\.[\w.-]{20,}|\b(?:AKIA|ASIA)[A-Z\d]{16}\b/, // Google, AWS
  /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/, // a JSON web token
  /(?<![\w-])[MNO][\w-]{23,27}\.[\w-]{6}\.[\w-]{27,}/, // Discord
  /(?<=\b(?:Bearer|Basic) )(?=[A-Za-z]*[\d=_.+/-]|\w{24})[\w.~+/=-]{12,}/,
  /(?<=hooks\.slack\.com\/)[\w/-]{20,}|(?<=\/webhooks\/\d{1,20}\/)[\w-]{20,}/,
  /(?<=:\/\/[^\s/:@]{1,100}:)[^\s/@]{1,200}(?=@)/, // https://name:password@host
  /(?<=^.{0,120}\b(?:Set-)?Cookie: )(?=[^=\s]+=).+/,
);

const SECRET_NAME =
  /(?:passw(?:or)?d|passphrase|secret|token|(?:api|access|private|secret|auth|signing)[_.-]?key)["']?/;
/** Keys that are recognised by the name before them. Code such as `token = readToken()` is left alone. */
const NAMED = inOrder(
  "gim",
  SECRET_NAME,
  anyOf(
    "",
    /(?:[ \t]*[:=,>(][ \t]*|[ \t]+)\\{0,2}["']\\?"?(?<quoted>[^\s"'$\\]{4,}[^"'\n\\]{0,200})/, // storePassword "hunter22"
    /=(?<tight>[^\s"'$&;,(){}<]{4,})(?![^\s&;,"'<]*\()/, // signing.password=hunter22
    /(?:[ \t]*[:>][ \t]*| = )(?<loose>(?=[\w+/=-]*\d)[\w+/=-]{8,})(?![\w+/=.(-])/, // api_key: a1b2c3d4
  ),
);

export function withoutKeys(text: string): string {
  return text.replace(KEYS, BLANK).replace(NAMED, (match, ...found) => {
    const { quoted, tight, loose } = found.at(-1) as Record<string, string | undefined>;
    const value = quoted ?? tight ?? loose ?? "";
    return value.startsWith(BLANK) ? match : match.slice(0, -value.length) + BLANK;
  });
}
