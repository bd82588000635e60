// Discord without the Message Content intent, where Dove sees only the messages that mention it.
import { expect } from "vitest";
import { BOT } from "../stand-ins/discord/state.ts";
import { answered, asked, formOf, question, shown } from "./steps.ts";
import { suite } from "./suite.ts";
import { newMark } from "./text.ts";

const { discord } = suite({ slack: undefined, env: { DISCORD_MESSAGE_CONTENT: "false" } });

discord("a hidden message calls no model, and Ask Dove then reads it", async ({ world, chat, member, admin }) => {
  chat.state.contentAllowed = false;
  const [hidden, pointing] = [newMark(), newMark()];
  const said = await chat.say(question(hidden), { ...admin, files: [{ name: "A.kt", content: "class Egret" }] });
  await shown(await chat.replyTo(said.message, `<@${BOT.id}> can you answer? ${pointing}`, member.by), "Ask Dove");
  expect(JSON.stringify(world.claude.calls)).not.toContain(pointing);
  await chat.pick(said.message, "Ask Dove", member.by);
  expect(await answered(said)).toContain(`End ${hidden}`);
  expect(JSON.stringify(world.claude.promptsWith(hidden)[0].request)).toContain("class Egret");
});

discord("a reply with its ping off is pointed to Follow up, which goes on with the thread", async (team) => {
  const { world, chat, member } = team;
  chat.state.contentAllowed = false;
  const [first, second] = [newMark(), newMark()];
  const said = await asked(chat, member, question(first));
  const [answer] = said.replies();
  await shown(await chat.replyTo(answer, "and why?", member.by, true), "Press **Follow up**");
  await chat.submit(await formOf(await chat.press(answer, "Follow up")), `and why? ${second}`);
  expect(await answered(said, 2)).toContain(`End ${second}`);
  expect(JSON.stringify(world.claude.promptsWith(second)[0].request.messages)).toContain(first);
});
