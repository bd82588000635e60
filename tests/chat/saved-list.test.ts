import { expect, test } from "vitest";
import { saveAnswer } from "../../commands/chat/save-answer.ts";
import { listSaved, pressSaved } from "../../commands/chat/saved-list.ts";
import { idOf } from "../../src/chat/reply.ts";
import { hashOf } from "../../src/common/text.ts";
import { proseOf } from "../../src/markdown/tree.ts";
import { terminalDialect } from "../../src/platforms/terminal/dialect.ts";

const caller = {
  place: { workspace: "slack:T1", channel: "C1" },
  dialect: terminalDialect(false),
  profile: async () => ({ admin: true }),
};

test("a filtered list keeps its filter from page to page, and steps back when its last page is emptied", async () => {
  let rows = Array.from({ length: 12 }, (_, n) => ({
    id: hashOf(n),
    question: `Q${n}`,
    answer: n % 2 ? "Odd" : "even",
    createdAt: 0,
  }));
  const lookups = new Map();
  const services = {
    conversations: { addLookup: async (each) => lookups.set(each.id, each), lookup: async (id) => lookups.get(id) },
    savedAnswers: {
      list: async () => rows,
      async remove(_workspace, id) {
        rows = rows.filter((row) => row.id !== id);
        return true;
      },
    },
  };
  const press = async ({ buttons }, label) =>
    (await pressSaved(caller, buttons.find((each) => each.label === label).action.slice(2), services)).parts[0];
  const first = await listSaved(caller, "odd", services);
  expect(Math.max(...first.buttons.map((each) => idOf(each).length))).toBeLessThanOrEqual(100);
  const second = await press(first, "More");
  expect(second.text).toMatch(/6\. Q11.*6 to 6 of 6/s);
  expect((await press(second, "Remove 6")).text).toMatch(/Removed.*1 to 5 of 5/s);
});

test("a workspace with no room is told the limit, and how to make room", async () => {
  const services = { platforms: { of: () => ({ linkTo: async () => {} }) }, savedAnswers: { save: async () => false } };
  const { blocks } = await saveAnswer.submit(caller, { fields: ["Q", "A"], words: ["1"] }, services);
  expect(proseOf(blocks)).toMatch(/2,000.*not saved.*browse saved/);
});
