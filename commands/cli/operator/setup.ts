import { messageOf } from "../../../src/common/errors.ts";
import { type Config, loadConfig } from "../../../src/config.ts";
import { OwnEntriesProbe } from "../../../src/library/own-entries.ts";
import { createAppLink, manifestOf, PATHS } from "../../../src/platforms/slack/manifest.ts";
import { warningsOf } from "../../../src/workspaces/exposure.ts";
import { menu } from "../../chat/menu.ts";

function tell(steps: string[]): void {
  console.error(`\n${steps.map((step, index) => `${index + 1}. ${step}`).join("\n")}`);
  console.error("\nIn a clone, put `npx` before each `dove`.");
}

/** Warns of what strangers could use once the app exists, given the current settings. */
function warn(config: Config): void {
  const library = new OwnEntriesProbe(config.DOVE_DATA_DIR);
  for (const warning of warningsOf(config, library.check())) console.error(`\nWarning: ${warning}`);
  library.close();
}

export function setUpSlack(url: string | undefined): void {
  const manifest = manifestOf(url, menu);
  console.log(JSON.stringify(manifest, null, 2));
  const create = `Open this link, choose your workspace, and create the app. The manifest is filled in.\n\n${createAppLink(manifest)}\n`;
  const install = "Under Install App, install it. Put the Bot User OAuth Token in .env as SLACK_BOT_TOKEN.";
  const use = "In a channel, type /invite @Dove, then mention it with a question.";
  const overSocket = [
    create,
    "Under Basic Information, generate an app-level token with connections:write. Put it in .env as SLACK_APP_TOKEN.",
    install,
    "Run `dove doctor`, then `dove start`.",
    use,
  ];
  const overHttp = [
    create,
    `In .env, set DOVE_PUBLIC_URL=${url}, and SLACK_SIGNING_SECRET from Basic Information.`,
    `For one workspace: ${install}\n   For many: set SLACK_CLIENT_ID and SLACK_CLIENT_SECRET instead, turn on Manage Distribution, and send people to ${url}${PATHS.install}`,
    "Run `dove start`. Then, under Event Subscriptions, press Retry beside the request URL.",
    use,
  ];
  tell(url ? overHttp : overSocket);
  try {
    warn(loadConfig());
  } catch (error) {
    // The manifest needs no setting, so a wrong one does not fail this command.
    console.error(`\nWarning: ${messageOf(error)}`);
  }
}

export async function setUpDiscord(): Promise<void> {
  const config = loadConfig();
  const { applicationIdOf } = await import("../../../src/platforms/discord/check.ts");
  const { inviteLink } = await import("../../../src/platforms/discord/registration.ts");
  const token = config.DISCORD_TOKEN;
  console.log(inviteLink(token ? await applicationIdOf(token, config) : "APPLICATION_ID"));
  const create = [
    "Create an application at https://discord.com/developers/applications.",
    "Under Bot, reset the token. Put it in .env as DISCORD_TOKEN.",
    "Run `dove setup discord` again, which fills in the link above.",
  ];
  tell([
    ...(token ? [] : create),
    "Open the link, and choose your server.",
    "For follow-ups without a mention: under Bot, switch on Message Content Intent, and set DISCORD_MESSAGE_CONTENT=true.",
    "Run `dove doctor`, then `dove start`, and mention Dove with a question.",
  ]);
  warn({ ...config, DISCORD_TOKEN: token ?? "to come" });
}
