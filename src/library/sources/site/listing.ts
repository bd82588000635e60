// Finds a site's own list of its pages: its llms.txt, or else its sitemaps.
import { gunzipSync } from "node:zlib";
import { decodeXML } from "entities/decode";
import { messageOf, PlainError } from "../../../common/errors.ts";
import { decode } from "../../../readers/decode.ts";
import type { LastRun } from "../../schema.ts";
import { statusError } from "../download.ts";
import { SiteBusyError, type SiteClient } from "./client.ts";
import type { SiteScope } from "./scope.ts";

export interface SiteListing {
  foundBy: NonNullable<LastRun["foundBy"]>;
  /** Only those within the site's scope. It is empty if the pages must be found by their links. */
  pages: string[];
  /** Lists that could not be read, so that some pages may be missing. */
  failures: { location: string; error: unknown }[];
}

const MOST_SITEMAPS = 200;
/** The sitemap protocol's own limit. */
const MOST_SITEMAP_BYTES = 50 * 1024 * 1024;
/** Such as `[Setup](/docs/setup.md "title")`. */
const MARKDOWN_LINK = /\]\(\s*<?((?:[^\s()<>]|\([^\s()]*\))+)/g;
/** Such as `https://example.com/docs/setup`, alone on its line or in a list. */
const BARE_LINK = /(?<=^[-* ]{0,6})https?:\/\/[^\s<>]*[^\s<>:]/gm;
/** The root element, with its namespace prefix if it has one: `<urlset` or `<sm:sitemapindex`. */
const SITEMAP_ROOT = /<(\w+:)?(urlset|sitemapindex)[\s>]/;

/**
 * `usual` is how the pages were found the last time. If that list fails now, Dove does not fall back to another way.
 */
export async function listPages(
  client: SiteClient,
  scope: SiteScope,
  usual?: LastRun["foundBy"],
): Promise<SiteListing> {
  const lists = new SiteLists(client, scope);
  const atBothPlaces = (name: string): string[][] =>
    [name, `/${name}`].map((path) => [new URL(path, scope.folder).href]);
  const declared = client.sitemaps().flatMap((address) => absolute(address, scope.folder.href));
  const ways = [
    { foundBy: "llms.txt" as const, places: atBothPlaces("llms.txt") },
    {
      foundBy: "sitemap" as const,
      places: [declared, ...atBothPlaces("sitemap.xml"), ...atBothPlaces("sitemap.xml.gz")],
    },
  ];
  for (const { foundBy, places } of ways) {
    for (const addresses of places) {
      const listing = await lists.read(addresses, foundBy);
      if (listing.pages.length || (listing.failures.length && foundBy === usual)) return listing;
    }
  }
  return { foundBy: "links", pages: [], failures: [] };
}

class SiteLists {
  readonly #asked = new Set<string>();

  constructor(
    private readonly client: SiteClient,
    private readonly scope: SiteScope,
  ) {}

  async read(addresses: string[], foundBy: "llms.txt" | "sitemap"): Promise<SiteListing> {
    const listing: SiteListing = { foundBy, pages: [], failures: [] };
    // An index adds its sitemaps to this list while it is being walked.
    const queue = [...addresses];
    for (const [index, location] of queue.entries()) {
      if (!this.scope.isOnHost(location) || this.#asked.has(location)) continue;
      this.#asked.add(location);
      try {
        if (index >= MOST_SITEMAPS) throw new PlainError(`Dove reads ${MOST_SITEMAPS} sitemaps of a site at most.`);
        const { text, address } = await this.#fetch(location, index >= addresses.length);
        const { links, isIndex } =
          foundBy === "sitemap" ? sitemapLinks(text) : { links: textLinks(text), isIndex: false };
        for (const link of links.flatMap((each) => absolute(each, address))) {
          if (isIndex) queue.push(link);
          // llms-full.txt repeats the whole site in one file.
          else if (this.scope.has(link) && !/\/llms[\w-]*\.txt$/.test(link)) listing.pages.push(link);
        }
      } catch (error) {
        if (error instanceof SiteBusyError) throw error;
        listing.failures.push({ location, error });
        if (index >= MOST_SITEMAPS) break;
      }
    }
    return listing;
  }

  /** The text is empty if the site has no such file. That is an error only where an index named it. */
  async #fetch(location: string, mustExist: boolean): Promise<{ text: string; address: string }> {
    const none = { text: "", address: location };
    const mayVisit = (target: string): boolean =>
      this.scope.has(target) || (this.scope.isOnHost(target) && /\.(?:txt|xml|gz)$/.test(new URL(target).pathname));
    const reply = await this.client.get(this.scope.normal(location), { mayVisit });
    if (reply.outcome !== "answered") return none;
    const { status, bytes, contentType } = reply.response;
    if (status >= 500 || (status >= 300 && mustExist)) throw statusError(status);
    const plain = unzipped(bytes);
    // Many sites answer every unknown address with a page.
    if (!plain.length || /^\W*<(?:!doctype html|html)/i.test(plain.toString("latin1", 0, 500))) return none;
    return { text: (await decode(plain, contentType)).text, address: reply.address };
  }
}

function unzipped(bytes: Buffer): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_SITEMAP_BYTES });
  } catch (error) {
    throw new PlainError(`It is damaged, or unpacks to more than 50 MB (${messageOf(error)}). Check the sitemap.`);
  }
}

function textLinks(text: string): string[] {
  return [...[...text.matchAll(MARKDOWN_LINK)].map(([, link = ""]) => link), ...(text.match(BARE_LINK) ?? [])];
}

/** A sitemap may also be plain text, with one address on each line. */
export function sitemapLinks(text: string): { links: string[]; isIndex: boolean } {
  const xml = text.replace(/<!--.*?(?:-->|$)/gs, "");
  const [, prefix = "", root] = SITEMAP_ROOT.exec(xml) ?? [];
  if (!root) return { links: xml.match(BARE_LINK) ?? [], isIndex: false };
  // With the root's prefix only, because `<image:loc>` names an image.
  const loc = new RegExp(`<${prefix}loc>\\s*(?:<!\\[CDATA\\[([^<>]*)\\]\\]>|([^<>]*))`, "g");
  const links = [...xml.matchAll(loc)].map(([, raw, escaped = ""]) => (raw ?? decodeXML(escaped)).trim());
  if (links.length && !xml.includes(`</${prefix}${root}`)) throw new PlainError("The sitemap is cut off. Try later.");
  return { links, isIndex: root === "sitemapindex" };
}

function absolute(link: string, base: string): string[] {
  return link && URL.canParse(link, base) ? [new URL(link, base).href] : [];
}
