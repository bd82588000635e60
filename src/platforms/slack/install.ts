import type { CallbackOptions, InstallProvider } from "@slack/oauth";
import { WELCOME } from "../../chat/wording.ts";
import { hashOf } from "../../common/text.ts";
import { type Page, sendPage } from "../../http/pages.ts";
import type { Routes } from "../../http/server.ts";
import type { Core } from "../adapter.ts";
import { PATHS, SCOPES } from "./manifest.ts";
import { workspaceOfGrant } from "./many-workspaces.ts";

const AGAIN = [{ label: "Add to Slack", url: PATHS.install }];

const CANCELLED: Page = {
  title: "Nothing was installed",
  lead: "You cancelled, and Dove has no access to your workspace. You can start again whenever you like.",
  links: AGAIN,
};
const FAILED: Page = {
  title: "That didn't work",
  lead: "The installation took too long, began in another browser, or Slack refused it. Please start again from here.",
  links: AGAIN,
};
const NOT_ALLOWED: Page = {
  title: "This Dove is private",
  lead: "It is not open to your workspace, and kept nothing. Remove the app in Slack, or ask whoever runs Dove to allow you.",
};

const installed = (url: string): Page => ({
  title: "Dove is in your workspace",
  lead: "Three things to do next:",
  steps: [
    "Invite it to a channel with `/invite @Dove`, and mention it with a question.",
    "If you have a Dove Letter subscription, connect it with `/dove link`.",
    "Start the weekly digest with `/dove subscribe`.",
  ],
  links: [{ label: "Open Slack", url }],
});

/** The route that sends an installer to Slack, and the one that Slack sends them back to. */
export function installRoutes(provider: InstallProvider, { config, roster, posts, log }: Core): Routes {
  const redirectUri = config.DOVE_PUBLIC_URL && config.DOVE_PUBLIC_URL + PATHS.redirect;
  const callbacks: CallbackOptions = {
    async afterInstallation(grant, _options, _request, response) {
      const isAllowed = roster.serves(workspaceOfGrant(grant));
      if (!isAllowed) sendPage(response, 403, NOT_ALLOWED);
      return isAllowed;
    },
    async successAsync(grant, _options, _request, response) {
      const to = { workspace: workspaceOfGrant(grant), person: grant.user.id };
      log.info({ workspace: to.workspace }, "Dove was installed");
      await posts
        .add(hashOf("welcome", to.workspace, to.person), { to, reply: WELCOME })
        .catch((err) => log.warn({ err }, "the welcome was not stored"));
      const query = new URLSearchParams({ app: grant.appId ?? "", ...(grant.team && { team: grant.team.id }) });
      sendPage(response, 200, installed(`https://slack.com/app_redirect?${query}`));
    },
    failure(err, _options, request, response) {
      if (/[?&]error=access_denied\b/.test(request.url ?? "")) return sendPage(response, 200, CANCELLED);
      log.warn({ err }, "an installation failed");
      sendPage(response, 400, FAILED);
    },
  };
  return {
    [`GET ${PATHS.install}`]: (request, response) =>
      provider.handleInstallPath(request, response, undefined, { scopes: SCOPES, redirectUri }),
    async [`GET ${PATHS.redirect}`](request, response) {
      const query = new URLSearchParams(request.url?.split("?")[1]);
      // An install from Grid's admin pages has no state to check. Its code is not used, and the flow starts again here.
      if (query.has("code") && !query.get("state")) response.writeHead(302, { location: PATHS.install }).end();
      else await provider.handleCallback(request, response, callbacks);
    },
  };
}
