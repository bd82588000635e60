import type { App } from "@slack/bolt";
import type { Incoming } from "../../chat/incoming.ts";
import { SECOND } from "../../common/time.ts";
import { workspaceId } from "../../workspaces/ids.ts";
import type { Core } from "../adapter.ts";
import type { Installation, Installations } from "./api.ts";
import type { Channels } from "./channels.ts";
import { SlackRefused } from "./client.ts";
import { typedText } from "./dialects.ts";
import { OneWorkspace } from "./one-workspace.ts";

/** What `message` and `app_mention` events have in common. */
export interface Said {
  type: string;
  subtype?: string;
  user?: string;
  bot_id?: string;
  edited?: unknown;
  text?: string;
  files?: unknown[];
  ts: string;
  thread_ts?: string;
  channel: string;
  channel_type?: string;
  team?: string;
  user_team?: string;
}

const WRITTEN_BY_PEOPLE = [undefined, "thread_broadcast", "file_share"];
/** The users that Slack's own notices come from. */
const SLACK_ITSELF = ["USLACKBOT", "USLACK"];

/** A mention comes as two events. Both give the same result, so the inbox keeps whichever is first. */
export function incomingOf(
  said: Said,
  { workspace, botUser, team }: Installation,
  isShared: boolean,
): Incoming | undefined {
  const { user: person, text = "", channel } = said;
  const isPerson = person && person !== botUser && !SLACK_ITSELF.includes(person) && !said.bot_id;
  if (!isPerson || said.edited || !WRITTEN_BY_PEOPLE.includes(said.subtype)) return undefined;
  const isDirect = said.channel_type === "im" || channel.startsWith("D");
  const mention = new RegExp(`<@${botUser}(?:\\|[^>]*)?>[:,]?`, "g");
  const rest = text.replace(mention, "");
  const others = /<[@!](?!date)/.test(rest) ? "others" : "nobody";
  return {
    id: said.ts,
    place: { workspace, channel, thread: said.thread_ts },
    setting: isDirect ? "direct" : "channel",
    person,
    text: typedText(rest).trim(),
    hasFiles: Boolean(said.files?.length),
    addressed: isDirect || said.type === "app_mention" || rest !== text ? "dove" : others,
    mayBeOutsider: isShared || (team !== undefined && (said.user_team ?? said.team ?? team) !== team),
  };
}

function unlessAbsent(error: unknown): undefined {
  if (!(error instanceof SlackRefused)) throw error;
  return undefined;
}

/** Where two companies with Dove share a channel, Slack sends one event for both, and names either installation. */
async function addressee(said: Said, named: Installation, installations: Installations): Promise<Installation> {
  const team = said.user_team ?? said.team;
  if (!team || team === named.team || said.text?.includes(`<@${named.botUser}`)) return named;
  return (await installations.get(workspaceId("slack", team)).catch(unlessAbsent)) ?? named;
}

export function listenToEvents(
  app: App,
  installations: Installations,
  channels: Channels,
  { inbox, links, store, log }: Core,
): void {
  for (const type of ["app_mention", "message"] as const) {
    app.event(type, async ({ event, body, context }) => {
      const [said, isShared] = [event as Said, Boolean(body.is_ext_shared_channel)];
      const installation = isShared ? await addressee(said, context.installation, installations) : context.installation;
      const incoming = incomingOf(said, installation, isShared);
      if (!incoming) return;
      await inbox.receive(incoming);
      if (incoming.addressed === "dove" && links.serves(installation.workspace))
        await channels.noteAsked(incoming.place);
    });
  }

  for (const type of ["app_uninstalled", "tokens_revoked"] as const) {
    app.event(type, async ({ event, body, context }) => {
      // With one workspace, a revoked token may only have been replaced. An uninstall sends its own event too.
      if (event.type === "tokens_revoked" && (installations instanceof OneWorkspace || !event.tokens.bot?.length))
        return;
      const workspace = await installations.workspaceOf(context);
      const installation = await installations.get(workspace).catch(unlessAbsent);
      // Slack repeats an event for minutes, by when Dove may have been installed again.
      if ((installation?.installedAt ?? 0) > (body.event_time + 5) * SECOND) return;
      await links.erase(workspace);
      log.info({ workspace }, "Dove was uninstalled, and the workspace's data is erased");
    });
  }

  app.event("channel_id_changed", async ({ event, context }) => {
    const { workspace }: Installation = context.installation;
    const [from, to] = [event.old_channel_id, event.new_channel_id];
    await store.subscriptions.update({ workspace, channel: from }, { channel: to });
    const { sources, instructions, stack } = await store.channels.get({ workspace, channel: from });
    if (sources || instructions || stack) {
      await store.channels.set({ workspace, channel: to }, { sources, instructions, stack });
      await store.channels.set({ workspace, channel: from }, { sources: null, instructions: null, stack: null });
    }
    if (!(await store.channels.withAutoanswer(workspace)).includes(from)) return;
    await store.channels.setAutoanswer({ workspace, channel: to }, true);
    await store.channels.setAutoanswer({ workspace, channel: from }, false);
  });
}
