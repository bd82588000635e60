import type { MenuEntry } from "../../chat/command.ts";

export const PATHS = { events: "/slack/events", install: "/slack/install", redirect: "/slack/oauth_redirect" };

const HISTORY = ["channels:history", "groups:history", "im:history", "mpim:history"];

/** Every Web API method that Dove calls, with the scopes it needs. A test checks that the code matches this list. */
export const METHOD_SCOPES: Record<string, string[]> = {
  "agents.sessions.setStatus": ["chat:write", "assistant:write"],
  "assistant.threads.setSuggestedPrompts": ["assistant:write"],
  "auth.test": [],
  "auth.teams.list": [],
  "chat.postMessage": ["chat:write"],
  "chat.postEphemeral": ["chat:write"],
  "chat.update": ["chat:write"],
  "chat.delete": ["chat:write"],
  "chat.getPermalink": [],
  "chat.startStream": ["chat:write"],
  "chat.appendStream": ["chat:write"],
  "chat.stopStream": ["chat:write"],
  "conversations.history": HISTORY,
  "conversations.replies": HISTORY,
  "conversations.info": ["channels:read", "groups:read", "mpim:read"],
  "conversations.open": ["im:write"],
  "files.info": ["files:read"],
  "reactions.add": ["reactions:write"],
  "reactions.remove": ["reactions:write"],
  "users.conversations": ["channels:read", "groups:read", "im:read", "mpim:read"],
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
  "message.mpim": ["mpim:history"],
  channel_id_changed: ["channels:history", "groups:history"],
  app_home_opened: [],
  app_uninstalled: [],
  tokens_revoked: [],
};

export const SCOPES: string[] = [
  ...new Set(["commands", ...Object.values(METHOD_SCOPES).flat(), ...Object.values(EVENT_SCOPES).flat()]),
].sort();

const lacks = (scope: string, effect: string): string =>
  `The Slack app lacks the scope ${scope}. ${effect} To add the scope, paste the manifest from \`dove setup slack\` into the App Manifest page, and reinstall.`;

export const CANNOT_LIST_DIRECT: string = lacks(
  "im:read",
  "After downtime, Dove finds missed direct messages only from people who wrote to it recently.",
);

/** Scopes that an app made from an older manifest lacks. Dove works without them, and says what is missing. */
export const OPTIONAL_SCOPES: Record<string, string> = {
  "im:read": CANNOT_LIST_DIRECT,
  "files:read": lacks("files:read", "Dove can't read attached files."),
  "mpim:history": lacks("mpim:history", "In a group direct message, every follow-up needs a mention."),
  "mpim:read": lacks("mpim:read", "After downtime, Dove may miss questions in group direct messages."),
  "assistant:write": lacks("assistant:write", "Direct messages get no suggested prompts and no streamed answers."),
};

/** Slack shows four at most. */
export const SUGGESTED_PROMPTS: { title: string; message: string }[] = [
  { title: "Understand Compose", message: "When does Compose skip a composable?" },
  { title: "Choose an API", message: "Should I use StateFlow or SharedFlow?" },
  { title: "Write a test", message: "How do I test a coroutine?" },
  { title: "See what Dove can do", message: "help" },
];

/** With no address, the app uses Socket Mode. */
export function manifestOf(url?: string, menu: MenuEntry[] = []): object {
  const request_url = url && url + PATHS.events;
  return {
    display_information: {
      name: "Dove",
      description: "Answers with sources, search and a weekly digest, from Dove Letter or your own documents",
    },
    features: {
      bot_user: { display_name: "Dove", always_online: true },
      app_home: { home_tab_enabled: true, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
      agent_view: {
        agent_description:
          "Ask about Android, Kotlin or your team's documents. Attach a log or a screenshot if it helps.",
        suggested_prompts: SUGGESTED_PROMPTS,
      },
      shortcuts: menu.map(({ name, label, summary }) => ({
        type: "message",
        name: label,
        callback_id: name,
        description: summary,
      })),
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
