import type { ServerResponse } from "node:http";
import type { Person, Place, Workspace } from "../chat/chat.ts";
import { ChatService } from "../chat/chat-service.ts";
import type { Clock } from "../clock.ts";
import type { Args, Call } from "../faults.ts";
import type { Refusal } from "../refusal.ts";
import { type Answer, bearerOf, type Request } from "../service.ts";
import { Delivery } from "./delivery.ts";
import { slackRate } from "./limits.ts";
import { APP, type Channel, type Installation, SlackState, type Team } from "./state.ts";
import { useResponseUrl } from "./surfaces.ts";
import { argumentsOf, callWebApi } from "./web-api.ts";

export type SlackMode = "http" | "socket" | "oauth";

export interface SlackOptions {
  mode?: SlackMode;
  /** What the home workspace has granted. Through OAuth, a workspace grants what the bot asks for. */
  scopes?: string[];
  clock?: Clock;
}

export interface Consent {
  scopes?: string[];
  /** Tokens last 12 hours, and come with a refresh token. */
  rotates?: boolean;
  cancels?: boolean;
}

export const LEAST_SCOPES: string[] = ["commands", "app_mentions:read", "chat:write", "users:read"];

/** What the manifest of version 0.1.0 asked for. */
export const FIRST_SCOPES: string[] = [
  ...LEAST_SCOPES,
  "channels:history",
  "groups:history",
  "im:history",
  "channels:read",
  "groups:read",
  "im:write",
  "reactions:write",
];

export const ALL_SCOPES: string[] = [
  ...FIRST_SCOPES,
  "im:read",
  "mpim:read",
  "mpim:history",
  "files:read",
  "assistant:write",
];

/** Slack's Web API, and the workspaces, people and channels behind it. */
export class SlackWorkspaces extends ChatService {
  readonly mode: SlackMode;
  readonly state: SlackState = new SlackState(this.clock, this.board, () => this.deadlineMs);
  readonly delivery: Delivery;
  readonly home: Workspace;
  readonly botToken: string;
  /** Distributed outside the Marketplace, which allows one history call a minute. */
  isUnlisted = false;
  /** Where `apps.connections.open` sends the bot, if not here. */
  socketUrl?: string;

  constructor({ mode = "http", scopes = ALL_SCOPES, clock }: SlackOptions = {}) {
    super(clock);
    this.mode = mode;
    this.state.fileOrigin = () => this.origin;
    this.delivery = new Delivery(this.state, mode === "socket", this.server);
    this.home = this.createWorkspace();
    this.installationOf(this.home).scopes = new Set(scopes);
    this.botToken = this.state.issueToken(this.installationOf(this.home));
  }

  get env(): Record<string, string> {
    const credentials = {
      http: { SLACK_BOT_TOKEN: this.botToken, SLACK_SIGNING_SECRET: APP.signingSecret },
      socket: { SLACK_BOT_TOKEN: this.botToken, SLACK_APP_TOKEN: APP.token },
      oauth: {
        SLACK_CLIENT_ID: APP.clientId,
        SLACK_CLIENT_SECRET: APP.clientSecret,
        SLACK_SIGNING_SECRET: APP.signingSecret,
      },
    };
    return { SLACK_API_URL: `${this.origin}/api/`, ...credentials[this.mode] };
  }

  override async stop(): Promise<void> {
    this.delivery.stop();
    await super.stop();
  }

  /** Its `scopes` may be changed at any time. */
  installationOf(workspace: Workspace = this.home): Installation {
    return this.state.team(workspace.id).installation;
  }

  /** A workspace that has not installed the app. */
  createWorkspace(organisation?: Installation): Workspace {
    const id = this.state.id("T");
    this.state.teams.set(id, {
      id,
      enterprise: organisation?.id,
      installation: organisation ?? this.newInstallation(id),
    });
    const [admin, member] = [this.addPerson({ workspace: id, admin: true }), this.addPerson({ workspace: id })];
    const workspace = { id, admin, member, channel: { channel: this.state.addChannel(this.state.team(id)).id } };
    this.workspaces.set(id, workspace);
    return workspace;
  }

  async addWorkspace(consent?: Consent): Promise<Workspace> {
    const workspace = this.createWorkspace();
    await this.installOrThrow(workspace, consent);
    return workspace;
  }

  /** Two workspaces of one Enterprise Grid organisation, which installs the app once for both. */
  async addOrganisation(consent?: Consent): Promise<[Workspace, Workspace]> {
    const organisation = { ...this.newInstallation(this.state.id("E")), orgWide: true };
    const first = this.createWorkspace(organisation);
    await this.installOrThrow(first, consent);
    return [first, this.createWorkspace(organisation)];
  }

  /** The workspace's admin goes through OAuth in a browser. Resolves to the page that they end on. */
  async install(workspace: Workspace, { scopes, rotates = false, cancels }: Consent = {}): Promise<Response> {
    const [bot] = this.delivery.requestUrls;
    if (this.mode !== "oauth" || !bot) throw new Error("Installing needs a running bot in OAuth mode");
    const departure = await fetch(new URL("/slack/install", bot), { redirect: "manual" });
    const asked = new URL(departure.headers.get("location") ?? "", bot).searchParams;
    if (asked.get("client_id") !== APP.clientId) throw new Error("/slack/install did not redirect to Slack");
    const installation = this.installationOf(workspace);
    const code = this.state.id("code-");
    if (!cancels) {
      Object.assign(installation, { scopes: new Set(scopes ?? asked.get("scope")?.split(",")), revoked: false });
      this.state.grants.set(code, { installation, installer: workspace.admin.id, rotates });
    }
    const query = new URLSearchParams({ state: asked.get("state") ?? "" });
    query.set(cancels ? "error" : "code", cancels ? "access_denied" : code);
    const cookies = departure.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    const headers = { cookie: cookies.join("; ") };
    return fetch(new URL(`/slack/oauth_redirect?${query}`, bot), { headers, redirect: "manual" });
  }

