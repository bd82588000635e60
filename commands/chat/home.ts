import type { Caller } from "../../src/chat/command.ts";
import type { Reply } from "../../src/chat/reply.ts";
import { helpFor } from "../../src/chat/wording.ts";
import { plural } from "../../src/common/text.ts";
import { heading, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import { describeBudget } from "./budget.ts";
import { describeChannels, describeSources } from "./sources.ts";
import { describeSubscription, NO_DIGESTS } from "./status.ts";

type HomeNeeds = Uses<"commands" | "directory" | "channels" | "subscriptions" | "budgets">;

// A Home tab holds 100 blocks, and each subscription takes two.
const MOST_SUBSCRIPTIONS = 40;
const MOST_CHANNELS = 40;

export async function home(caller: Caller, services: HomeNeeds): Promise<Reply[]> {
  const { workspace } = caller.place;
  const help = helpFor(services.commands, workspace);
  const profile = await caller.profile(true).catch(() => undefined);
  if (!profile?.admin) return [help];

  const sources = await services.directory.ofWorkspace(workspace);
  const isLinked = sources.some(({ kind }) => kind === "linked");
  const channels = describeChannels(await services.channels.inWorkspace(workspace)).slice(0, MOST_CHANNELS);
  const subscriptions = await services.subscriptions.inWorkspace(workspace);
  const unlisted = subscriptions.length - MOST_SUBSCRIPTIONS;
  return [
    {
      blocks: [heading("Sources"), ...describeSources(sources), ...channels],
      buttons: [
        { label: isLinked ? "Replace the key" : "Link a key", action: ["link"] },
        ...(isLinked ? [{ label: "Unlink", action: ["unlink"], confirm: "Erase the key?" }] : []),
      ],
    },
    {
      blocks: [heading("Answers"), await describeBudget(workspace, services)],
      buttons: [
        { label: "Change the budget", action: ["budget", "change"] },
        { label: "Stats", action: ["stats"] },
      ],
    },
    { blocks: [heading("Digests"), ...(subscriptions.length ? [] : [NO_DIGESTS])] },
    ...subscriptions.slice(0, MOST_SUBSCRIPTIONS).map((subscription) => ({
      blocks: [describeSubscription(subscription)],
      buttons: [{ label: "Unsubscribe", action: ["unsubscribe", subscription.channel] }],
    })),
    { blocks: unlisted > 0 ? [paragraph(`/dove status lists ${plural(unlisted, "more channel")}.`)] : [] },
    help,
  ];
}
