import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { printable } from "../../src/common/text.ts";
import { draw } from "../../src/markdown/draw.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { paragraph } from "../../src/markdown/tree.ts";
import * as discord from "../../src/platforms/discord/dialects.ts";
import * as slack from "../../src/platforms/slack/dialects.ts";
import { awkwardText, bare } from "../arbitraries.ts";

const reader = new MarkdownIt({ linkify: true });
// It would take Kotlin's `this@Outer.name` for an email address, which no chat platform does.
reader.linkify.set({ fuzzyEmail: false });
const tokensOf = (drawn: string) => reader.parse(drawn, {}).flatMap((token) => token.children ?? [token]);
const many = { numRuns: 500 };

describe("standard Markdown", () => {
  test("on Slack, a person's text reads back as the same text, with no style and no link", () => {
    fc.assert(
      fc.property(awkwardText(), (text) => {
        const tokens = tokensOf(draw([paragraph(text)], slack.postedDialect).join("\n"));
        expect(bare(tokens.map((token) => token.content).join(""))).toBe(bare(printable(text)));
        expect(tokens.filter(({ type }) => !/^(text|code_inline|softbreak|paragraph_)/.test(type))).toEqual([]);
      }),
      many,
    );
  });

  test.each([
    ["Slack", slack.postedDialect],
    ["Discord", discord.postedDialect],
  ])("on %s, no Markdown from the model makes a link", (_, dialect) => {
    fc.assert(
      fc.property(awkwardText(), (markdown) => {
        const tokens = draw(parseMarkdown(markdown), dialect).flatMap(tokensOf);
        expect(tokens.filter(({ type }) => type === "link_open" || type === "image")).toEqual([]);
      }),
      many,
    );
  });
});

test.each([
  ["Markdown", slack.postedDialect],
  ["mrkdwn", slack.privateDialect],
])("nothing drawn as Slack's %s can ping", (_, dialect) => {
  fc.assert(
    fc.property(awkwardText(), (markdown) => {
      expect(draw(parseMarkdown(markdown), dialect).join("\n")).not.toMatch(/<!(channel|here|everyone|subteam)|<@U\w/);
    }),
    many,
  );
});

test("in mrkdwn, no text makes a link or leaves a code span open", () => {
  fc.assert(
    fc.property(awkwardText(), (text) => {
      const drawn = draw([paragraph(text)], slack.privateDialect).join("\n");
      expect(drawn.replace(/`[^`\n]+`/g, "")).not.toMatch(/[<>`]|https:\/\/\w/);
    }),
    many,
  );
});

test("Kotlin arrives exactly", () => {
  const blocks = parseMarkdown(
    "@Composable takes a List<String> or snake_case: `a && b<T>`\n\n```kotlin\nval x: List<T> = a && b\n```",
  );
  expect(draw(blocks, discord.postedDialect)).toEqual([
    "@Composable takes a List<String> or snake_case: `a && b<T>`\n\n```kotlin\nval x: List<T> = a && b\n```",
  ]);
  expect(draw(blocks, slack.postedDialect)).toEqual([
    "@Composable takes a List&lt;String&gt; or snake_case: `a && b<T>`\n\n```kotlin\nval x: List<T> = a && b\n```",
  ]);
  expect(draw(blocks, slack.privateDialect)).toEqual([
    "@Composable takes a List&lt;String&gt; or snake_case: `a &amp;&amp; b&lt;T&gt;`\n\n```\nval x: List&lt;T&gt; = a &amp;&amp; b\n```",
  ]);
});

test.each([
  ["A title", "[A title](<https://docs.example/a>)"],
  [undefined, "<https://docs.example/a>"],
  ["🚀 Launch", "🚀 Launch (<https://docs.example/a>)"],
  ["see https://other.example", "`see https://other.example` (<https://docs.example/a>)"],
])("Discord draws a link labelled %j in a form that it can show", (label, drawn) => {
  expect(discord.postedDialect.link("https://docs.example/a", label)).toBe(drawn);
});

test.each([
  ["List&lt;String&gt; &amp;&amp; &amp;lt;", "List<String> && &lt;"],
  ["<http://kotlinx.io|kotlinx.io> or <https://docs.example/a>", "kotlinx.io or https://docs.example/a"],
  ["<https://docs.example/a|the guide>", "the guide (https://docs.example/a)"],
  ["<@U1> in <#C1|android>, <!here>", "@someone in #android, @here"],
])("Slack's %j was typed as %j", (sent, typed) => {
  expect(slack.typedText(sent)).toBe(typed);
});