  async uninstall(workspace: Workspace): Promise<void> {
    const team = this.state.team(workspace.id);
    team.installation.revoked = true;
    await this.emit(team, { type: "tokens_revoked", tokens: { oauth: [], bot: [team.installation.botUser] } });
    await this.emit(team, { type: "app_uninstalled" });
  }

  addPerson({ workspace = this.home.id, admin = false, timeZone = "UTC" }: Partial<Person> = {}): Person {
    const person = { id: this.state.id("U"), workspace, admin, timeZone };
    this.state.people.set(person.id, person);
    return person;
  }

  /** Someone from another company, who reaches `place` through Slack Connect. */
  addOutsider(place: Place = this.home.channel, traits: { admin?: boolean } = {}): Person {
    this.channelAt(place).shared = true;
    return this.addPerson({ ...traits, workspace: this.createWorkspace().id });
  }

  addChannel(
    workspace: Workspace = this.home,
    traits: Partial<Pick<Channel, "kind" | "hasBot" | "refusesStreams">> = {},
  ): Place {
    return { channel: this.state.addChannel(this.state.team(workspace.id), traits).id };
  }

  setAccess(place: Place, allowed: boolean): void {
    this.channelAt(place).hasBot = allowed;
  }

  archive(place: Place, archived = true): void {
    this.channelAt(place).archived = archived;
  }

  deleteChannel(place: Place): void {
    this.state.channels.delete(place.channel);
  }

  /** Sends any event to the bot. */
  emit(team: Team, event: Args): Promise<void> {
    return this.delivery.sendEvent(this.envelope(team, event), () => {});
  }

  protected envelope({ id, enterprise, installation }: Team, event: Args, outer: Args = {}): Args {
    const { orgWide, botUser } = installation;
    const authorization = { enterprise_id: enterprise ?? null, team_id: orgWide ? null : id, user_id: botUser };
    return {
      type: "event_callback",
      api_app_id: APP.id,
      team_id: id,
      enterprise_id: enterprise,
      context_team_id: id,
      event_id: this.state.id("Ev"),
      event_time: this.clock.seconds(),
      event: { event_ts: this.state.ts(), ...event },
      authorizations: [{ ...authorization, is_bot: true, is_enterprise_install: orgWide }],
      ...outer,
    };
  }

  protected channelAt(place: Place): Channel {
    const channel = this.state.channels.get(place.channel);
    if (!channel) throw new Error(`There is no channel ${place.channel}`);
    return channel;
  }

  protected workspaceOf(place: Place): string | undefined {
    return this.state.channels.get(place.channel)?.team.id;
  }

  protected partnerIn(place: Place): string | undefined {
    return this.state.channels.get(place.channel)?.partner;
  }

  protected async handle(request: Request, response: ServerResponse): Promise<void> {
    const [, root, name = ""] = request.url.pathname.split("/");
    if (root === "files") return this.serveFile(name, bearerOf(request), response);
    const args = argumentsOf(request);
    if (root === "respond") {
      return this.serve(this.record("response_url", args), response, () => {
        useResponseUrl(this.state, name, args);
        return { body: "ok" };
      });
    }
    const call = this.record(name, args, bearerOf(request) ?? (args.token as string | undefined));
    return this.serve(call, response, () =>
      callWebApi(this.state, call, this.socketUrl ?? `${this.origin.replace("http", "ws")}/socket`),
    );
  }

  protected rateLimited(seconds: number): Answer {
    return { status: 429, headers: { "retry-after": String(seconds) }, body: { ok: false, error: "ratelimited" } };
  }

  protected limit(call: Call): Answer {
    const workspace = this.state.tokens.get(call.credential ?? "")?.installation.id;
    if (!workspace) return {};
    const { isAllowed, resetSeconds } = this.windows.take(...slackRate(call, workspace, this.isUnlisted));
    return isAllowed ? {} : this.rateLimited(Math.ceil(resetSeconds));
  }

  protected refusalAnswer({ code, message, status }: Refusal, call: Call): Answer {
    const detail = code === "missing_scope" ? { needed: message } : {};
    return { status: call.method === "response_url" ? status : 200, body: { ok: false, error: code, ...detail } };
  }

  /** Without a token that has the scope, Slack answers 200 with its sign-in page. */
  private serveFile(id: string, token: string | undefined, response: ServerResponse): void {
    this.record("download", { id }, token);
    const mayRead = this.state.tokens.get(token ?? "")?.installation.scopes.has("files:read");
    if (mayRead) response.end(this.uploads.get(id)?.content);
    else response.writeHead(200, { "content-type": "text/html" }).end("<title>Sign in</title>");
  }

  private newInstallation(id: string): Installation {
    const bot = { botUser: this.state.id("U"), botId: this.state.id("B") };
    return { id, ...bot, orgWide: false, scopes: new Set(ALL_SCOPES), revoked: false };
  }

  private async installOrThrow(workspace: Workspace, consent?: Consent): Promise<void> {
    const page = await this.install(workspace, consent);
    const text = await page.text();
    if (page.status >= 400) throw new Error(`The install ended in ${page.status}: ${text}`);
  }
}
