// Reads a whole site, and removes the pages that it no longer has.
import { PlainError } from "../../../common/errors.ts";
import { plural } from "../../../common/text.ts";
import { feedHint } from "../addresses.ts";
import { checkAddress } from "../download.ts";
import type { LibraryOrigin } from "../origins.ts";
import type { ImportPurpose, ImportRun } from "../run.ts";
import { type ReadInput, type StoredInput, validatorsOf } from "../store.ts";
import { tokensIn, withoutQuery } from "../tokens.ts";
import { SiteClient } from "./client.ts";
import { Crawl } from "./crawl.ts";
import { listPages, type SiteListing } from "./listing.ts";
import { SiteScope } from "./scope.ts";

export async function importSite(run: ImportRun, origin: LibraryOrigin, purpose: ImportPurpose): Promise<void> {
  try {
    await readSite(run, origin, purpose);
  } catch (error) {
    // Any other error is the library's own, such as a full disk.
    if (!(error instanceof PlainError) && !run.stop?.aborted) throw error;
    run.fail(origin.location, error);
  }
  run.flush();
}

async function readSite(run: ImportRun, origin: LibraryOrigin, purpose: ImportPurpose): Promise<void> {
  const { location, lastRun } = origin;
  checkAddress(location);
  const scope = new SiteScope(location);
  const client = await SiteClient.open(scope, run.stop);
  const listing = await listPages(client, scope, lastRun?.foundBy);
  for (const { location, error } of listing.failures) run.fail(location, error);
  const followsLinks = listing.foundBy === "links";
  if (!followsLinks && !listing.pages.length) return;
  run.step(`Reading the pages of ${withoutQuery(location)}, by its ${listing.foundBy}…`);

  // This includes pages stored by an overlapping site. Otherwise each of the two sites would download them in full.
  const inputs = run.store.list().filter((input) => input.site && scope.has(input.location));
  const stored = new Map(inputs.map((input) => [input.location, input]));
  const maxPages = origin.maxPages ?? 0;
  const crawl = new Crawl(run, {
    start: location,
    client,
    scope,
    as: origin.readAs ?? undefined,
    maxPages,
    followsLinks,
    stored,
    leftOut: new Set(run.origins.removedLocations()),
    // Following links needs each page's full text, so requests are conditional only if the last run saved its links.
    validatorsOf: (address) =>
      purpose === "add" || (followsLinks && !lastRun?.unstored) ? undefined : validatorsOf(stored.get(address)),
    save: saverOf(run, origin, purpose),
  });
  for (const address of firstAddresses(origin, listing, scope, [...stored.keys()])) crawl.enqueue(address);
  // If this run is cut off, the links that it found are lost, so the next one must read whole pages.
  run.origins.record(location, { lastRun: { foundBy: lastRun?.foundBy } });
  await crawl.finish();
  run.flush();
  if (run.stop?.aborted) return;
  if (!crawl.pages.size) {
    if (crawl.hasFailed) return;
    throw crawl.firstError ?? new PlainError("It has no pages that Dove can read. Check the address.");
  }

  reportAbsent(run, origin, crawl);
  if (!crawl.hasFailed && !crawl.isCutShort && !listing.failures.length) removeAbsent(run, location, crawl, inputs);
  const unstored = [...crawl.queued].filter(
    (address) => !crawl.pages.has(address) && crawl.absent.get(address) !== "no document" && !tokensIn(address).length,
  );
  const next = { foundBy: listing.foundBy, ...(followsLinks && { unstored: unstored.slice(0, 5 * maxPages) }) };
  run.origins.record(location, { checkedAt: Date.now(), lastRun: next });
}

/** Stored pages come before new ones, so that a site above its page limit keeps the same pages. */
function firstAddresses(
  { location, lastRun }: LibraryOrigin,
  listing: SiteListing,
  scope: SiteScope,
  stored: string[],
): string[] {
  if (listing.foundBy === "links") return [location, ...stored, ...(lastRun?.unstored ?? [])];
  const listed = new Set(listing.pages.map((page) => scope.normal(page)));
  // A page that is no longer in the site's list is gone.
  // But if the kind of list has changed, each stored page is requested to find out.
  const known = listing.foundBy === lastRun?.foundBy ? stored.filter((address) => listed.has(address)) : stored;
  return [...known, ...listed];
}

function saverOf(run: ImportRun, origin: LibraryOrigin, purpose: ImportPurpose): (input: ReadInput) => Promise<void> {
  let [isFirst, mentionsFeed] = [purpose === "add", purpose === "add"];
  return (input) => {
    // Remembered with its first page, so that `sync` can finish an import that was cut off.
    if (isFirst) run.origins.remember({ ...origin, lastRun: null });
    const [feed] = input.reading.declaredFeeds ?? [];
    if (feed && mentionsFeed) run.warn(origin.location, feedHint(feed));
    [isFirst, mentionsFeed] = [false, mentionsFeed && !feed];
    return run.save({ ...input, site: origin.location }, origin.location);
  };
}

function reportAbsent(run: ImportRun, { location }: LibraryOrigin, { absent, isCutShort, pages }: Crawl): void {
  const count = (why: string): number => [...absent.values()].filter((each) => each === why).length;
  const [forbidden, missing] = [count("forbidden"), count("missing")];
  if (forbidden) run.warn(location, `Its robots.txt keeps Dove from ${plural(forbidden, "address", "addresses")}.`);
  if (missing) run.warn(location, `It names ${plural(missing, "page")} that the server does not have.`);
  if (isCutShort) {
    run.warn(
      location,
      `Dove stopped at ${plural(pages.size, "page")}, and the site has more. Add it again with a higher --max-pages, or add a narrower path.`,
    );
  }
}

function removeAbsent(run: ImportRun, site: string, { pages, diverted }: Crawl, inputs: StoredInput[]): void {
  const origins = run.origins.list();
  const isAddedAlone = (location: string): boolean =>
    origins.some((each) => each.location === location && each.maxPages === null);
  const gone = inputs.filter(
    (input) =>
      input.site === site &&
      !pages.has(input.location) &&
      !diverted.has(input.location) &&
      !isAddedAlone(input.location),
  );
  run.store.removeInputs(gone.map(({ id }) => id));
}
