import type { App } from "@slack/bolt";
import type { Incoming } from "../../chat/incoming.ts";
import { DAY, SECOND } from "../../common/time.ts";
import { workspaceId } from "../../workspaces/ids.ts";
import type { Core } from "../adapter.ts";
import type { Installation, Installations } from "./api.ts";
import type { Channels } from "./channels.ts";
import { SlackRefused } from "./client.ts";
import { chatMessageOf, mentions, type SlackMessage } from "./contents.ts";
import { OneWorkspace } from "./one-workspace.ts";
import type { People } from "./people.ts";

/** What `message` and `app_mention` events have in common. */
export interface Said extends SlackMessage {
  type: string;
  edited?: unknown;
  channel: string;
  channel_type?: string;
  team?: string;
  user_team?: string;
}

/** An edit or a deletion holds the message that it is about. */
interface HeardEvent extends Said {
  message?: Said;
  previous_message?: Said;
  deleted_ts?: string;
}

const WRITTEN_BY_PEOPLE = [undefined, "thread_broadcast", "file_share"];
/** The users that Slack's own notices come from. */
const SLACK_ITSELF = ["USLACKBOT", "USLACK"];

/**
 * A mention arrives as two events, `message` and `app_mention`.
 * Both give the same result, and the inbox keeps the first.
 */
export async function incomingOf(
  said: Said,
  { workspace, botUser, team, isAgent }: Installation,
  isShared: boolean,
  people: Pick<People, "get">,
): Promise<Incoming | undefined> {
  const { user: person, channel, ts } = said;
  if (!person || person === botUser || SLACK_ITSELF.includes(person)) return undefined;
  if (!WRITTEN_BY_PEOPLE.includes(said.subtype)) return undefined;
  // A person's post through an app, with their user token, has a `bot_id` too.
  // Only the profile shows whether it is a bot.
  if (said.bot_id && ((await people.get(workspace, person).catch(unlessAbsent))?.isBot ?? true)) return undefined;
  const isDirect = said.channel_type === "im" || channel.startsWith("D");
  const { text, quoted, files } = chatMessageOf(said, botUser);
  const others = /<[@!](?!date)/.test(said.text ?? "") ? "others" : "nobody";
  return {
    id: ts,
    // On the agent surface, each direct message starts a thread.
    place: { workspace, channel, thread: said.thread_ts ?? (isDirect && isAgent ? ts : undefined) },
    setting: isDirect ? "direct" : "channel",
    person,
    text,
    quoted,
    files,
    addressed: isDirect || said.type === "app_mention" || mentions(said, botUser) ? "dove" : others,
    mayBeOutsider: isShared || (team !== undefined && (said.user_team ?? said.team ?? team) !== team),
  };
}

/** The message of an edit that may have added a mention. Link previews and new replies also count as changes. */
function editedIn(event: HeardEvent, botUser: string): Said | undefined {
  const { message, previous_message: before, channel, channel_type } = event;
  const said = message ? { ...message, channel, channel_type } : event;
  if (!mentions(said, botUser)) return undefined;
  if (before) return mentions(before, botUser) ? undefined : said;
  // Without the earlier text, only the inbox can tell a new mention, and it remembers questions only for some days.
  return said.edited && Number(said.ts) * SECOND > Date.now() - DAY ? said : undefined;
}

/** A deleted message that has replies is changed into a tombstone. */
function deletedIn({ deleted_ts, message }: HeardEvent): string | undefined {
  return message?.subtype === "tombstone" ? message.ts : deleted_ts;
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
  { channels, people }: { channels: Channels; people: People },
  { inbox, roster, store, log }: Core,
): void {
  for (const type of ["app_mention", "message"] as const) {
    app.event(type, async ({ event, body, context }) => {
      const [heard, isShared] = [event as HeardEvent, Boolean(body.is_ext_shared_channel)];
      const subject = heard.previous_message && heard.deleted_ts ? heard.previous_message : (heard.message ?? heard);
      const installation = isShared
        ? await addressee(subject, context.installation, installations)
        : context.installation;
      const deleted = deletedIn(heard);
      if (deleted) {
        const place = { workspace: installation.workspace, channel: heard.channel, thread: subject.thread_ts };
        return inbox.deleted({ place, id: deleted });
      }
      const isEdit = Boolean(heard.message ?? heard.edited);
      const said = isEdit ? editedIn(heard, installation.botUser) : heard;
      const incoming = said && (await incomingOf(said, installation, isShared, people));
      if (!incoming) return;
      await inbox.receive({ ...incoming, isEdit });
      if (incoming.addressed === "dove" && roster.serves(installation.workspace))
        await channels.noteAsked(incoming.place);
    });
  }

  for (const type of ["app_uninstalled", "tokens_revoked"] as const) {
    app.event(type, async ({ event, body, context }) => {
      // With one workspace, a revoked token may only have been replaced, so nothing is erased.
      // An uninstall sends its own event.
      if (event.type === "tokens_revoked" && (installations instanceof OneWorkspace || !event.tokens.bot?.length))
        return;
      const workspace = await installations.workspaceOf(context);
      const installation = await installations.get(workspace).catch(unlessAbsent);
      // Slack retries an event for minutes, and Dove may have been installed again in that time.
      if ((installation?.installedAt ?? 0) > (body.event_time + 5) * SECOND) return;
      await roster.erase(workspace);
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
