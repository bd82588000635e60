import { expect } from "vitest";
import { saying } from "../stand-ins/claude/turn.ts";
import { MINUTE } from "../stand-ins/clock.ts";
import { document, issue, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { SHAPES } from "../stand-ins/knowledge/shapes.ts";
import { answered, asked, question, shown } from "./steps.ts";
import { about, always, by, suite } from "./suite.ts";
import { copiesOf, newMark, textOf } from "./text.ts";
import { Gate, until } from "./waiting.ts";

// At this effort Dove waits long for a silent model, so a held answer is still under way at the crash.
const PATIENT = { env: { DOVE_EFFORT: "high" } };

// A turn is `kill -9`, and a restart when Discord's nonces have lapsed.
const { both, slack } = suite(PATIENT, (world) => world.restart({ signal: "SIGKILL", clock: 5 * MINUTE }));

const never = new Gate().wait;

both("an answer cut off in mid-stream is finished in the same message", async ({ world, chat, member, turn }) => {
  const mark = newMark();
  world.claude.on(mark, saying("The lost attempt ", never));
  const said = await chat.mention(question(mark), member);
  await shown(said, "The lost attempt");
  const [{ id }] = said.replies();
  world.claude.on(mark, saying("The second attempt."));
  await turn();
  await said.redeliver();
  expect(await answered(said)).not.toContain("lost");
  await asked(chat, { ...member, in: said.thread });
  expect(said.replies()).toMatchObject([{ id, unfinished: false }, {}]);
  expect(said.message.reactions.size).toBe(0);
});

both("an answer whose first post was never confirmed is found again", async ({ chat, member, here, turn }) => {
  chat.faults.add(chat.methods.post, { kind: "hang" }, here);
  const said = await chat.mention(question(), member);
  await shown(said, "Begin");
  await turn();
  await answered(said);
  await asked(chat, { ...member, in: said.thread });
  expect(said.replies()).toHaveLength(2);
});

both("so is one that was found and edited before the crash", async ({ world, chat, member, here, turn }) => {
  const mark = newMark();
  chat.faults.add(chat.methods.post, { kind: "lost-reply" }, here);
  const posted = async () => shown(await asking, "First words");
  world.claude.on(mark, saying("First words, ", posted, "second words, ", never));
  const asking = chat.mention(question(mark), member);
  const said = await asking;
  await shown(said, "second words");
  world.claude.on(mark, saying("The second attempt."));
  await turn();
  await answered(said);
  expect(said.replies()).toHaveLength(1);
});

both("a crash during a tool call leaves the conversation usable", async ({ world, chat, member, linked, turn }) => {
  const [mark, account] = [newMark(), await linked()];
  world.knowledge.faults.add("list_categories", { kind: "hold" }, by(account));
  world.claude.on(mark, ({ round }) =>
    round === 1 ? { tools: [{ name: "list_categories", input: {} }] } : saying("So."),
  );
  const said = await chat.mention(question(mark), member);
  await until("the tool call", () => world.knowledge.callsBy(account, "list_categories").length);
  await turn();
  await answered(said);
  const followUp = newMark();
  await answered(await chat.say(`and why? ${followUp}`, { ...member, in: said.thread }));
  expect(world.claude.promptsWith(followUp)[0].request.messages).toHaveLength(3);
});

slack("questions that wait behind another keep their order", async ({ world, chat, member, turn }) => {
  const marks = [newMark(), newMark(), newMark()];
  world.claude.faults.add("messages", { kind: "stall", pieces: 0 }, about(marks[0]));
  const said = await chat.mention(question(marks[0]), member);
  for (const mark of marks.slice(1)) await chat.mention(question(mark), { ...member, in: said.thread });
  await until("the model call", () => world.claude.promptsWith(marks[0]).length);
  await turn();
  expect((await answered(said, 3)).match(/(?<=Begin )case\d+x/g)).toEqual(marks);
});

both("a finished answer is saved while the platform hangs, and is paid for once", async (team) => {
  const { world, chat, member, here, turn } = team;
  const mark = newMark();
  const lift = chat.faults.add(chat.methods.post, { kind: "hang" }, { ...here, ...always });
  const hanging = () => until("a draft to hang", () => chat.faults.injected.some(here.when));
  world.claude.on(mark, saying("First words, ", hanging, `last words. ${mark}`));
  const said = await chat.mention(question(mark), member);
  await until("the answer to be saved", () => world.filesWith(`last words. ${mark}`).length);
  lift();
  await turn();
  expect(await answered(said)).toContain("First words, last words.");
  expect([said.replies().length, world.claude.promptsWith(mark).length]).toEqual([1, 1]);
});

slack("a question that keeps meeting crashes is given up, on both platforms", async ({ world, member, turn }) => {
  const marks = [newMark(), newMark()];
  const calls = () => marks.map((mark) => world.claude.promptsWith(mark).length);
  for (const mark of marks) world.claude.on(mark, saying("Half an answer ", never));
  const both = [await world.slack.mention(question(marks[0]), member), await world.discord.mention(question(marks[1]))];
  for (const said of both) await shown(said, "Half an answer");
  // They run together until the third crash, and then one at a time.
  for (const runs of [2, 4, 6, 7, 8, 9, 10]) {
    await until(`${runs} runs`, () => calls()[0] + calls()[1] >= runs);
    await turn();
  }
  for (const said of both) {
    expect(await shown(said, "ask again")).not.toContain("Half");
    expect(said.replies()).toMatchObject([{ unfinished: false }]);
  }
  expect(calls()).toEqual([5, 5]);
  await until("the sign of work to go", () => both[0].message.reactions.size === 0);
});

for (const [part, after] of [
  ["its first message", 0],
  ["a message in its thread", 1],
]) {
  both(`a digest cut off after ${part} is completed, and nothing is doubled`, async (team) => {
    const { chat, admin, channel, here, linked, turn } = team;
    const items = Array.from({ length: 100 }, (_, index) =>
      document("Articles", `Story ${index} of many`, SKIPPING.summary),
    );
    await linked({ issues: [issue("2027-01-04", items)] }, SHAPES.structured);
    chat.faults.add(chat.methods.post, { kind: "hang" }, { ...here, after });
    await chat.command("subscribe", admin);
    const posts = () => chat.visibleWithThreads(channel);
    await until("the post", () => posts().length > after);
    await turn();
    await shown(posts, items.at(-1).url);
    expect(items.map(({ url }) => copiesOf(url, textOf(posts())))).toEqual(items.map(() => 1));
  });
}
