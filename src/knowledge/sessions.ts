import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { LRUCache } from "lru-cache";
import { hashOf } from "../common/text.ts";
import { MINUTE } from "../common/time.ts";
import { Knowledge } from "./knowledge.ts";
import { httpTransport, Session } from "./session.ts";

const LIMITS = { most: 500, idle: 10 * MINUTE };

export interface SessionOptions {
  url: string;
  openLibrary(): Transport;
  onCall(tool: string, failed: boolean): void;
}

/** One session for each key, and one for the bundled library. */
export class Sessions {
  private readonly ofLibrary: Session;
  private readonly closing = new Set<Promise<void>>();
  private readonly byKey: LRUCache<string, Session>;

  constructor(
    private readonly options: SessionOptions,
    { most, idle }: typeof LIMITS = LIMITS,
  ) {
    this.ofLibrary = new Session(options.openLibrary);
    const dispose = (session: Session) => {
      const closed: Promise<void> = session
        .close()
        .catch(() => {})
        .finally(() => this.closing.delete(closed));
      this.closing.add(closed);
    };
    this.byKey = new LRUCache({ max: most, ttl: idle, ttlAutopurge: true, dispose });
  }

  library(): Knowledge {
    return new Knowledge({ kind: "library", server: "library", id: "library" }, this.ofLibrary, this.options.onCall);
  }

  withKey(key: string, kind: "linked" | "operator"): Knowledge {
    const { url, onCall } = this.options;
    const id = hashOf(key);
    // Looked up for each call: a session that was closed and then used again would never be closed.
    const session = () => {
      const open = this.byKey.get(id) ?? new Session(() => httpTransport(url, key));
      this.byKey.set(id, open);
      return open;
    };
    return new Knowledge(
      { kind, server: url, id },
      { tools: () => session().tools(), call: (name, input) => session().call(name, input) },
      onCall,
    );
  }

  /** Known only while the key's session lasts. */
  wasRejected({ origin }: Knowledge): boolean {
    return this.byKey.peek(origin.id)?.isRejected ?? false;
  }

  end(key: string): void {
    this.byKey.delete(hashOf(key));
  }

  async close(): Promise<void> {
    this.byKey.clear();
    await Promise.all([this.ofLibrary.close(), ...this.closing]);
  }
}
