import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PlainError } from "../../src/common/errors.ts";
import { isReadable } from "../../src/readers/read.ts";
import { read } from "./support.ts";

describe("readSource", () => {
  it("knows which files to read, in any case", () => {
    expect(["a.MD", "a.markdown", "a.Txt", "a.HTM", "a.atom", "a.json"].filter(isReadable)).toHaveLength(6);
    expect(["a.png", "Main.kt", "md", "a.md.bak", "a.constructor"].filter(isReadable)).toEqual([]);
  });

  it("turns any jumble into sound entries or a plain error", async () => {
    const marks = [
      "\n",
      "\n\n",
      "# ",
      "## ",
      "- ",
      "1. ",
      "    ",
      "> ",
      "```",
      "`",
      "**",
      "[",
      "]",
      "](",
      ")",
      ": ",
      "|",
      "---\n",
      "\\",
    ];
    const words = [
      "Flows",
      " wait. ",
      "title",
      "date",
      "03/04/2026",
      "https://a.example/x",
      "javascript:x",
      "🔥 ",
      "&#0;",
      "&#27;",
      "{",
    ];
    const tags = [
      "<p>",
      "<a href='/x'>",
      "</a>",
      "<!--",
      "-->",
      "<pre>",
      "<h1>",
      "<table><th>",
      "<item>",
      "</item>",
      "<title>",
      "</title>",
      ...["<tab title='a'>", "</tab>", "{% tab %}", ":::note", "!!! tip", ".. note::", "===", "::", "From: a\n"],
    ];
    const jumble = fc.array(fc.constantFrom(...marks, ...words, ...tags), { maxLength: 60, size: "max" });
    const property = fc.asyncProperty(
      jumble,
      fc.constantFrom("md", "txt", "html", "rss", "rst", "adoc", "topic", "eml"),
      fc.constantFrom("issue", undefined),
      async (parts, extension, as) => {
        const text =
          extension === "rss"
            ? `<rss version="2.0"><channel><item><description>${parts.join("")}</description></item></channel></rss>`
            : parts.join("");
        const reading = await read(text, `/a.${extension}`, { as }).catch(
          (error) => void expect(error).toBeInstanceOf(PlainError),
        );
        const entries = reading?.entries ?? [];
        expect(new Set(entries.map(({ key }) => key)).size).toBe(entries.length);
        for (const { title, summary, url } of entries) {
          expect(title).toMatch(/^\P{Cc}{1,200}$/u);
          expect(summary).toMatch(/^\P{Cc}{0,240}$/u);
          expect(url ?? "https://none").toMatch(/^https?:\/\/\S+$/);
        }
      },
    );
    await fc.assert(property, { numRuns: 400 });
  });
});

describe("the starter content", () => {
  it.each(["notes", "issues"])("reads cleanly, and its %s are marked as samples", async (folder) => {
    const directory = new URL(`../../starter/${folder}/`, import.meta.url);
    for (const name of readdirSync(directory)) {
      const { entries, warnings } = await read(readFileSync(new URL(name, directory)), name);
      expect([warnings, entries.length > 1]).toEqual([[], folder === "issues"]);
      for (const { kind, title, body, summary, category } of entries) {
        expect(summary, title).toMatch(/[.?]$/);
        expect(category === null).toBe(kind === "issue");
        if (kind === "resource") continue;
        expect(title).toMatch(/sample/i);
        expect(body).toContain("model-written sample, not Dove Letter's content");
      }
    }
  });
});
