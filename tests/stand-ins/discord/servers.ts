import type { ServerResponse } from "node:http";
import type { Person, Place, Workspace } from "../chat/chat.ts";
import { ChatService } from "../chat/chat-service.ts";
import type { Args, Call } from "../faults.ts";
import { demand, Refusal } from "../refusal.ts";
import type { Answer, Request } from "../service.ts";
import { Gateway, INTENT, shardOf } from "./gateway.ts";
import { discordLimit } from "./limits.ts";
import { routeOf } from "./rest.ts";
import { type Channel, DiscordState, type Guild, KIND, RIGHT, TOKEN } from "./state.ts";
import { channelOf, guildOf } from "./wire.ts";

/** Discord's REST API, and the servers, people and channels behind it. */
export class DiscordServers extends ChatService {
  readonly state: DiscordState = new DiscordState(this.clock, this.board, () => this.deadlineMs);
  readonly gateway: Gateway = new Gateway(this.state, this.server);
  readonly home: Workspace = this.createWorkspace();

  get env(): Record<string, string> {
    return { DISCORD_TOKEN: TOKEN, DISCORD_API_URL: `${this.origin}/api` };
  }

  override async start(): Promise<this> {
    await super.start();
    this.state.fileOrigin = () => this.origin;
    this.gateway.url = this.origin.replace("http", "ws");
    return this;
  }

  override async stop(): Promise<void> {
    this.gateway.drop();
    await super.stop();
  }

  /** The bot joins a new server: with `shard`, one that falls to that shard. */
  async addWorkspace(shard?: number): Promise<Workspace> {
    const workspace = this.createWorkspace(shard);
    this.join(workspace);
    return workspace;
  }

  join(workspace: Workspace): void {
    const guild = Object.assign(this.guild(workspace), { hasBot: true, unavailable: false });
    this.announce("GUILD_CREATE", guild, guildOf(this.state, guild));
  }

  async uninstall(workspace: Workspace): Promise<void> {
    const guild = this.guild(workspace);
    this.announce("GUILD_DELETE", guild, { id: guild.id });
    guild.hasBot = false;
  }

  /** The server goes missing until `join`. */
  outage(workspace: Workspace): void {
    const guild = Object.assign(this.guild(workspace), { unavailable: true });
    this.announce("GUILD_DELETE", guild, { id: guild.id, unavailable: true });
  }

  addPerson({ workspace = this.home.id, admin = false }: Partial<Person> = {}): Person {
    const person = { id: this.state.id(), workspace, admin, timeZone: "UTC" };
    this.state.people.set(person.id, person);
    return person;
  }

  addChannel(workspace: Workspace = this.home, kind: "text" | "voice" | "announcement" | "forum" = "text"): Place {
    const channel = this.state.addChannel({ guild: this.guild(workspace), type: KIND[kind] });
    this.announce("CHANNEL_CREATE", channel.guild, channelOf(channel));
    return { channel: channel.id };
  }

  /** Takes exactly these rights from the bot in one channel. */
  deny(place: Place, ...rights: (keyof typeof RIGHT)[]): void {
    const channel = this.channelAt({ channel: place.channel });
    channel.denied = rights.reduce((all, right) => all | RIGHT[right], 0n);
    this.announce("CHANNEL_UPDATE", channel.guild, channelOf(channel));
  }

  setAccess(place: Place, allowed: boolean): void {
    this.deny(place, ...(allowed ? [] : (["view"] as const)));
  }

  deleteChannel(place: Place): void {
    const channel = this.channelAt(place);
    this.state.channels.delete(channel.id);
    channel.guild?.channels.delete(channel);
    this.announce(channel.parent ? "THREAD_DELETE" : "CHANNEL_DELETE", channel.guild, channelOf(channel));
  }

  channelAt({ channel, thread }: Place): Channel {
    const found = this.state.channels.get(thread ?? channel);
    if (!found) throw new Error(`There is no channel ${thread ?? channel}`);
    return found;
  }

  guild({ id }: Pick<Workspace, "id">): Guild {
    const guild = this.state.guilds.get(id);
    if (!guild) throw new Error(`There is no server ${id}`);
    return guild;
  }

  protected announce(type: string, guild: Guild | undefined, data: Args): void {
    this.gateway.dispatch(type, guild, INTENT.guilds, () => data);
  }

  protected workspaceOf(place: Place): string | undefined {
    return this.state.channels.get(place.channel)?.guild?.id;
  }

  protected partnerIn(place: Place): string | undefined {
    return this.state.channels.get(place.channel)?.partner;
  }

  protected async handle(request: Request, response: ServerResponse): Promise<void> {
    if (request.url.pathname.startsWith("/attachments/")) return this.serveFile(request, response);
    const { name, args, run } = routeOf(request);
    const call = this.record(name, args, request.headers.authorization);
    return this.serve(call, response, () => {
      if (!args.token && call.credential !== `Bot ${TOKEN}`) throw new Refusal(0, "401: Unauthorized", 401);
      if (name === "GET /gateway/bot") return { body: this.gatewayAdvice() };
      demand(run, 0, "no such route");
      const body = run({ state: this.state, args });
      return body ? { body } : { status: 204 };
    });
  }

  protected rateLimited(seconds: number): Answer {
    const headers = { "retry-after": String(seconds), "x-ratelimit-scope": "user" };
    return {
      status: 429,
      headers,
      body: { message: "You are being rate limited.", retry_after: seconds, global: false },
    };
  }

  protected limit(call: Call): Answer {
    return discordLimit(this.windows, call);
  }

  protected refusalAnswer({ code, message, status }: Refusal): Answer {
    return { status, body: { code, message } };
  }

  private serveFile({ url, headers }: Request, response: ServerResponse): void {
    const id = url.pathname.split("/")[2] ?? "";
    this.record("download", { id });
    if (headers.authorization) this.violations.push("The token was sent to the file host");
    const isSigned = url.searchParams.get("hm") === String(this.state.signature);
    if (isSigned) response.end(this.uploads.get(id)?.content);
    else response.writeHead(404).end("This content is no longer available.");
  }

  private gatewayAdvice(): Args {
    const limit = { total: 1000, remaining: 1000 - this.gateway.identifies, reset_after: 0, max_concurrency: 16 };
    return { url: this.gateway.url, shards: this.state.shardCount, session_start_limit: limit };
  }

  private createWorkspace(shard?: number): Workspace {
    const { state } = this;
    let id = state.id();
    while (shard !== undefined && shardOf(id, state.shardCount) !== shard) id = String(BigInt(id) - (1n << 22n));
    const [admin, member] = [this.addPerson({ workspace: id, admin: true }), this.addPerson({ workspace: id })];
    const roles = { botRole: state.id(), adminRole: state.id() };
    const presence = { hasBot: true, unavailable: false, joinedAt: this.clock.now() };
    const guild: Guild = { id, owner: admin.id, ...roles, ...presence, channels: new Set() };
    state.guilds.set(id, guild);
    const workspace = { id, admin, member, channel: { channel: state.addChannel({ guild }).id } };
    this.workspaces.set(id, workspace);
    return workspace;
  }
}
