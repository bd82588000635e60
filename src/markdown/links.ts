import type { Dialect } from "./dialect.ts";
import type { Span } from "./tree.ts";

/** Decides which addresses in a text may be live. */
export type LinkPolicy = (url: string) => boolean;

export const noLinks: LinkPolicy = () => false;
export const anyLink: LinkPolicy = () => true;

const IN_ADDRESS = String.raw`[^\s<>"\x60\u3000-\u303f\uff00-\uffef]`;
/** The common endings of a domain, but for those that are mostly a method's name, such as `map` and `build`. */
const ENDINGS = `com org net edu gov int dev app info biz xyz top site online tech blog page cloud link shop club zip
  news store wiki website codes academy software fyi pro`.split(/\s+/);

const HOST = String.raw`(?<![a-z\d@-])(?:[\w.+-]{1,64}@)?(?:[a-z\d-]{1,63}\.){1,8}`;
const SURE_ADDRESS = String.raw`(?:[a-z][a-z\d+]{0,15}://|\bwww\.|\bmailto:|${HOST}[a-z]{2,24}/)${IN_ADDRESS}*`;

const ADDRESS = new RegExp(SURE_ADDRESS, "gi");
/** A bare address, or one in a Markdown link. In `[https://a.example](https://b.example)` the first ends at `](`. */
const WEB_ADDRESS = new RegExp(String.raw`https?://(?:(?!\]\()${IN_ADDRESS})+`, "gi");
/** Every address has one of these, so a text with neither need not be searched. */
const DOT_OR_COLON = /[.:]/;
let addressOrDomain: RegExp | undefined;

/** Slack also links a bare domain, such as `Dispatchers.IO`. The rest of a dotted name goes with it. */
function domainsToo(): RegExp {
  addressOrDomain ??= new RegExp(
    String.raw`${SURE_ADDRESS}|${HOST}(?:${[...ENDINGS, ...countryCodes()].join("|")})(?![a-z\d])(?:\.\w+)*`,
    "gi",
  );
  return addressOrDomain;
}

function countryCodes(): string[] {
  const regions = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  return letters.flatMap((first) => letters.map((second) => first + second)).filter((code) => regions.of(code));
}

/** An http or https address in its standard form, or nothing. */
export function webUrl(text: string): string | undefined {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? new URL(text).href : undefined;
}

/** Leaves the sentence its full stop, and its closing bracket. */
function withoutPunctuation(address: string): string {
  let unopened = address.split(")").length - address.split("(").length;
  let end = address.length;
  while (end > 1 && (/[.,;:!?'*\]]/.test(address.charAt(end - 1)) || (address[end - 1] === ")" && unopened-- > 0)))
    end--;
  return address.slice(0, end);
}

export function hasAddress(text: string): boolean {
  return DOT_OR_COLON.test(text) && text.search(domainsToo()) >= 0;
}

/** Every web address in a text, whether it is bare or stands in Markdown. */
export function urlsIn(text: string): string[] {
  return (text.match(WEB_ADDRESS) ?? []).flatMap((address) => webUrl(withoutPunctuation(address)) ?? []);
}

export function onlyLinks(urls: Iterable<string>): LinkPolicy {
  const comparable = (url: string) => webUrl(url)?.replace(/\/$/, "");
  const allowed = new Set([...urls].map(comparable));
  return (url) => allowed.has(comparable(url) ?? "");
}

/** Platforms make any address in plain text live. Drawn as code, it can be read but not clicked. */
export function defuse(span: Span, { linksBareDomains }: Dialect): Span[] {
  if (span.code || span.url || span.channel || !DOT_OR_COLON.test(span.text)) return [span];
  const spans: Span[] = [];
  let done = 0;
  for (const match of span.text.matchAll(linksBareDomains ? domainsToo() : ADDRESS)) {
    const address = withoutPunctuation(match[0]);
    spans.push({ ...span, text: span.text.slice(done, match.index) }, { ...span, text: address, code: true });
    done = match.index + address.length;
  }
  return [...spans, { ...span, text: span.text.slice(done) }];
}
