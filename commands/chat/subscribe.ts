import type { Caller, Choice, Command } from "../../src/chat/command.ts";
import { notice, type Reply } from "../../src/chat/reply.ts";
import { OUTCOMES } from "../../src/digests/delivery-job.ts";
import {
  DAY_CHOICES,
  describeDay,
  describeSchedule,
  readSchedule,
  splitScheduleWords,
} from "../../src/digests/schedule.ts";
import { readTopics } from "../../src/digests/topics.ts";
import { allZones } from "../../src/digests/zones.ts";
import { literal } from "../../src/markdown/parse.ts";
import type { Uses } from "../../src/services.ts";
import { matching } from "./suggestions.ts";

const among =
  (names: () => string[]) =>
  async (typed: string): Promise<Choice[]> =>
    matching(
      names().map((name) => ({ label: name, value: name })),
      typed,
    );

const HOW_IT_WENT: Record<string, string> = {
  [OUTCOMES.posted]: "The latest digest is in the channel.",
  [OUTCOMES.nothingNew]: "There is nothing to post yet.",
  [OUTCOMES.gap]: "I couldn't confirm that the latest digest arrived.",
};

const THEN_AGAIN = "Then run `/dove subscribe` again.";

export const subscribe: Command<Uses<"digests" | "subscriptions">> = {
  name: "subscribe",
  summary: "Post the digest in this channel",
  access: "admin",
  options: [
    {
      name: "day",
      description: "A day, daily or weekdays; Monday, unless you say otherwise",
      suggest: among(() => DAY_CHOICES),
    },
    { name: "time", description: "Such as 9am or 21:30; 09:00, unless you say otherwise" },
    { name: "timezone", description: "Such as Europe/Berlin", suggest: among(allZones) },
    { name: "topics", description: "Only items with these words, with commas between them" },
  ],
  example: "monday 09:00 Europe/Berlin compose, kotlin",
  read: splitScheduleWords,

  async run(caller, values, { digests, subscriptions }) {
    const { workspace, channel } = caller.place;
    const schedule = readSchedule(values, (await caller.profile()).timeZone);
    const topics = readTopics(values.topics);
    const obstacle = await caller.whyNotPostable();
    if (obstacle) return notice(`${obstacle} ${THEN_AGAIN}`);

    const wish = { workspace, channel, admin: caller.person, topics, ...schedule };
    const { nextAt, outcome, rescheduled } = await digests.subscribe(wish);
    if (!(await subscriptions.summary(wish))) {
      const wasRefused = outcome && !HOW_IT_WENT[outcome];
      return notice(wasRefused ? `${outcome} ${THEN_AGAIN}` : "This channel was unsubscribed in the meantime.");
    }
    const what = literal(`${describeSchedule(schedule)}${topics.length ? `, on ${topics.join(", ")}` : ""}`);
    const first = outcome ? (HOW_IT_WENT[outcome] ?? outcome) : "The latest digest is on its way.";
    return notice(
      `This channel ${rescheduled ? "now " : ""}gets the digest ${what}. Next: ${describeDay(nextAt, schedule.zone)}. ${rescheduled ? "" : first}`,
    );
  },
};

export const unsubscribe: Command<Uses<"subscriptions">> = {
  name: "unsubscribe",
  summary: "Stop the digest in this channel",
  access: "admin",
  run: (caller, _values, services) => stop(caller, caller.place.channel, services),
  /** Handles the button in Slack's App Home, which can also unsubscribe a channel that no longer exists. */
  press: (caller, [channel = ""], services) => stop(caller, channel, services),
};

async function stop(
  { place: { workspace } }: Caller,
  channel: string,
  { subscriptions }: Uses<"subscriptions">,
): Promise<Reply> {
  const removed = await subscriptions.remove({ workspace, channel });
  return notice(
    removed
      ? "Unsubscribed: the channel gets no more digests."
      : "This channel has no digest. Start one with `/dove subscribe`.",
  );
}
