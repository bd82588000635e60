// Visits a site's pages, a few at a time, until none is left or a limit is reached.
import { PlainError } from "../../../common/errors.ts";
import { unreadableKindOf } from "../../../readers/format.ts";
import type { ImportRun } from "../run.ts";
import type { ReadInput, StoredInput } from "../store.ts";
import { SiteBusyError } from "./client.ts";
import { type PageContext, type PageVisit, visitPage } from "./page.ts";

export interface CrawlPlan extends PageContext {
  /** The address that the operator gave. */
  start: string;
  maxPages: number;
  followsLinks: boolean;
  /** The site's pages in the library, by address. */
  stored: Map<string, StoredInput>;
  /** Pages that the operator removed. They are still read for their links. */
  leftOut: Set<string>;
  save(input: ReadInput): Promise<void>;
}

const REQUESTS_AT_ONCE = 4;
const MOST_FAILURES_IN_A_ROW = 12;
/** A calendar or a search form can link to endless addresses that give no new page. */
const MOST_VISITS_FOR_A_PAGE = 5;
/**
 * Links with these extensions are not requested.
 * `js` and `json` are not listed, because a page may be named like /guides/next.js.
 */
const NO_PAGE = new Set(
  `png jpg jpeg gif svg webp avif ico css rss atom woff woff2 ttf otf mp3 mp4 webm mov zip gz tgz tar
  bz2 xz 7z jar aar apk dmg exe msi deb rpm whl`.split(/\s+/),
);

export class Crawl {
  /** The addresses of the pages that the site has now. */
  readonly pages = new Set<string>();
  /** All addresses that were queued, in order. */
  readonly queued = new Set<string>();
  /** The addresses that gave no page of their own, and why. */
  readonly absent = new Map<string, Extract<PageVisit, { found: "nothing" }>["why"] | "copy">();
  /** Addresses with a temporary redirect, perhaps to a maintenance page. Their stored pages are kept. */
  readonly diverted = new Set<string>();
  /** The reason why the first address gave no page. */
  firstError: unknown;
  hasFailed = false;
  isCutShort = false;
  readonly #queue: string[] = [];
  readonly #checksums = new Set<string | null | undefined>();
  #failuresInARow = 0;
  #fatal: unknown;

  constructor(
    private readonly run: ImportRun,
    private readonly plan: CrawlPlan,
  ) {}

  enqueue(link: string): void {
    const { scope, client } = this.plan;
    if (!scope.has(link)) return;
    const address = scope.normal(link);
    if (this.queued.has(address)) return;
    this.queued.add(address);
    const extension = /\.(\w+)$/.exec(new URL(address).pathname)?.[1]?.toLowerCase() ?? "";
    if (address !== scope.normal(this.plan.start) && (NO_PAGE.has(extension) || unreadableKindOf(address))) {
      if (client.allows(address)) this.run.skip(address);
      this.absent.set(address, "no document");
    } else {
      this.#queue.push(address);
    }
  }

  /** It throws if the site can't be read any further. */
  async finish(): Promise<void> {
    const { maxPages } = this.plan;
    let visited = 0;
    while (this.#queue.length && !this.run.stop?.aborted) {
      const room = maxPages - this.pages.size;
      this.isCutShort = room <= 0 || visited >= 100 + MOST_VISITS_FOR_A_PAGE * maxPages;
      if (this.isCutShort) return;
      const addresses = this.#queue.splice(0, Math.min(room, REQUESTS_AT_ONCE));
      const visits = addresses.map((address) => (this.pages.has(address) ? undefined : visitPage(address, this.plan)));
      // In the queue's order, so that the same site always gives the same pages and slugs.
      for (const [index, visit] of (await Promise.all(visits)).entries()) {
        if (visit) await this.#take(addresses[index] ?? "", visit);
      }
      visited += addresses.length;
      this.run.progress(this.pages.size, Math.min(maxPages, this.pages.size + this.#queue.length));
      if (this.#fatal) throw this.#fatal;
    }
  }

  async #take(asked: string, visit: PageVisit): Promise<void> {
    if ("error" in visit) this.firstError ??= visit.error;
    this.#failuresInARow = visit.found === "failure" ? this.#failuresInARow + 1 : 0;
    if ("links" in visit && (this.plan.followsLinks || (visit.found === "obstacle" && visit.isRedirect))) {
      for (const link of visit.links) this.enqueue(link);
    }
    switch (visit.found) {
      case "page":
      case "unchanged":
        if (visit.address !== asked) this.absent.set(asked, "moved");
        if (!visit.isPermanent) this.diverted.add(asked);
        return this.#keep(visit.address, visit.found === "page" ? visit.input : undefined);
      case "nothing":
        return void this.absent.set(asked, visit.why);
      case "obstacle":
        if (this.plan.stored.has(asked)) return this.#fail(asked, visit.error);
        if (!visit.isRedirect) this.run.warn(asked, `It was left out. ${(visit.error as Error).message}`);
        return;
      case "failure":
        return this.#fail(asked, visit.error);
    }
  }

  async #keep(address: string, input?: ReadInput): Promise<void> {
    if (this.pages.has(address) || this.plan.leftOut.has(address)) return;
    const checksum = input?.checksum ?? this.plan.stored.get(address)?.checksum;
    if (checksum && this.#checksums.has(checksum)) {
      // If many stored pages turn into the same text, it is an error page that was served with 200.
      const was = this.plan.stored.get(address)?.checksum;
      if (was && was !== checksum)
        return this.#fail(
          address,
          new PlainError("It now repeats another page, so its old text is kept. Check it in a browser."),
        );
      return void this.absent.set(address, "copy");
    }
    this.#checksums.add(checksum);
    this.pages.add(address);
    if (input) await this.plan.save(input);
    else this.run.store.changes.unchanged++;
  }

  #fail(address: string, error: unknown): void {
    this.hasFailed = true;
    if (error instanceof SiteBusyError) this.#fatal = error;
    else this.run.fail(address, error);
    if (this.#failuresInARow >= MOST_FAILURES_IN_A_ROW) {
      this.#fatal = new PlainError(`${MOST_FAILURES_IN_A_ROW} requests in a row failed, so Dove stopped. Try later.`);
    }
  }
}
