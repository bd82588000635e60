import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { draw } from "../../src/markdown/draw.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import * as discord from "../../src/platforms/discord/contents.ts";
import { spokenText } from "../../src/platforms/slack/blocks.ts";
import * as slack from "../../src/platforms/slack/contents.ts";
import { postedDialect } from "../../src/platforms/slack/dialects.ts";
import { awkwardText } from "../arbitraries.ts";

const mrkdwn = (text) => ({ type: "mrkdwn", text });
const rich = (...elements) => ({ type: "rich_text", elements: [{ type: "rich_text_section", elements }] });

test.each([
  [
    "a person's, once",
    { text: "<@UBOT> a &lt; b", blocks: [rich({ type: "text", text: "a < b" })] },
    { text: "a < b" },
  ],
  [
    "an alert's summary, header and fields, and not its buttons",
    {
      bot_id: "B1",
      text: "New crash",
      blocks: [
        { type: "header", text: { type: "plain_text", text: "Fatal" } },
        { type: "section", fields: [mrkdwn("List&lt;T&gt;"), mrkdwn("v2")] },
        { type: "actions", elements: [{ type: "button", text: { type: "plain_text", text: "Mute" } }] },
      ],
    },
    { text: "New crash\nFatal\nList<T>\nv2" },
  ],
  [
    "a forward's blocks and files",
    {
      attachments: [
        { message_blocks: [{ message: { blocks: [rich({ type: "text", text: "Why?" })] } }], files: [{ id: "F1" }] },
      ],
    },
    { text: "", quoted: "Why?", files: [{ id: "F1" }] },
  ],
  [
    "an older alert's fields",
    { attachments: [{ title: "ANR", fields: [{ title: "In", value: "Dock" }] }] },
    { quoted: "ANR\nIn: Dock" },
  ],
  ["nothing of a deleted one", { subtype: "tombstone", text: "This message was deleted." }, { text: "" }],
])("a Slack message's words: %s", (_, message, read) => {
  expect(slack.chatMessageOf({ ts: "1", ...message }, "UBOT")).toMatchObject(read);
});

test.each([
  [
    { embeds: [{ title: "ANR", fields: [{ name: "In", value: "Dock" }] }] },
    { quoted: "ANR\nIn: Dock", isHidden: false },
  ],
  [{ components: [{ type: 17, components: [{ type: 10, content: "Build failed" }] }] }, { quoted: "Build failed" }],
  [
    {
      message_reference: { type: 1, message_id: "9" },
      message_snapshots: [{ message: { attachments: [{ id: "5" }] } }],
    },
    { repliesTo: undefined, files: [{ id: "5", message: "2/1" }] },
  ],
  [{ content: "" }, { isHidden: true }],
  [{ sticker_items: [{}] }, { isHidden: false }],
])("Discord's %j is read as %j", (message, read) => {
  expect(
    discord.chatMessageOf({ id: "1", channel_id: "2", author: { id: "3" }, ...message }, "4", false),
  ).toMatchObject(read);
});

test("a screen reader gets the answer with its code, within Slack's limit and with no ping", () => {
  expect(spokenText("Use **keys**:\n\n```kotlin\nval a: List<T>\n```")).toBe("Use keys:\nval a: List&lt;T&gt;");
  fc.assert(
    fc.property(awkwardText(), fc.constantFrom("", "語&".repeat(2000)), (text, more) => {
      const spoken = spokenText(text + more);
      expect(Buffer.byteLength(spoken)).toBeLessThanOrEqual(4000);
      expect(spoken).not.toMatch(/<|@(?:here|channel|everyone)\b/);
    }),
    { numRuns: 50 },
  );
});

test("on Slack a table stays a table, whatever its cells hold", () => {
  const span = fc.record({ text: awkwardText(), code: fc.boolean() });
  fc.assert(
    fc.property(span, (cell) => {
      const rows = [
        [[{ text: "A" }], [{ text: "B" }]],
        [[cell], [{ text: "last" }]],
      ];
      const html = new MarkdownIt().render(draw([{ type: "table", rows }], postedDialect).join());
      expect(html).toMatch(/<td>last<\/td>\n<\/tr>\n<\/tbody>\n<\/table>\n$/);
    }),
  );
});

test("each of two tables gets its own message, and one past Slack's limits becomes text", () => {
  const table = (rows) => `| A | B |\n| - | - |\n${"| a | b |\n".repeat(rows)}\n`;
  expect(draw(parseMarkdown(table(1) + table(1)), postedDialect)).toEqual(
    Array(2).fill("| A | B |\n| --- | --- |\n| a | b |"),
  );
  expect(draw(parseMarkdown(table(100)), postedDialect).join()).not.toContain("|");
});
