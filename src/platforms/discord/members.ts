import {
  type APIGuild,
  type APIGuildMember,
  RESTJSONErrorCodes as Code,
  PermissionFlagsBits,
  PermissionsBitField,
  Routes,
} from "discord.js";
import { LRUCache } from "lru-cache";
import { MINUTE } from "../../common/time.ts";
import type { Log } from "../../log.ts";
import { type DiscordApi, isCode } from "./api.ts";

/** Each look-up costs up to one request for each listed server, and strangers can cause one. */
const LOOKUPS_A_MINUTE = 60;
const NOT_IN_SERVER = [Code.UnknownMember, Code.UnknownUser, Code.UnknownGuild, Code.MissingAccess];

/** With `DOVE_ALLOWED_WORKSPACES`, Dove serves a direct message only if its writer is in a listed server. */
export class Members {
  /** Holds the promise, so that messages which come together share one look-up. */
  private readonly known = new LRUCache<string, Promise<boolean>>({ max: 1000, ttl: MINUTE });
  private lookups = { since: 0, count: 0 };

  constructor(
    private readonly api: DiscordApi,
    private readonly allowed: string[] | undefined,
    private readonly log: Log,
  ) {}

  /** Whether a person may send direct messages to Dove. False if Discord can't confirm it. It never throws. */
  async mayMessage(person: string): Promise<boolean> {
    if (!this.allowed) return true;
    const known = this.known.get(person);
    if (known) return known;
    if (!this.takeLookup()) return false;
    const lookup = this.lookUp(person, this.allowed);
    this.known.set(person, lookup);
    return lookup;
  }

  /** Whether a person has Manage Server. A message, unlike an interaction, does not say so. */
  async managesServer(server: string, person: string): Promise<boolean> {
    const [{ owner_id, roles }, member] = await Promise.all([
      this.api.call<APIGuild>((rest) => rest.get(Routes.guild(server))),
      this.api.call<APIGuildMember>((rest) => rest.get(Routes.guildMember(server, person))),
    ]);
    // The @everyone role has the server's own id.
    const held = roles.filter(({ id }) => id === server || member.roles.includes(id));
    const rights = new PermissionsBitField(held.map(({ permissions }) => BigInt(permissions)));
    return owner_id === person || rights.has(PermissionFlagsBits.ManageGuild);
  }

  private async lookUp(person: string, allowed: string[]): Promise<boolean> {
    let hasFailed = false;
    // The list may also hold Slack's ids, which begin with a letter.
    for (const server of allowed.filter((id) => /^\d+$/.test(id))) {
      try {
        await this.api.call((rest) => rest.get(Routes.guildMember(server, person)));
        return true;
      } catch (err) {
        if (NOT_IN_SERVER.some((code) => isCode(err, code))) continue;
        hasFailed = true;
        this.log.warn({ err }, "a membership could not be checked");
      }
    }
    if (hasFailed) this.known.delete(person);
    return false;
  }

  private takeLookup(): boolean {
    if (Date.now() - this.lookups.since >= MINUTE) this.lookups = { since: Date.now(), count: 0 };
    if (++this.lookups.count === LOOKUPS_A_MINUTE + 1) {
      this.log.warn("too many new people sent direct messages, and the rest are refused for this minute");
    }
    return this.lookups.count <= LOOKUPS_A_MINUTE;
  }
}
