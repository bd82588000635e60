import fc from "fast-check";
import { expect, test } from "vitest";
import { slicesOf } from "../../src/markdown/slices.ts";
import { findFences } from "../../src/markdown/unfinished.ts";

test("slices are short, keep every word in order, and leave no code block open", () => {
  const part = fc.constantFrom(
    "Some words.",
    "",
    "w".repeat(300),
    `\`\`\`\n${"val a = 1\n".repeat(30)}\`\`\``,
    "- 항목 🚀",
  );
  const bare = (text) => text.replace(/[\s`]/g, "");
  fc.assert(
    fc.property(fc.array(part, { maxLength: 20 }), (parts) => {
      const slices = [...slicesOf(parts.join("\n"), 200)];
      expect(bare(slices.join(""))).toBe(bare(parts.join("")));
      for (const slice of slices) {
        expect(slice.length).toBeLessThanOrEqual(210);
        expect(findFences(slice.split("\n")).open).toBe(false);
      }
    }),
  );
});
