import fc from "fast-check";
import { expect, test } from "vitest";
import { oneLine } from "../../../src/common/text.ts";
import { splitIntoPassages } from "../../../src/library/search/passages.ts";
import { snippetOf } from "../../../src/library/search/snippet.ts";
import { editDistance } from "../../../src/library/search/vocabulary.ts";
import { slugOf } from "../../../src/library/slug.ts";
import { excerpt } from "../../../src/library/tools/excerpts.ts";
import { escaped, linked } from "../../../src/library/tools/items.ts";
import { compareVersions } from "../../../src/library/versions.ts";
import { plainText } from "../../../src/markdown/parse.ts";
import { findFences } from "../../../src/markdown/unfinished.ts";
import { quickHash, wordsOf } from "../../../src/words/terms.ts";

const anyText = fc.string({ unit: "grapheme" });
const lines = ["", "# Title", "```kotlin", "```", "word ".repeat(500), "字".repeat(9000), "😀".repeat(1500), "Text."];
const markdown = fc.array(fc.constantFrom(...lines), { maxLength: 20 }).map((each) => each.join("\n"));

test("passages hold all of a text, in order, and never cut a character", () => {
  fc.assert(
    fc.property(markdown, (text) => {
      const pieces = splitIntoPassages(text).map(({ start, end }) => text.slice(start, end));
      expect(pieces.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
      expect(pieces.filter((piece) => /\p{Cs}/u.test(piece))).toEqual([]);
    }),
  );
});

test("a passage shown alone leaves no code block open", () => {
  fc.assert(
    fc.property(markdown, (text) => {
      for (const passage of splitIntoPassages(text)) {
        const shown = `${excerpt(text, [passage])}\nafter`.split("\n");
        expect(findFences(shown).inCode.at(-1)).toBe(false);
      }
    }),
  );
});

test("a snippet is one short line", () => {
  fc.assert(fc.property(markdown, (text) => /^.{0,242}$/u.test(snippetOf(text, new Map([["word", 1]])))));
});

test("a term never holds a space or a quote, which FTS5 would read as syntax", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => wordsOf(text).every(({ term }) => /^[^\s"]+$/.test(term))),
  );
});

test("identifiers are split", () => {
  const parts = (text) => wordsOf(text)[0].parts.map(({ spelling }) => spelling);
  expect(parts("parseHTTPResponse2")).toEqual(["parse", "http", "response", "2"]);
  expect(parts("MAX_URLs")).toEqual(["max", "urls"]);
});

test("a term's hash stays as it is stored", () => expect(quickHash("a")).toBe(0xe40c292c | 0));

test("a swap counts as one edit", () => {
  expect(["flwo", "flo", "fowl", "wolf"].map((typed) => editDistance(typed, "flow", 2))).toEqual([1, 1, 2, 3]);
});

test("a slug is short, and holds only letters, digits and hyphens", () => {
  expect(slugOf("What’s new in Café 2.0?")).toBe("whats-new-in-cafe-2-0");
  fc.assert(fc.property(anyText, (title) => /^[\p{L}\p{N}\p{M}-]{0,60}$/u.test(slugOf(title.repeat(9)))));
});

test("a title stays text in Markdown", () => {
  const marks = fc.string({ unit: fc.constantFrom(..."[]()*_`~<>\\&;#! a") }).map((text) => oneLine(`a${text}a`));
  fc.assert(
    fc.property(marks, (title) => {
      expect(plainText(escaped(title))).toBe(title);
      expect(plainText(linked({ title, url: "https://a.example/(x) y)" }))).toBe(title);
    }),
  );
});

test("versions are ordered by number, then by stage", () => {
  const ordered = ["1.9", "1.10.0-alpha02", "1.10.0-beta1", "1.10.0-RC2", "1.10.0", "1.10.1", "2.0"];
  expect(ordered.toReversed().sort(compareVersions)).toEqual(ordered);
});
