import { expect } from "vitest";
import { saying } from "../stand-ins/claude/turn.ts";
import { BOT } from "../stand-ins/discord/state.ts";
import { answered, asked, question, run, shown } from "./steps.ts";
import { suite } from "./suite.ts";
import { newMark } from "./text.ts";
import { Gate } from "./waiting.ts";

const { discord } = suite({ slack: undefined });

discord("its own role counts as a mention, and another role does not", async ({ chat, workspace, member }) => {
  const other = await chat.say(`<@&${chat.guild(workspace).adminRole}> ${question()}`, member);
  await answered(await chat.mentionRole(question(), workspace));
  expect(other.replies()).toEqual([]);
});

discord("a reply to its answer counts as a mention", async ({ chat, workspace, member }) => {
  const [answer] = (await asked(chat, member)).replies();
  await answered(await chat.replyTo(answer, "and why?", workspace.admin));
});

discord("a reply is answered with the message that it replies to", async ({ world, chat, workspace, member }) => {
  const [{ message }, mark] = [await chat.say("Why does Compose not skip my rows?", member), newMark()];
  await answered(await chat.replyTo(message, `<@${BOT.id}> can you answer this? ${mark}`, workspace.admin));
  const [{ request, results }] = world.claude.promptsWith(mark);
  expect(JSON.stringify(request.messages)).toContain("not skip my rows");
  expect(results.length).toBeGreaterThan(0);
});

discord("where no thread can start, the answer is a reply that pings nobody", async ({ chat, workspace }) => {
  const [voice, threadless, historyless] = ["voice", "text", "text"].map((kind) => chat.addChannel(workspace, kind));
  chat.deny(threadless, "startThreads");
  chat.deny(historyless, "startThreads", "history");
  for (const place of [voice, threadless]) {
    const said = await asked(chat, { in: place });
    expect(chat.visible(place)).toMatchObject([{ replyTo: said.message.id, pings: [] }]);
  }
  await chat.mention(question(), { in: historyless });
  await answered({ replies: () => chat.visible(historyless) });
});

discord("a thread that someone else started on the question is used", async ({ chat, member, admin }) => {
  const asking = chat.mention(question(), member);
  const { id } = chat.board.inChannel(member.in.channel).at(-1);
  await chat.say("Good question.", { ...admin, in: { ...member.in, thread: id } });
  await answered(await asking);
  expect(chat.visible(member.in)).toEqual([]);
});

discord("a long question with an emoji at the cut still names a thread", async ({ chat, member }) => {
  const said = await asked(chat, member, `${"x".repeat(98)}${"🕊".repeat(20)} ${question()}`);
  expect(chat.channelAt(said.thread).name.isWellFormed()).toBe(true);
});

discord("a thread that is archived in mid-answer gets the whole answer", async ({ world, chat, member }) => {
  const [mark, gate] = [newMark(), new Gate()];
  world.claude.on(mark, saying("First words, ", gate.wait, "last words."));
  const said = await chat.mention(question(mark), member);
  await shown(said, "First words");
  chat.channelAt(said.thread).archived = true;
  gate.open();
  expect(await answered(said)).toContain("First words, last words.");
});

discord("a repeated interaction runs once", async ({ world, chat, member, linked }) => {
  const [account, mark] = [await linked(), newMark()];
  const search = await run(chat, `search compose ${mark}`, member);
  await search.redeliver();
  await run(chat, "search gradle", member);
  expect(search.replies()).toHaveLength(1);
  expect(world.knowledge.callsBy(account).filter(({ args }) => args.subject === `compose ${mark}`)).toHaveLength(1);
});

discord("the home page offers the invite link", async ({ world }) => {
  expect(await (await fetch(world.bot.url)).text()).toMatch(/discord\.com\/oauth2\/authorize[^>]*>Add to Discord/);
});
