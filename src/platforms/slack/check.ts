import { WebClient } from "@slack/web-api";
import { PlainError } from "../../common/errors.ts";
import type { Config, SlackSetup } from "../../config.ts";
import { clientOptions } from "./client.ts";
import { PATHS, SCOPES } from "./manifest.ts";
import { testToken } from "./one-workspace.ts";
import { appTokenError, isSocketModeOff, SOCKET_MODE_IS_OFF } from "./socket.ts";

/** For `dove doctor`. Returns what it saw, and throws a `PlainError` that says what to fix. */
export async function checkSlack(setup: SlackSetup, config: Config): Promise<string[]> {
  const base = config.DOVE_PUBLIC_URL ?? "your public address at ";
  const overHttp = `Slack must reach ${base}${PATHS.events}. The signing secret is proved only by its first request.`;
  if (setup.mode === "oauth") {
    if (!/^\d+\.\d+$/.test(setup.clientId)) {
      throw new PlainError("SLACK_CLIENT_ID should be two numbers with a dot between. Copy it from Basic Information.");
    }
    return [
      `OAuth: people open ${base}${PATHS.install}. The client secret is proved only by the first install.`,
      overHttp,
    ];
  }
  try {
    const { team, user, response_metadata: metadata } = await testToken(config, setup.botToken);
    const missing = SCOPES.filter((scope) => metadata?.scopes && !metadata.scopes.includes(scope));
    if (missing.length) {
      throw new PlainError(
        `SLACK_BOT_TOKEN lacks the scopes ${missing.join(", ")}. Paste the manifest from \`dove setup slack\` into the app's App Manifest page, then reinstall it.`,
      );
    }
    const signedIn = `Signed in to ${team} as ${user}.`;
    if (setup.mode === "http") return [signedIn, overHttp];
    const web = new WebClient(setup.appToken, clientOptions(config));
    const opened = await web.apps.connections.open().catch((error) => Promise.reject(appTokenError(error)));
    if (isSocketModeOff(opened)) throw new PlainError(SOCKET_MODE_IS_OFF);
    return [signedIn, "Socket Mode can connect."];
  } catch (error) {
    throw error instanceof PlainError
      ? error
      : new PlainError("Slack can't be reached. Check the network and SLACK_API_URL.");
  }
}
