import type { Command } from "../../src/chat/command.ts";
import { describeDay, describeSchedule } from "../../src/digests/schedule.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { type Block, bold, bullet, code, heading, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import type { SubscriptionSummary } from "../../src/store/subscriptions.ts";
import { describeBudget } from "./budget.ts";
import { channelSpan, describeChannels, describeSources } from "./sources.ts";

export const status: Command<Uses<"directory" | "channels" | "subscriptions" | "budgets">> = {
  name: "status",
  summary: "Show what Dove reads here, and the digests",
  access: "all",
  async run({ place: { workspace } }, _values, services) {
    const subscriptions = await services.subscriptions.inWorkspace(workspace);
    const autoanswer = await services.channels.withAutoanswer(workspace);
    return {
      blocks: [
        heading("Sources"),
        ...describeSources(await services.directory.ofWorkspace(workspace)),
        ...describeChannels(await services.channels.inWorkspace(workspace)),
        await describeBudget(workspace, services),
        ...(subscriptions.length ? [heading("Digests"), ...subscriptions.map(describeSubscription)] : [NO_DIGESTS]),
        ...(autoanswer.length
          ? [heading("Answers unasked in"), ...autoanswer.map((id) => bullet(channelSpan(id)))]
          : []),
      ],
    };
  },
};

export const NO_DIGESTS: Block = paragraph(
  "No channel gets the digest. An admin can start it with ",
  code("/dove subscribe"),
  ".",
);

export function describeSubscription(subscription: SubscriptionSummary): Block {
  const { topics, nextAt, zone, pauseReason, pausedBy, gapAt } = subscription;
  const [reason] = parseMarkdown(pauseReason ?? "");
  const paused = [
    bold(pausedBy === "key" ? "Paused for one source." : "Paused."),
    " ",
    ...(reason?.type === "prose" ? reason.spans : []),
    ...(pausedBy === "channel" ? [" Then run ", code("/dove subscribe"), " there again."] : []),
  ];
  return bullet(
    channelSpan(subscription.channel),
    ` ${describeSchedule(subscription)}${topics.length ? `, on ${topics.join(", ")}` : ""}. `,
    ...(pausedBy ? paused : [`Next: ${describeDay(nextAt, zone)}.`]),
    gapAt !== null && ` The digest of ${describeDay(gapAt, zone)} may be missing: I couldn't confirm that it arrived.`,
  );
}
