import { expect, test } from "vitest";
import { chat } from "../../commands/chat/index.ts";
import { Router } from "../../src/chat/router.ts";
import { readTyped } from "../../src/chat/typed.ts";
import { proseOf } from "../../src/markdown/tree.ts";
import { terminalDialect } from "../../src/platforms/terminal/dialect.ts";
import { silentLog } from "../temporary.ts";

const caller = {
  place: { workspace: "slack:T1", channel: "C1" },
  person: "U1",
  dialect: terminalDialect(false),
  profile: async () => ({ admin: true, outsider: false }),
};

/** Every way in which a person can make a command or a menu entry do something. */
const uses = [
  ...chat.commands.flatMap(({ name, example = "", press, submit }) => [
    [name, "run", (router) => router.run(readTyped(`${name} ${example}`, chat.commands), caller)],
    press && [name, "press", (router) => router.press([name, "word"], caller)],
    submit && [name, "submit", (router) => router.submit([name], ["text"], caller)],
    submit && [name, "submit", (router) => router.submitFile(name, async () => "text", caller)],
  ]),
  ...chat.menu.flatMap(({ name, submit }) => [
    [name, "run", (router) => router.pick(name, { id: "1", text: "text", files: [] }, caller)],
    submit && [name, "submit", (router) => router.submit([name], ["text"], caller)],
  ]),
].filter(Boolean);

test.each(uses)("%s: %s is behind a rate limit for each person", async (name, handler, use) => {
  const [calls, counted] = [[], []];
  const spied = (each) => ({ ...each, [handler]: async () => calls.push(each.name) && { blocks: [] } });
  const throttle = async (...key) => (counted.push(key.slice(0, 2)) > 1 ? "Wait a minute." : undefined);
  const guards = { roster: { serves: () => true }, budgets: { throttle }, log: silentLog };
  const router = new Router({ commands: chat.commands.map(spied), menu: chat.menu.map(spied) }, {}, guards);
  await use(router);
  const second = await use(router);
  expect(second.parts?.[0].text ?? proseOf(second.blocks)).toBe("Wait a minute.");
  expect([calls, counted]).toEqual([[name], Array(2).fill(["slack:T1", "U1"])]);
});

test("a command has no handler that the test above does not know", () => {
  const handlers = [...chat.commands, ...chat.menu].flatMap((each) =>
    Object.keys(each).filter((key) => typeof each[key] === "function"),
  );
  // `read` only parses text.
  expect(new Set(handlers)).toEqual(new Set(["run", "press", "submit", "read"]));
});
