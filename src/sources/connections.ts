import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { LRUCache } from "lru-cache";
import { hashOf } from "../common/text.ts";
import { MINUTE } from "../common/time.ts";
import { Knowledge } from "../knowledge/knowledge.ts";
import { Session } from "../knowledge/session.ts";
import { transportTo } from "../knowledge/transports.ts";
import type { ServerEntry } from "../server-list.ts";
import { NAMES, type Source } from "./source.ts";

const KEY_SESSIONS = { most: 500, idle: 10 * MINUTE };

export interface ConnectionOptions {
  /** The Dove Letter server, to which keys are sent. */
  url: string;
  servers?: ServerEntry[];
  openLibrary(): Transport;
  onCall?(tool: string, failed: boolean): void;
}

/** The MCP sessions of this process: one for the library, one for each of the operator's servers, one for each key. */
export class Connections {
  readonly library: Source;
  readonly servers: Source[];
  private readonly lasting: Session[] = [];
  private readonly closing = new Set<Promise<void>>();
  private readonly byKey: LRUCache<string, Session>;

  constructor(
    private readonly options: ConnectionOptions,
    { most, idle }: typeof KEY_SESSIONS = KEY_SESSIONS,
  ) {
    const knowledgeOn = (session: Session) => {
      this.lasting.push(session);
      return new Knowledge(session, options.onCall);
    };
    const name = NAMES.library;
    this.library = {
      name,
      kind: name,
      server: name,
      id: name,
      knowledge: knowledgeOn(new Session(options.openLibrary)),
    };
    this.servers = (options.servers ?? []).map(({ name, endpoint, includeTools, excludeTools }) => {
      const isAllowed = (tool: string) => (includeTools?.includes(tool) ?? true) && !excludeTools?.includes(tool);
      const knowledge = knowledgeOn(new Session(() => transportTo(endpoint), isAllowed));
      return { name, kind: "server", server: `server ${name}`, id: `server ${name}`, knowledge };
    });
    const dispose = (session: Session) => {
      const closed: Promise<void> = session
        .close()
        .catch(() => {})
        .finally(() => this.closing.delete(closed));
      this.closing.add(closed);
    };
    this.byKey = new LRUCache({ max: most, ttl: idle, ttlAutopurge: true, dispose });
  }

  letter(key: string, kind: "linked" | "operator"): Source {
    const { url, onCall } = this.options;
    const id = hashOf(key);
    const open = () => new Session(() => transportTo({ url, headers: { authorization: `Bearer ${key}` } }));
    // The session is looked up for each call. One that left the cache and was then used again would never be closed.
    const session = () => {
      const current = this.byKey.get(id) ?? open();
      this.byKey.set(id, current);
      return current;
    };
    const server = {
      offer: () => session().offer(),
      call: (...call: Parameters<Session["call"]>) => session().call(...call),
    };
    const hasLapsed = this.byKey.peek(id)?.isRejected;
    return { name: NAMES.letter, kind, server: url, id, knowledge: new Knowledge(server, onCall), hasLapsed };
  }

  end(key: string): void {
    this.byKey.delete(hashOf(key));
  }

  async close(): Promise<void> {
    this.byKey.clear();
    await Promise.allSettled([...this.lasting.map((session) => session.close()), ...this.closing]);
  }
}
