// A mail's text often names its recipient: in its footer, in its links, and in the headers of a forwarded mail.
import { isFurniture } from "../issue/furniture.ts";

const ADDRESS = /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,6}/g;
const header = (names: string): string => String.raw`^[> ]*\**(?:${names}) ?:.*`;
/** "---------- Forwarded message ---------" or "Begin forwarded message:" */
const FORWARD_MARK = /^[> \\*-]*(?:begin )?(?:forwarded|original) message[ :*-]*$/gim;
/** The "From:" line of a quoted mail, and the header lines under it. */
const QUOTED_HEADERS = new RegExp(
  String.raw`${header("From|Von|De")}(?:\n[> \n]{0,8}${header("To|Cc|Bcc|Reply-To|Date|Sent|Subject|An|Datum|Gesendet|Betreff|À|Envoyé|Objet|Para|Fecha|Asunto")}){2,8}`,
  "gm",
);
const LINK = /\[([^[\]]{0,300})\]\((https?:[^()\s]+)\)|<?(https?:[^()\s<>]+)>?/g;
/** Links that let anyone act as the recipient, such as to unsubscribe. They are recognised by their words or URL. */
const PERSONAL_WORDS = /unsubscribe|preferences|profile|subscription/i;
const PERSONAL_ADDRESS = /\/(?:unsubscribe|opt-?out)(?:[/?.]|$)|\/profile\?/i;
/** Mailchimp's id of a subscriber. */
const SUBSCRIBER_ID = /^mc_eid=|^e=[\da-f]{10}$/;
const LONGEST_FOOTER_LINE = 160;

export function addressesIn(text: string): string[] {
  return text.match(ADDRESS) ?? [];
}

export function withoutRecipients(markdown: string, addresses: string[]): string {
  const quotedTo = (markdown.match(QUOTED_HEADERS) ?? []).flatMap((lines) => addressesIn(lines.replace(/.*/, "")));
  const recipients = new Set([...addresses, ...quotedTo].map((address) => address.toLowerCase()));
  const namesOne = (text: string): boolean =>
    addressesIn(text.replace(/%40/g, "@").replace(/%2B/gi, "+").replaceAll("\\", "")).some((address) =>
      recipients.has(address.toLowerCase()),
    );

  const cleanLink = (whole: string, words: string | undefined, target?: string, bare?: string): string => {
    const url = target ?? bare ?? "";
    const [, path = "", query = "", fragment = ""] = /^([^?#]*)\??([^#]*)(.*)/.exec(url) ?? [];
    const caption = (words ?? "").replaceAll("\\", "").replace(ADDRESS, "");
    const isPersonal = (PERSONAL_WORDS.test(caption) && isFurniture(caption)) || PERSONAL_ADDRESS.test(url);
    if (isPersonal || namesOne(path + fragment)) return words ?? "";
    const kept = query.split("&").filter((pair) => pair && !SUBSCRIBER_ID.test(pair) && !namesOne(pair));
    return whole.replace(url, () => `${path}${kept.length ? "?" : ""}${kept.join("&")}${fragment}`);
  };
  const cleanLine = (line: string): string => {
    if (!namesOne(line)) return line;
    // A line with the address in it is mostly "This mail was sent to …".
    if (line.length < LONGEST_FOOTER_LINE && /\bsent to\b|subscri|receiving this|intended for/i.test(line))
      return /unsubscribe/i.test(line) ? "Unsubscribe" : "";
    return line.replaceAll("\\_", "_").replace(ADDRESS, (address) => (namesOne(address) ? "…" : address));
  };
  const text = markdown.replace(QUOTED_HEADERS, "").replace(FORWARD_MARK, "").replace(LINK, cleanLink);
  return text
    .split("\n")
    .map(cleanLine)
    .join("\n")
    .replace(/\n{4,}/g, "\n\n");
}
