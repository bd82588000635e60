import { LRUCache } from "lru-cache";
import type { Place } from "../../chat/platform.ts";
import { HOUR } from "../../common/time.ts";
import type { Core } from "../adapter.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";
import { CANNOT_LIST_DIRECT } from "./manifest.ts";

const CHANNELS = "public_channel,private_channel";

const prefixOf = (workspace: string): string => `${workspace} `;

const isMissingScope = (error: unknown): boolean => error instanceof SlackRefused && error.code === "missing_scope";

/** The channels and direct messages in which someone may have asked Dove a question. */
export class Channels {
  private readonly noted = new LRUCache<string, true>({ max: 10_000, ttl: HOUR });
  private readonly warned = new Set<string>();

  constructor(
    private readonly core: Pick<Core, "store" | "log">,
    private readonly api: SlackApi,
  ) {}

  /** Records that Dove was asked here, once an hour at most. It never throws. */
  async noteAsked({ workspace, channel }: Place): Promise<void> {
    const id = prefixOf(workspace) + channel;
    if (this.noted.has(id)) return;
    this.noted.set(id, true);
    await this.core.store.listeners
      .mark([{ id, workspace, heardUntil: Date.now() }])
      .catch((err) => this.core.log.debug({ err }, "a channel was not noted"));
  }

  /**
   * The channels to catch up on.
   * Those where Dove was asked most recently come first, because some apps may read only one channel a minute.
   */
  async likeliestFirst(workspace: string): Promise<string[]> {
    const asked = [...(await this.core.store.listeners.startingWith(prefixOf(workspace)))]
      .sort(([, a], [, b]) => b - a)
      .map(([id]) => id.slice(prefixOf(workspace).length));
    const groups = (await this.api.installation(workspace)).scopes?.includes("mpim:read") ? ",mpim" : "";
    const listed = await this.list(workspace, `${CHANNELS},im${groups}`).catch(async (error) => {
      if (!isMissingScope(error)) throw error;
      if (!this.warned.has(workspace)) this.core.log.warn({ workspace }, CANNOT_LIST_DIRECT);
      this.warned.add(workspace);
      return this.list(workspace, CHANNELS).catch((again) => (isMissingScope(again) ? [] : Promise.reject(again)));
    });
    return [...new Set([...asked, ...listed])];
  }

  private async list(workspace: string, types: string): Promise<string[]> {
    const { api } = this;
    const isOrgWide = !(await api.installation(workspace)).team;
    // An organisation's token lists the channels of one workspace at a time.
    const teams = isOrgWide
      ? await allPages(async (cursor) => {
          const page = await api.call(workspace, (web, token) => web.auth.teams.list({ token, cursor }));
          return { ...page, found: page.teams };
        })
      : [undefined];
    const channels: string[] = [];
    for (const team_id of teams) {
      const wanted = { types, team_id, exclude_archived: true, limit: 999 };
      const ids = await allPages(async (cursor) => {
        const page = await api.call(workspace, (web, token) => web.users.conversations({ token, cursor, ...wanted }));
        return { ...page, found: page.channels };
      });
      channels.push(...ids);
    }
    return channels;
  }
}

async function allPages(
  read: (cursor?: string) => Promise<{ found?: { id?: string }[]; response_metadata?: { next_cursor?: string } }>,
): Promise<string[]> {
  const ids: string[] = [];
  let cursor: string | undefined;
  do {
    const { found = [], response_metadata: metadata } = await read(cursor);
    ids.push(...found.flatMap(({ id }) => id ?? []));
    cursor = metadata?.next_cursor;
  } while (cursor);
  return ids;
}
