import type { Message } from "../chat/chat.ts";
import { demand, Refusal } from "../refusal.ts";
import { isOn } from "./messages.ts";
import type { Channel, Context, Method, SlackState } from "./state.ts";

export const OTHER_BOT = "U0OTHERBOT";

/** What an app outside the Marketplace gets, whatever limit it asks for. */
const PAGE = 15;

export const scopeFor = ({ kind }: Pick<Channel, "kind">, action: "read" | "history"): string =>
  `${kind.endsWith("im") ? kind : `${kind}s`}:${action}`;

function readable({ state, installation, args }: Context): Channel {
  const channel = state.channelFor(installation, args.channel);
  state.needScope(installation, scopeFor(channel, "history"));
  if (!channel.hasBot) throw new Refusal("not_in_channel");
  return channel;
}

const TYPES: Record<string, Channel["kind"]> = {
  public_channel: "channel",
  private_channel: "group",
  im: "im",
  mpim: "mpim",
};

/** What history adds to a message that has a thread. */
function threadOf(state: SlackState, { id, place }: Message): object {
  const replies = state.board.at({ channel: place.channel, thread: id });
  if (!replies.length) return {};
  const reply_users = [...new Set(replies.map(({ author }) => author))];
  return { thread_ts: id, reply_count: replies.length, latest_reply: replies.at(-1)?.id, reply_users };
}

function page({ state, args }: Context, messages: Message[]): object {
  const inclusive = isOn(args.inclusive);
  const [oldest, latest] = [Number(args.oldest ?? 0), Number(args.latest ?? Infinity)];
  const inRange = messages.filter(({ id }) => {
    const ts = Number(id);
    return inclusive ? ts >= oldest && ts <= latest : ts > oldest && ts < latest;
  });
  const start = Number(Buffer.from(String(args.cursor ?? ""), "base64").toString());
  const end = start + Math.min(Number(args.limit ?? PAGE), PAGE);
  const hasMore = end < inRange.length;
  const withMetadata = isOn(args.include_all_metadata);
  return {
    messages: inRange.slice(start, end).map((message) => ({
      ...state.wire(message),
      ...threadOf(state, message),
      metadata: withMetadata ? state.stored.get(message)?.metadata : undefined,
    })),
    has_more: hasMore,
    response_metadata: { next_cursor: hasMore ? Buffer.from(String(end)).toString("base64") : "" },
  };
}

export const lookupMethods: Record<string, Method> = {
  "auth.test"({ state, installation: { id, orgWide, botUser, botId } }) {
    const enterprise = orgWide ? id : state.team(id).enterprise;
    const identity = { user: "dove", user_id: botUser, bot_id: botId, team: `Team ${id}`, team_id: id };
    return { ...identity, url: "https://slack.example/", enterprise_id: enterprise, is_enterprise_install: orgWide };
  },

  "users.info"({ state, installation, args }) {
    if (args.user === installation.botUser) {
      return { user: { id: args.user, name: "dove", is_bot: true, profile: { display_name: "dove" } } };
    }
    if (args.user === OTHER_BOT) return { user: { id: args.user, name: "alerts", is_bot: true } };
    const person = state.people.get(String(args.user));
    if (!person) throw new Refusal("user_not_found");
    const { id, workspace, admin, timeZone } = person;
    const team = state.team(workspace);
    const gridRights = { id, enterprise_id: team.enterprise, is_admin: admin, is_owner: false, teams: [workspace] };
    return {
      user: {
        id,
        team_id: workspace,
        name: id.toLowerCase(),
        tz: timeZone,
        profile: { display_name: `Person ${id}` },
        // An outsider's flags speak of their own workspace.
        is_admin: admin,
        is_owner: false,
        is_primary_owner: false,
        is_bot: false,
        deleted: false,
        ...(team.enterprise && { enterprise_user: gridRights }),
      },
    };
  },

  "auth.teams.list": ({ state, installation }) => ({
    teams: [...state.teams.values()].filter((team) => team.installation === installation).map(({ id }) => ({ id })),
  }),

  "users.conversations"({ state, installation, args }) {
    demand(!installation.orgWide || args.team_id, "missing_argument", "an organisation's token needs team_id");
    const kinds = String(args.types ?? "public_channel")
      .split(",")
      .map((type) => TYPES[type]);
    for (const kind of kinds) {
      demand(kind, "invalid_types");
      state.needScope(installation, scopeFor({ kind }, "read"));
    }
    const team = state.team(installation.orgWide ? String(args.team_id) : installation.id);
    const channels = [...state.channels.values()]
      .filter((each) => each.team === team && each.hasBot && kinds.includes(each.kind))
      .filter(({ archived }) => !(archived && isOn(args.exclude_archived)));
    return { channels: channels.map(({ id, kind }) => ({ id, is_im: kind === "im" })) };
  },

  "conversations.info"({ state, installation, args }) {
    const channel = state.channelFor(installation, args.channel);
    state.needScope(installation, scopeFor(channel, "read"));
    const { id, kind, archived, hasBot, shared } = channel;
    const sort = {
      is_channel: kind !== "im",
      is_im: kind === "im",
      is_mpim: kind === "mpim",
      is_private: kind !== "channel",
    };
    return {
      channel: { id, name: id.toLowerCase(), ...sort, is_archived: archived, is_member: hasBot, is_ext_shared: shared },
    };
  },

  "conversations.open"({ state, installation, args }) {
    const person = state.people.get(String(args.users));
    if (!person || state.team(person.workspace).installation !== installation) throw new Refusal("user_not_found");
    return { channel: { id: state.directChannel(person).id } };
  },

  "conversations.history": (context) =>
    page(context, context.state.board.at({ channel: readable(context).id }).reverse()),

  "conversations.replies"(context) {
    const channel = readable(context).id;
    const parent = context.state.board.find(String(context.args.ts));
    if (parent?.place.channel !== channel) throw new Refusal("thread_not_found");
    return page(context, [parent, ...context.state.board.at({ channel, thread: parent.id })]);
  },
};
