import { type AuthTestResponse, WebClient } from "@slack/web-api";
import { PlainError } from "../../common/errors.ts";
import type { Config } from "../../config.ts";
import { workspaceId } from "../../workspaces/ids.ts";
import { grantsOf, type Installation, type Installations } from "./api.ts";
import { clientOptions, isDeadToken, SlackRefused, translated } from "./client.ts";

export async function testToken(config: Config, token: string): Promise<AuthTestResponse> {
  const web = new WebClient(token, clientOptions(config));
  return web.auth.test().catch((cause) => {
    const error = translated(cause);
    if (!isDeadToken(error)) throw error;
    throw new PlainError(
      `Slack rejected SLACK_BOT_TOKEN (${error.code}). Copy the Bot User OAuth Token again from the app's OAuth & Permissions page.`,
    );
  });
}

/** The workspace that `SLACK_BOT_TOKEN` belongs to. */
export class OneWorkspace implements Installations {
  private known?: Promise<Installation>;
  private revoke?: (reason: PlainError) => void;

  constructor(
    private readonly config: Config,
    private readonly token: string,
  ) {}

  async workspaceOf(): Promise<string> {
    return (await this.identify()).workspace;
  }

  async all(): Promise<string[]> {
    return [await this.workspaceOf()];
  }

  async get(workspace: string): Promise<Installation> {
    const installation = await this.identify();
    if (installation.workspace === workspace) return installation;
    throw new SlackRefused("not_installed", "access", "SLACK_BOT_TOKEN now belongs to another workspace.");
  }

  /** Never resolves, and rejects once the token has stopped working. */
  untilRevoked(): Promise<never> {
    return new Promise((_resolve, reject) => {
      this.revoke = reject;
    });
  }

  onTokenRefused(): void {
    testToken(this.config, this.token).catch((error) => error instanceof PlainError && this.revoke?.(error));
  }

  identify(): Promise<Installation> {
    this.known ??= testToken(this.config, this.token).then(
      ({
        team_id,
        enterprise_id: enterprise,
        user_id: botUser = "",
        is_enterprise_install: isOrgWide,
        response_metadata,
      }) => ({
        workspace: workspaceId("slack", (isOrgWide ? enterprise : team_id) ?? ""),
        token: this.token,
        botUser,
        team: isOrgWide ? undefined : team_id,
        enterprise,
        ...grantsOf(response_metadata?.scopes),
      }),
      (error) => {
        this.known = undefined;
        throw error;
      },
    );
    return this.known;
  }
}
