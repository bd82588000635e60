// Makes the requests to one site. It obeys robots.txt and Retry-After, and checks each redirect before following it.
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { PlainError } from "../../../common/errors.ts";
import { MINUTE, SECOND } from "../../../common/time.ts";
import { isRedirect } from "../../../http/redirects.ts";
import { type DownloadResponse, download, USER_AGENT, type Validators } from "../download.ts";
import type { SiteScope } from "./scope.ts";

/** The part of robots-parser that Dove uses. The package's own types don't describe its CommonJS export. */
interface RobotRules {
  isAllowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
  getSitemaps(): string[];
}

/** `isPermanent` is false if any redirect on the way was temporary. */
export type SiteResponse =
  | { outcome: "answered"; address: string; response: DownloadResponse; isPermanent: boolean }
  | { outcome: "forbidden" }
  | { outcome: "left"; target: string; isPermanent: boolean };

export interface SiteRequest {
  /** Whether a redirect to this address may be followed. */
  mayVisit(address: string): boolean;
  validatorsOf?(address: string): Validators | undefined;
}

/** The site asks for a longer pause than Dove will wait, so the run ends. */
export class SiteBusyError extends PlainError {
  override name = "SiteBusyError";
}

const MOST_REDIRECTS = 10;
const MOST_RETRIES = 3;
const LONGEST_PAUSE = 5 * MINUTE;
const parseRobots: (url: string, text: string) => RobotRules = createRequire(import.meta.url)("robots-parser");

export class SiteClient {
  readonly #scope: SiteScope;
  readonly #stop: AbortSignal | undefined;
  #robots: RobotRules | undefined;
  /** No request starts before this time, on the clock of `performance.now()`. */
  #pausedUntil = 0;

  private constructor(scope: SiteScope, stop?: AbortSignal) {
    this.#scope = scope;
    this.#stop = stop;
  }

  /** Reads robots.txt first. If the server fails to give it, nothing may be fetched (RFC 9309). */
  static async open(scope: SiteScope, stop?: AbortSignal): Promise<SiteClient> {
    const client = new SiteClient(scope, stop);
    const address = new URL("/robots.txt", scope.folder).href;
    const reply = await client.get(address, { mayVisit: (target) => scope.isOnHost(target) });
    const { status = 404, bytes = "" } = reply.outcome === "answered" ? reply.response : {};
    if (status >= 500) {
      throw new PlainError(`Its robots.txt answered ${status}, so Dove can't tell what it may read. Try later.`);
    }
    client.#robots = parseRobots(address, bytes.toString());
    if (client.#crawlDelay() > LONGEST_PAUSE) {
      throw new PlainError(
        "Its robots.txt asks for over 5 minutes between requests. Add its pages one by one instead.",
      );
    }
    return client;
  }

  sitemaps(): string[] {
    return this.#robots?.getSitemaps() ?? [];
  }

  allows(address: string): boolean {
    // The parser's rules are for one protocol, and a site may redirect from http to https.
    const { pathname, search } = new URL(address);
    return this.#robots?.isAllowed(this.#scope.folder.origin + pathname + search, USER_AGENT) ?? true;
  }

  async get(start: string, { mayVisit, validatorsOf }: SiteRequest): Promise<SiteResponse> {
    let [address, isPermanent] = [start, true];
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (!this.allows(address)) return { outcome: "forbidden" };
      const response = await this.#request(address, validatorsOf?.(address));
      const named = isRedirect(response.status) && response.headers.get("location");
      if (!named || !URL.canParse(named, address)) return { outcome: "answered", address, response, isPermanent };
      const target = new URL(named, address).href;
      isPermanent &&= response.status === 301 || response.status === 308;
      if (!mayVisit(target)) return { outcome: "left", target, isPermanent };
      address = this.#scope.normal(target);
    }
    throw new PlainError("It redirects in a circle. Check the address in a browser.");
  }

  async #request(address: string, known?: Validators): Promise<DownloadResponse> {
    for (let retries = 0; ; retries++) {
      await this.#waitForTurn();
      const response = await download(address, { known, stop: this.#stop, purpose: "site" });
      const asked = response.headers.get("retry-after");
      if (response.status !== 429 && !(response.status === 503 && asked)) return response;
      const pause = pauseOf(asked) ?? SECOND * 2 ** retries;
      // All requests wait, not just this one.
      this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + pause);
      if (retries === MOST_RETRIES) throw new SiteBusyError("The site keeps asking Dove to slow down. Try later.");
    }
  }

  async #waitForTurn(): Promise<void> {
    for (let wait = this.#pausedUntil - performance.now(); wait > 0; wait = this.#pausedUntil - performance.now()) {
      if (wait > LONGEST_PAUSE) {
        throw new SiteBusyError(
          `The site asks Dove to wait ${Math.ceil(wait / MINUTE)} minutes. Try again after that.`,
        );
      }
      await sleep(wait, undefined, { signal: this.#stop });
    }
    this.#pausedUntil = performance.now() + this.#crawlDelay();
  }

  #crawlDelay(): number {
    return (this.#robots?.getCrawlDelay(USER_AGENT) ?? 0) * SECOND;
  }
}

/** Retry-After holds a number of seconds or a date. */
function pauseOf(header: string | null): number | undefined {
  if (!header) return undefined;
  const pause = /^\d+(?:\.\d+)?$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now();
  return Number.isNaN(pause) ? undefined : pause;
}
