import { WebClient } from "@slack/web-api";
import { Refused, Unreachable } from "../../chat/platform.ts";
import type { Config } from "../../config.ts";
import { clientOptions, isDeadToken, translated } from "./client.ts";

/** Dove in one workspace, or in a whole Grid organisation. */
export interface Installation {
  workspace: string;
  token: string;
  botUser: string;
  /** Unset when it is installed for the whole organisation. */
  team?: string;
  enterprise?: string;
  installedAt?: number;
  /** The app is declared as an agent, so direct messages are threads with Slack's own status. */
  isAgent?: boolean;
  scopes?: string[];
}

/** Slack grants `assistant:write` to an app that is declared as an agent. */
export const grantsOf = (scopes: string[] = []): Pick<Installation, "scopes" | "isAgent"> => ({
  scopes,
  isAgent: scopes.includes("assistant:write"),
});

/** Where an event says that it comes from. */
export interface EventOrigin {
  teamId?: string;
  enterpriseId?: string;
  isEnterpriseInstall: boolean;
}

export interface Installations {
  workspaceOf(source: EventOrigin): Promise<string>;
  /** Throws `Refused` if Dove is not installed there. */
  get(workspace: string): Promise<Installation>;
  /** The workspaces in which Dove is installed. */
  all(): Promise<string[]>;
  /** Called each time Slack refuses a call because of its token. */
  onTokenRefused?(): void;
}

/** Slack's Web API, with the right token for each workspace, and errors that the core understands. */
export class SlackApi {
  readonly url: string;
  private readonly web: WebClient;

  constructor(
    config: Config,
    private readonly installations: Installations,
  ) {
    this.url = config.SLACK_API_URL;
    this.web = new WebClient(undefined, clientOptions(config));
  }

  installation(workspace: string): Promise<Installation> {
    return this.installations.get(workspace).catch((error) => {
      throw error instanceof Refused ? error : new Unreachable("Slack's token could not be had", false);
    });
  }

  async call<Result>(
    workspace: string,
    send: (web: WebClient, token: string, installation: Installation) => Promise<Result>,
  ): Promise<Result> {
    const installation = await this.installation(workspace);
    return send(this.web, installation.token, installation).catch((cause) => {
      const error = translated(cause);
      if (isDeadToken(error)) this.installations.onTokenRefused?.();
      throw error;
    });
  }
}
