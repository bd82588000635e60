import { PlainError } from "../../common/errors.ts";
import { SECOND, within } from "../../common/time.ts";
import type { Config, SlackSetup } from "../../config.ts";
import { OPTIONAL_SCOPES, PATHS, SCOPES } from "./manifest.ts";
import { testToken } from "./one-workspace.ts";
import { SHARED_TOKEN, SlackSocket, SOCKET_MODE_IS_OFF, SocketFailure } from "./socket.ts";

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
    if (missing.some((scope) => !OPTIONAL_SCOPES[scope])) {
      throw new PlainError(
        `SLACK_BOT_TOKEN lacks the scopes ${missing.join(", ")}. Paste the manifest from \`dove setup slack\` into the app's App Manifest page, then reinstall it.`,
      );
    }
    const seen = [`Signed in to ${team} as ${user}.`, ...missing.map((scope) => `Warning: ${OPTIONAL_SCOPES[scope]}`)];
    return [...seen, ...(setup.mode === "http" ? [overHttp] : await checkSocket(setup.appToken, config))];
  } catch (error) {
    throw error instanceof PlainError
      ? error
      : new PlainError("Slack can't be reached. Check the network, HTTPS_PROXY and SLACK_API_URL.");
  }
}

/** Opens a test socket. An event that arrives on it is not acknowledged, so Slack sends it again. */
async function checkSocket(appToken: string, config: Config): Promise<string[]> {
  const socket = new SlackSocket(appToken, config);
  try {
    const { isOff, connections } = await socket.open(15 * SECOND);
    if (isOff) throw new PlainError(SOCKET_MODE_IS_OFF);
    return ["Socket Mode connects.", ...(connections > 1 ? [`Warning: ${SHARED_TOKEN}`] : [])];
  } catch (error) {
    if (!(error instanceof SocketFailure)) throw error;
    throw new PlainError(
      `Slack accepts SLACK_APP_TOKEN, but its socket can't be opened (${error.message}). Allow WebSockets to *.slack.com in your firewall, or set HTTPS_PROXY.`,
    );
  } finally {
    await within(SECOND, socket.disconnect());
  }
}
