import { LRUCache } from "lru-cache";
import type { Place } from "../../chat/platform.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";

export type ChannelKind = "direct" | "group message" | "private" | "public";

/** A mention does not say what kind of conversation it is in, so Dove asks once for each. */
export class ChannelKinds {
  private readonly known = new LRUCache<string, Promise<ChannelKind | undefined>>({ max: 10_000 });

  constructor(private readonly api: SlackApi) {}

  /** Undefined if Slack did not answer. It never throws. */
  async of({ workspace, channel }: Place): Promise<ChannelKind | undefined> {
    if (channel.startsWith("D")) return "direct";
    const key = `${workspace} ${channel}`;
    const kind = this.known.get(key) ?? this.lookUp(workspace, channel);
    this.known.set(key, kind);
    if (!(await kind)) this.known.delete(key);
    return kind;
  }

  private async lookUp(workspace: string, channel: string): Promise<ChannelKind | undefined> {
    try {
      const info = await this.api.call(workspace, (web, token) => web.conversations.info({ token, channel }));
      return info.channel?.is_mpim ? "group message" : info.channel?.is_private ? "private" : "public";
    } catch (error) {
      // An app from version 0.1.0's manifest lacks the scope only for group messages, so this must be one.
      return error instanceof SlackRefused && error.code === "missing_scope" ? "group message" : undefined;
    }
  }
}
