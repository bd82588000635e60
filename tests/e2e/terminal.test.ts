import { expect } from "vitest";
import { saying } from "../stand-ins/claude/turn.ts";
import { SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { inOwnWorld } from "./own-world.ts";
import { question } from "./steps.ts";
import { newMark } from "./text.ts";

const BARE = { env: { DOVE_MCP_KEY: undefined, ANTHROPIC_API_KEY: undefined, PORT: "0" } };

inOwnWorld("with nothing set up, start opens a chat on the bundled library", BARE, async (world) => {
  const printed = await world.dove(["start"], { input: "/dove search coroutines\nwhat is state hoisting?\n" });
  expect(printed).toMatch(/coroutine.*best passages.*hoist/is);
  expect(world.knowledge.calls).toEqual([]);
});

inOwnWorld("the chat remembers its conversation, and no control character reaches the terminal", {}, async (world) => {
  const [first, second] = [newMark(), newMark()];
  world.knowledge.operator.documents[0].title += "\u001b]0;a title\u0007";
  world.claude.on(first, saying("Plain \u001b", "[2Jwords\u009b1m and &#27;[0m more."));
  const printed = await world.dove(["chat"], {
    input: `${question(first)}\nand why? ${second}\n/dove search compose\n`,
  });
  expect(printed).toMatch(new RegExp(`Plain .*${SKIPPING.url}.*End ${second}`, "s"));
  expect(printed.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(world.claude.promptsWith(second)[0].request.messages).toHaveLength(3);
});

inOwnWorld("ask reads files and a pipe, and names a file that is not there", {}, async (world) => {
  const mark = newMark();
  const files = ["--file", world.write("Dock.kt", "class Egret"), "--file", "missing.log"];
  const printed = await world.dove(["ask", question(mark), ...files], { input: "e: Unresolved reference: heron" });
  expect(printed).toMatch(new RegExp(`End ${mark}.*missing.log. There is no such file`, "s"));
  expect(JSON.stringify(world.claude.promptsWith(mark)[0].request.messages)).toMatch(/class Egret.*reference: heron/);
});

inOwnWorld(
  "the terminal's instructions apply to its questions, and each run is a new conversation",
  {},
  async (world) => {
    const [first, second] = [newMark(), newMark()];
    await world.dove(["chat"], { input: `/dove instructions\nAnswer in Korean\n${question(first)}\n` });
    await world.dove(["ask", question(second)]);
    const { messages } = world.claude.promptsWith(second)[0].request;
    expect([messages.length, JSON.stringify(messages).includes("Answer in Korean")]).toEqual([1, true]);
  },
);
