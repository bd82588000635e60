export const PATHS = { events: "/slack/events", install: "/slack/install", redirect: "/slack/oauth_redirect" };

const HISTORY = ["channels:history", "groups:history", "im:history"];

/** Every Web API method that Dove calls, with the scopes it needs. A test holds the code to this list. */
export const METHOD_SCOPES: Record<string, string[]> = {
  "auth.test": [],
  "auth.teams.list": [],
  "chat.postMessage": ["chat:write"],
  "chat.postEphemeral": ["chat:write"],
  "chat.update": ["chat:write"],
  "chat.delete": ["chat:write"],
  "chat.startStream": ["chat:write"],
  "chat.appendStream": ["chat:write"],
  "chat.stopStream": ["chat:write"],
  "conversations.history": HISTORY,
  "conversations.replies": HISTORY,
  "conversations.info": ["channels:read", "groups:read"],
  "conversations.open": ["im:write"],
  "reactions.add": ["reactions:write"],
  "reactions.remove": ["reactions:write"],
  "users.conversations": ["channels:read", "groups:read", "im:read"],
  "users.info": ["users:read"],
  "views.open": [],
  "views.update": [],
  "views.publish": [],
};

export const EVENT_SCOPES: Record<string, string[]> = {
  app_mention: ["app_mentions:read"],
  "message.channels": ["channels:history"],
  "message.groups": ["groups:history"],
  "message.im": ["im:history"],
  channel_id_changed: ["channels:history", "groups:history"],
  app_home_opened: [],
  app_uninstalled: [],
  tokens_revoked: [],
};

export const SCOPES: string[] = [
  ...new Set(["commands", ...Object.values(METHOD_SCOPES).flat(), ...Object.values(EVENT_SCOPES).flat()]),
].sort();

export const CANNOT_LIST_DIRECT =
  "The Slack app lacks the scope im:read. After downtime, Dove finds missed direct messages only from people who wrote to it recently. To add the scope, paste the manifest from `dove setup slack` into the App Manifest page, and reinstall.";

/** Scopes that an app made from an older manifest lacks. Dove works without them, and says what is missing. */
export const OPTIONAL_SCOPES: Record<string, string> = { "im:read": CANNOT_LIST_DIRECT };

/** With no address, the app uses Socket Mode. */
export function manifestOf(url?: string): object {
  const request_url = url && url + PATHS.events;
  return {
    display_information: {
      name: "Dove",
      description: "Answers with sources, search and a weekly digest, from Dove Letter or your own documents",
    },
    features: {
      bot_user: { display_name: "Dove", always_online: true },
      app_home: { home_tab_enabled: true, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
      slash_commands: [
        {
          command: "/dove",
          description: "Search, ask and subscribe",
          usage_hint: "search WORDS | ask QUESTION | help",
          should_escape: false,
          url: request_url,
        },
      ],
    },
    oauth_config: { scopes: { bot: SCOPES }, redirect_urls: url && [url + PATHS.redirect] },
    settings: {
      event_subscriptions: { bot_events: Object.keys(EVENT_SCOPES), request_url },
      interactivity: { is_enabled: true, request_url },
      socket_mode_enabled: !url,
      org_deploy_enabled: Boolean(url),
      token_rotation_enabled: false,
    },
  };
}

export function createAppLink(manifest: object): string {
  return `https://api.slack.com/apps?new_app=1&manifest_json=${encodeURIComponent(JSON.stringify(manifest))}`;
}
