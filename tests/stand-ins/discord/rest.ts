import type { Args } from "../faults.ts";
import { Refusal } from "../refusal.ts";
import type { Request } from "../service.ts";
import { interactionRoutes } from "./interactions.ts";
import { messageRoutes } from "./messages.ts";
import { checkedCommands } from "./shapes.ts";
import { BOT, type Context, EVERYDAY_RIGHTS, type Guild, RIGHT, type Route } from "./state.ts";
import { channelOf, guildOf, memberOf, userOf } from "./wire.ts";

const CONTENT_INTENT_FLAG = 1 << 19;

function guildAt({ state, args }: Context): Guild {
  const guild = state.guilds.get(String(args.guild));
  if (!guild?.hasBot) throw new Refusal(10_004, "Unknown Guild", 404);
  return guild;
}

const application: Route = ({ state }) => ({
  id: BOT.id,
  name: BOT.username,
  flags: state.contentAllowed ? CONTENT_INTENT_FLAG : 0,
  ...state.portal,
});

const routes: Record<string, Route> = {
  ...messageRoutes,
  ...interactionRoutes,
  "GET /applications/@me": application,
  "GET /oauth2/applications/@me": application,
  "GET /applications/:application/commands": ({ state }) => state.commands,
  "GET /users/@me": () => BOT,
  "GET /users/@me/guilds": ({ state }) =>
    [...state.guilds.values()].flatMap(({ id, hasBot }) => (hasBot ? { id, permissions: `${EVERYDAY_RIGHTS}` } : [])),
  "GET /users/:user": ({ args }) => userOf(String(args.user)),
  "GET /channels/:channel": ({ state, args }) => channelOf(state.reach(args.channel)),
  "GET /guilds/:guild/roles": (context) => guildOf(context.state, guildAt(context)).roles as Args[],

  "GET /guilds/:guild/members/:user"(context) {
    const [guild, user] = [guildAt(context), String(context.args.user)];
    const isMember = user === BOT.id || context.state.people.get(user)?.workspace === guild.id;
    if (!isMember) throw new Refusal(10_007, "Unknown Member", 404);
    return memberOf(context.state, guild, user);
  },

  "GET /guilds/:guild"(context) {
    const {
      channels: _channels,
      threads: _threads,
      members: _members,
      ...guild
    } = guildOf(context.state, guildAt(context));
    return guild;
  },

  "GET /guilds/:guild/threads/active": (context) => ({
    threads: guildOf(context.state, guildAt(context)).threads,
    members: [],
  }),

  "GET /channels/:channel/threads/archived/public"({ state, args }) {
    const parent = state.reach(args.channel, RIGHT.history);
    const threads = [...(parent.guild?.channels ?? [])].filter((each) => each.parent === parent && each.archived);
    return { threads: threads.map(channelOf), members: [], has_more: false };
  },

  "PATCH /channels/:channel"({ state, args }) {
    const thread = state.reach(args.channel);
    if (!thread.parent || thread.locked) throw new Refusal(50_013, "Missing Permissions", 403);
    return channelOf(Object.assign(thread, { archived: args.archived ?? thread.archived }));
  },

  "POST /users/@me/channels"({ state, args }) {
    if (!state.people.has(String(args.recipient_id))) throw new Refusal(10_013, "Unknown User", 404);
    return channelOf(state.directChannel(String(args.recipient_id)));
  },

  "PUT /applications/:application/commands"({ state, args }) {
    const filled = { type: 1, application_id: BOT.id, version: "1" };
    state.commands = checkedCommands(args.list).map((command) => ({ ...filled, ...command, id: state.id() }));
    return state.commands;
  },
};

const patterns = Object.keys(routes).map((name) => ({
  name,
  pattern: new RegExp(`^${name.replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`),
}));

/** A call is named by its route, as in `POST /channels/:channel/messages`. */
export function routeOf({ verb, url, body }: Request): { name: string; args: Args; run?: Route } {
  const line = `${verb} ${decodeURIComponent(url.pathname).replace(/^\/api\/v10/, "")}`;
  const match = patterns.find(({ pattern }) => pattern.test(line));
  const sent = body ? JSON.parse(body) : {};
  const args = {
    ...Object.fromEntries(url.searchParams),
    ...(Array.isArray(sent) ? { list: sent } : sent),
    ...match?.pattern.exec(line)?.groups,
  };
  return { name: match?.name ?? line, args, run: match && routes[match.name] };
}
