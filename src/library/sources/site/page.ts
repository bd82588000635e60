// Fetches and reads one address of a site, and says what was found there.

import { PlainError } from "../../../common/errors.ts";
import { hashOf } from "../../../common/text.ts";
import { decode } from "../../../readers/decode.ts";
import type { ReadOptions } from "../../../readers/entry.ts";
import { outgoingLinks, redirectTarget } from "../../../readers/html/links.ts";
import { NotAFeedError } from "../../../readers/read.ts";
import { readDownload } from "../addresses.ts";
import { statusError, type Validators } from "../download.ts";
import type { ReadInput } from "../store.ts";
import { withoutQuery } from "../tokens.ts";
import type { SiteClient, SiteResponse } from "./client.ts";
import type { SiteScope } from "./scope.ts";

/** `address` is where the redirects ended, and `isPermanent` is false if any of them was temporary. */
export type PageVisit =
  | { found: "page"; address: string; isPermanent: boolean; input: ReadInput; links: string[] }
  | { found: "unchanged"; address: string; isPermanent: boolean }
  /** It is certain that this address has no page of the site. */
  | { found: "nothing"; why: "missing" | "forbidden" | "moved" | "no document"; error: PlainError }
  /** Not a readable page, such as a sign-in form. A page that was stored for this address may come back. */
  | { found: "obstacle"; error: unknown; links: string[]; isRedirect: boolean }
  | { found: "failure"; error: unknown };

export interface PageContext {
  client: SiteClient;
  scope: SiteScope;
  as: ReadOptions["as"];
  validatorsOf(address: string): Validators | undefined;
}

export async function visitPage(start: string, { client, scope, as, validatorsOf }: PageContext): Promise<PageVisit> {
  try {
    const reply = await client.get(start, { mayVisit: (target) => scope.has(target), validatorsOf });
    if (reply.outcome === "forbidden") {
      return nothing(
        "forbidden",
        "The site's robots.txt does not let Dove read it. Ask the site's owner to allow Dove.",
      );
    }
    if (reply.outcome === "left") {
      const message = `It redirects out of the site, to ${withoutQuery(reply.target)}. If that is the site, add it instead.`;
      return reply.isPermanent ? nothing("moved", message) : obstacle(new PlainError(message), [], true);
    }
    const { address, response, isPermanent } = reply;
    const { status } = response;
    if (status === 304 && validatorsOf(address)) return { found: "unchanged", address, isPermanent };
    if (status === 404 || status === 410) return nothing("missing", statusError(status).message);
    if (status >= 500 || status === 408) throw statusError(status);
    return status >= 300 ? obstacle(statusError(status)) : await readPage(reply, as);
  } catch (error) {
    return { found: "failure", error };
  }
}

async function readPage(
  { address, response, isPermanent }: Extract<SiteResponse, { outcome: "answered" }>,
  as: ReadOptions["as"],
): Promise<PageVisit> {
  const { bytes, contentType = "" } = response;
  const noDocument = nothing("no document", "It is not a page or a document. Add a feed without --site.");
  if (!bytes.length && !/^text\/(?:html|plain|markdown)|^$/i.test(contentType)) return noDocument;
  let html = "";
  try {
    if (/html/i.test(contentType) || /^\W*</.test(bytes.toString("latin1", 0, 100)))
      html = (await decode(bytes, contentType)).text;
    const input = await readDownload(address, response, as);
    if (input.reading.format === "feed" || input.reading.listedFeeds) return noDocument;
    const checksum = hashOf(...input.reading.entries.slice(0, 1).flatMap(({ title, body }) => [title, body]));
    return { found: "page", address, isPermanent, input: { ...input, checksum }, links: outgoingLinks(html, address) };
  } catch (error) {
    if (error instanceof NotAFeedError) return noDocument;
    // A page that has only navigation, or that redirects, still leads to other pages.
    return obstacle(error, outgoingLinks(html, address), redirectTarget(html) !== undefined);
  }
}

function nothing(why: Extract<PageVisit, { found: "nothing" }>["why"], message: string): PageVisit {
  return { found: "nothing", why, error: new PlainError(message) };
}

function obstacle(error: unknown, links: string[] = [], isRedirect = false): PageVisit {
  return { found: "obstacle", error, links, isRedirect };
}
