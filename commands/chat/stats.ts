import type { Command } from "../../src/chat/command.ts";
import { clip, oneLine, plural } from "../../src/common/text.ts";
import { DAY, dayOf } from "../../src/common/time.ts";
import { bold, bullet, code, heading, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import type { Measure } from "../../src/store/usage.ts";

const DAYS = 30;
const MOST_QUOTED = 10;
const BARS = "▁▂▃▄▅▆▇█";

const HOW_TO_FILL = paragraph(
  "When a colleague has answered one of these, choose ",
  bold("Save as answer"),
  " in that message's menu. I then use it the next time.",
);

/** The lowest bar is used only for zero. */
function trendOf(amounts: number[]): string {
  const most = Math.max(1, ...amounts);
  return amounts.map((amount) => BARS[Math.ceil((amount / most) * (BARS.length - 1))]).join("");
}

export const stats: Command<Uses<"usage" | "conversations">> = {
  name: "stats",
  summary: "Show the last 30 days, and the questions that fell short",
  access: "admin",
  async run({ place: { workspace } }, _values, { usage, conversations }) {
    const days = Array.from({ length: DAYS }, (_, index) => dayOf(Date.now() - (DAYS - 1 - index) * DAY));
    const [firstDay = ""] = days;
    const [rows, votes, shortfalls] = await Promise.all([
      usage.since(workspace, firstDay),
      conversations.votesSince(workspace, Date.parse(firstDay)),
      conversations.shortfalls(workspace, Date.parse(firstDay), MOST_QUOTED),
    ]);
    const daily = (measure: Measure) =>
      days.map((day) => rows.find((row) => row.day === day && row.measure === measure)?.amount ?? 0);
    const total = (measure: Measure) => daily(measure).reduce((sum, amount) => sum + amount);
    const fellShort = shortfalls.map(({ question, sourced }) =>
      bullet(clip(oneLine(question), 160), { text: sourced ? " (voted not helpful)" : " (no source)", italic: true }),
    );
    return {
      blocks: [
        heading(`The last ${DAYS} days`),
        bullet(code(trendOf(daily("questions"))), ` ${plural(total("questions"), "question")}`),
        bullet(code(trendOf(daily("searches"))), ` ${plural(total("searches"), "search", "searches")}`),
        bullet(`Votes: ${votes.helpful} helpful, ${votes.unhelpful} not helpful`),
        bullet(
          `Model: ${plural(total("inputTokens"), "token")} read, ${total("outputTokens").toLocaleString("en")} written`,
        ),
        bullet(`${plural(total("digests"), "digest")} posted`),
        ...(fellShort.length
          ? [heading("Questions that fell short"), ...fellShort, HOW_TO_FILL]
          : [paragraph("No question in a channel fell short.")]),
      ],
    };
  },
};
