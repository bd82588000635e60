import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { oneLine, printable } from "../../src/common/text.ts";
import { draw, drawLazily } from "../../src/markdown/draw.ts";
import { anyLink, onlyLinks } from "../../src/markdown/links.ts";
import { literal, parseMarkdown, plainText } from "../../src/markdown/parse.ts";
import { heading, paragraph } from "../../src/markdown/tree.ts";
import * as discord from "../../src/platforms/discord/dialects.ts";
import * as slack from "../../src/platforms/slack/dialects.ts";
import { terminalDialect } from "../../src/platforms/terminal/dialect.ts";
import { awkwardText, bare } from "../arbitraries.ts";

const chatDialects = {
  "Slack's Markdown": slack.postedDialect,
  "Slack's mrkdwn": slack.privateDialect,
  Discord: discord.postedDialect,
};

describe.each(Object.entries(chatDialects))("splitting for %s", (_, whole) => {
  const dialect = { ...whole, limit: 200 };

  test("no message is over the limit, empty, or cut inside a character", () => {
    fc.assert(
      fc.property(awkwardText(200), (markdown) => {
        for (const message of draw(parseMarkdown(markdown, anyLink), dialect)) {
          expect(dialect.size(message)).toBeLessThanOrEqual(dialect.limit);
          expect(message.trim()).not.toBe("");
          expect(message).not.toMatch(/\p{Cs}|^\u200d|\u200d$/u);
        }
      }),
    );
  });

  test("every word of prose and code arrives once, in order, with each fence closed", () => {
    const block = fc.record({
      isCode: fc.boolean(),
      words: fc.integer({ min: 1, max: 120 }),
      gap: fc.constantFrom(" ", "\n"),
    });
    fc.assert(
      fc.property(fc.array(block, { maxLength: 6 }), (blocks) => {
        let count = 0;
        const texts = blocks.map(({ isCode, words, gap }) => {
          const text = Array.from({ length: words }, () => `語${count++}語`).join(isCode ? "\n" : gap);
          return isCode ? `\`\`\`kotlin\n${text}\n\`\`\`` : text;
        });
        const messages = draw(parseMarkdown(texts.join("\n\n")), dialect);
        expect(messages.join("\n").match(/語\d+語/g) ?? []).toEqual(
          Array.from({ length: count }, (_, n) => `語${n}語`),
        );
        for (const message of messages) expect(message.split("```").length % 2).toBe(1);
      }),
    );
  });

  test("a link is never cut in two", () => {
    const urls = Array.from({ length: 30 }, (_, n) => `https://docs.example/page/${n}/end`);
    const messages = draw(parseMarkdown(urls.map((url) => `see [the page](${url})`).join(" "), anyLink), dialect);
    expect(messages.length).toBeGreaterThan(3);
    for (const url of urls) expect(messages.filter((message) => message.includes(url))).toHaveLength(1);
  });

  test("a heading stays with what follows it", () => {
    const messages = draw([paragraph("a".repeat(150)), heading("Sources"), paragraph("b".repeat(100))], dialect);
    expect(messages[1]).toMatch(/^\*+Sources/);
    expect(draw([heading("Title"), paragraph("word ".repeat(100))], dialect)[0]).toMatch(/^\*+Title.*word/s);
  });
});

describe("tables", () => {
  const drawn = (markdown: string) => draw(parseMarkdown(markdown, anyLink), discord.postedDialect).join();

  test("a narrow one becomes aligned columns", () => {
    expect(drawn("| Type | Hot |\n|-|-|\n| Flow | no |\n| StateFlow | yes |")).toBe(
      "```\nType       Hot\n---------  ---\nFlow       no\nStateFlow  yes\n```",
    );
  });

  test("one with a link becomes a list, so that the link works", () => {
    expect(drawn("| Type | Read |\n|-|-|\n| Flow | [guide](https://docs.example/flow) |")).toBe(
      "- Type: **Flow**\n  Read: [guide](<https://docs.example/flow>)",
    );
  });
});

test("only a supplied address is a link; any other keeps its words, and code is left alone", () => {
  const markdown =
    "[yes](https://docs.example/a) [no](https://invented.example) https://invented.example/b `https://x.example`";
  expect(draw(parseMarkdown(markdown, onlyLinks(["https://docs.example/a"])), slack.postedDialect)).toEqual([
    "[yes](https://docs.example/a) no `https://invented.example/b` `https://x.example`",
  ]);
});

test("a dotted name is left alone, unless Slack would make a link of it", () => {
  const blocks = parseMarkdown("padding(16.dp), it.id, Dispatchers.IO.limitedParallelism(4), example.com, Main.kt");
  expect(draw(blocks, discord.postedDialect)).toEqual([
    "padding(16.dp), it.id, Dispatchers.IO.limitedParallelism(4), example.com, Main.kt",
  ]);
  expect(draw(blocks, slack.postedDialect)).toEqual([
    "padding(16.dp), `it.id`, `Dispatchers.IO.limitedParallelism`(4), `example.com`, Main.kt",
  ]);
});

test("an invented address can't be the label of a real link", () => {
  const blocks = parseMarkdown("[https://invented.example](https://docs.example/a)", anyLink);
  expect(draw(blocks, slack.postedDialect)).toEqual([
    "`https://invented.example` ([https://docs.example/a](https://docs.example/a))",
  ]);
});

test("a list item that is only code keeps its number", () => {
  expect(draw(parseMarkdown("1. Add:\n2. ```\n   a()\n   ```\n3. Run."), terminalDialect(false))).toEqual([
    "1. Add:\n\n2.\n\n    a()\n\n3. Run.",
  ]);
});

test("no control character reaches a terminal", () => {
  fc.assert(
    fc.property(awkwardText(), (markdown) => {
      const drawn = draw(parseMarkdown(`${markdown} &#27;[2J`, anyLink), terminalDialect(false)).join("\n");
      expect(drawn).toBe(printable(drawn));
    }),
  );
});

test("`literal` carries any text through Markdown unchanged", () => {
  fc.assert(
    fc.property(awkwardText(), (text) => void expect(bare(plainText(literal(text)))).toBe(bare(oneLine(text)))),
  );
});

test.each([
  ["quotations", `${">".repeat(20_000)} end`],
  ["lists", `${"- ".repeat(20_000)}end`],
  ["brackets", `${"[".repeat(50_000)} end`],
  ["emphasis", `${"*a ".repeat(20_000)}end`],
  ["one word", `${"a.".repeat(50_000)} end`],
])("deeply nested %s still come out within the limit, with their text", (_, markdown) => {
  const messages = draw(parseMarkdown(markdown, anyLink), discord.postedDialect);
  expect(messages.every((message) => message.length <= 2000)).toBe(true);
  expect(messages.at(-1)).toMatch(/end$/);
});

test.each(["word ", "x", "*a* ", "- item\n"])("a first page costs the same, however much %j follows", (unit) => {
  const firstPageOf = (count) => {
    let drawn = 0;
    const text = (words) => {
      drawn += words.length;
      return words;
    };
    const [page] = drawLazily(parseMarkdown(unit.repeat(count)), { ...discord.postedDialect, limit: 200, text });
    return { text: page.text, drawn };
  };
  expect(firstPageOf(5000)).toEqual(firstPageOf(1000));
});
