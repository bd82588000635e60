import { type Client, Events, Routes } from "discord.js";
import { HOUR, repeat } from "../../common/time.ts";
import { workspaceId } from "../../workspaces/ids.ts";
import { type Adapter, type Core, persevere, UnderWay } from "../adapter.ts";
import { DiscordApi } from "./api.ts";
import { CatchUp } from "./catch-up.ts";
import { Gateway } from "./gateway.ts";
import { DiscordInteractions } from "./interactions.ts";
import { Members } from "./members.ts";
import { mayHaveGainedMention, receiveDeletion, receiveMessage } from "./messages.ts";
import { DiscordPlatform } from "./platform.ts";
import { definitionOf, inviteLink, menuDefinitionOf } from "./registration.ts";
import { leave, reconcile, welcome } from "./servers.ts";

export function createDiscord(token: string, core: Core): Adapter {
  const { config, log } = core;
  const api = new DiscordApi(config, token);
  const gateway = new Gateway(token, config, log);
  const members = new Members(api, config.DOVE_ALLOWED_WORKSPACES, log);
  const platform = new DiscordPlatform(api, members, log);
  const interactions = new DiscordInteractions(core, members);
  const catchUp = new CatchUp(core, api);
  api.cachedTypeOf = (channel) => gateway.client?.channels.cache.get(channel)?.type;
  let application: string | undefined;
  let isRegistered = false;

  const onError = (err: unknown) => log.error({ err }, "a Discord event failed");
  const underWay = new UnderWay();
  const handle = (event: Promise<void>) => underWay.add(event).catch(onError);
  const reconcileServers = async () => {
    if (gateway.client?.isReady() && gateway.isConnected) await reconcile(gateway.client, core);
  };

  async function register(id: string): Promise<void> {
    const body = [definitionOf(core.commands), ...core.router.menu.map(menuDefinitionOf)];
    await api.call((rest) => rest.put(Routes.applicationCommands(id), { body }));
    isRegistered = true;
  }

  function listen(client: Client, stop: AbortSignal): void {
    client.on(Events.MessageCreate, (message) => {
      void handle(catchUp.storing.add(receiveMessage(message, platform, core)));
      catchUp.heard(message);
    });
    client.on(Events.MessageUpdate, (_before, message) => {
      if (mayHaveGainedMention(message)) void handle(receiveMessage(message, platform, core, true));
    });
    client.on(Events.MessageDelete, (message) => handle(receiveDeletion(message, core)));
    client.on(Events.MessageBulkDelete, (messages) => {
      for (const message of messages.values()) void handle(receiveDeletion(message, core));
    });
    client.on(Events.InteractionCreate, (interaction) => handle(interactions.receive(interaction)));
    client.on(Events.GuildCreate, (guild) => handle(welcome(guild, core)));
    client.on(Events.GuildDelete, (guild) => {
      const workspace = workspaceId("discord", guild.id);
      catchUp.marks.dropServer(workspace);
      void handle(leave(workspace, core));
    });
    client.on(Events.ShardReady, (shard) => catchUp.afterSignIn(client, shard, stop).catch(onError));
    client.once(Events.ClientReady, ({ application: { id }, guilds }) => {
      application = id;
      log.info({ servers: guilds.cache.size, invite: inviteLink(id) }, "connected to Discord");
      if (!isRegistered) persevere("Registering /dove", () => register(id), stop, log).catch(onError);
      reconcileServers().catch(onError);
    });
  }

  return {
    name: "discord",
    platform,
    async run(stop) {
      const stopReconciling = repeat(HOUR, reconcileServers, onError);
      const stopSaving = catchUp.keepSaving();
      await gateway
        .run((client) => listen(client, stop), stop)
        .finally(() => Promise.all([stopReconciling(), stopSaving()]));
    },
    underWay,
    isReady: () => gateway.isConnected && isRegistered,
    installLink: () => (application ? { label: "Add to Discord", url: inviteLink(application) } : undefined),
  };
}
