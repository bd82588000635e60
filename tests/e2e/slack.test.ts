import { expect } from "vitest";
import { saying } from "../stand-ins/claude/turn.ts";
import { HOUR } from "../stand-ins/clock.ts";
import { document } from "../stand-ins/knowledge/documents.ts";
import { signed } from "../stand-ins/slack/delivery.ts";
import { answered, asked, drained, formOf, link, question, run, shown, subscribe } from "./steps.ts";
import { always, suite } from "./suite.ts";
import { copiesOf, newMark, textOf } from "./text.ts";
import { Gate, until } from "./waiting.ts";

// A turn is 13 hours, by when a rotating token has expired.
const { slack } = suite({ discord: false }, async (world) => {
  await drained(world.bot);
  await world.moveClock(13 * HOUR);
});

slack("the way back from OAuth says what to do next, also after a cancel or without its state", async (team) => {
  const { world, chat } = team;
  expect(await (await fetch(world.bot.url)).text()).toMatch(/href="\/slack\/install">Add to Slack/);
  const workspace = chat.createWorkspace();
  expect(await (await chat.install(workspace, { cancels: true })).text()).toMatch(
    /Nothing was installed.*Add to Slack/s,
  );

  const departure = await fetch(`${world.bot.url}/slack/install`, { redirect: "manual" });
  const state = new URL(departure.headers.get("location")).searchParams.get("state");
  const back = (query) => fetch(`${world.bot.url}/slack/oauth_redirect?${query}`, { redirect: "manual" });
  for (const given of ["forged", state]) expect((await back(`code=unasked&state=${given}`)).status).toBe(400);
  // As from Grid's admin pages.
  for (const query of ["code=unasked", "code=unasked&state="]) {
    expect((await back(query)).headers.get("location")).toBe("/slack/install");
  }
  expect(chat.callsTo("oauth.v2.access").filter(({ args }) => args.code === "unasked")).toEqual([]);
  expect(await (await chat.install(workspace)).text()).toContain("/dove link");
  expect(world.filesWith("xoxb-standin")).toEqual([]);
});

slack("an expired token is renewed once, however many questions need it", async ({ chat, turn }) => {
  const workspace = await chat.addWorkspace({ rotates: true });
  await turn();
  await Promise.all([1, 2, 3, 4].map(() => asked(chat, { by: workspace.member })));
  const renewals = chat.callsTo("oauth.v2.access").filter(({ args }) => args.grant_type === "refresh_token");
  expect(renewals.map(({ error }) => error)).toEqual([undefined]);
});

slack("a Grid organisation's workspaces share one install and one key", async ({ world, chat }) => {
  const [first, second] = await chat.addOrganisation();
  const paid = document("tips", "Compose for the whole company");
  await link(chat, first, world.knowledge.addAccount({ documents: [paid] }).key);
  expect((await asked(chat, { by: second.member })).text()).toContain(paid.url);
});

slack("someone from another company is refused privately, and spends nothing", async (team) => {
  const { world, chat, channel, member } = team;
  const [account, mark] = [await team.linked(), newMark()];
  const outsider = { by: chat.addOutsider(channel, { admin: true }), in: channel };
  const calls = world.knowledge.callsBy(account).length;
  const said = await chat.mention(question(mark), outsider);
  await shown(said, "only work for members");
  for (const line of ["search compose", "unlink"])
    await shown(await chat.command(line, outsider), "only work for members");
  expect(chat.visibleWithThreads(channel)).toEqual([]);
  expect([world.knowledge.callsBy(account).length, world.claude.promptsWith(mark)]).toEqual([calls, []]);
  await asked(chat, member);
});

slack("the App Home shows a member the help, and an admin working controls", async (team) => {
  const { world, chat, workspace, channel } = team;
  const { admin, member } = workspace;
  await subscribe(chat, workspace, channel);
  const homeOf = (person) => () => [chat.homeOf(person) ?? { text: "" }];
  await Promise.all([chat.openHome(admin), chat.openHome(member)]);
  expect(await shown(homeOf(member), "/dove search")).not.toContain(channel.channel);
  await shown(homeOf(admin), new RegExp(`${channel.channel}.*Next: Monday`));

  const fillIn = async (label, typed) => {
    const pressed = await chat.press(chat.homeOf(admin), label);
    await chat.submit(await formOf(pressed), typed);
  };
  await fillIn("Change the budget", "42");
  await shown(homeOf(admin), "of 42");
  await fillIn("Link a key", world.knowledge.addAccount().key);
  await shown(homeOf(admin), "Linked");

  const unsubscribe = chat.homeOf(admin).buttons.find(({ label }) => label === "Unsubscribe");
  const forged = await chat.press(chat.homeOf(member), unsubscribe);
  await shown(() => [forged.form ?? { text: "" }], /Only .*admin/);
  expect((await run(chat, "status", team.member)).text()).toContain(channel.channel);
  await chat.press(chat.homeOf(admin), unsubscribe);
  await shown(homeOf(admin), "No channel gets the digest");
});

slack("a subscription follows its channel to a new id", async ({ chat, workspace, channel, member }) => {
  await subscribe(chat, workspace, channel);
  const moved = chat.addChannel(workspace);
  const event = { type: "channel_id_changed", old_channel_id: channel.channel, new_channel_id: moved.channel };
  await chat.emit(chat.state.team(workspace.id), event);
  expect((await run(chat, "status", member)).text()).toContain(moved.channel);
});

slack("a request that is unsigned, stale or past 1 MB is refused", async ({ world }) => {
  const now = world.clock.seconds();
  const post = async (body, headers) => {
    const init = { method: "POST", body, headers: { "content-type": "application/json", ...headers } };
    const response = await fetch(`${world.bot.url}/slack/events`, init);
    return `${response.status} ${await response.text()}`;
  };
  const body = JSON.stringify({ type: "url_verification", challenge: "echo" });
  expect(await post(body, signed(body, now))).toBe('200 {"challenge":"echo"}');
  for (const headers of [{}, signed(body, now, "another secret"), signed(body, now - 600)]) {
    expect(await post(body, headers)).toMatch(/^401/);
  }
  const large = body.padEnd(2 ** 20 + 1);
  expect(await post(large, signed(large, now))).toMatch(/^413/);
});

slack("a mention where Dove may not post is answered in a direct message", async ({ chat, member, here }) => {
  chat.faults.add(chat.methods.post, { kind: "error", code: "restricted_action" }, { ...here, ...always });
  const mark = newMark();
  await chat.mention(question(mark), member);
  await shown(() => chat.privately(member.by), `End ${mark}`);
  expect(textOf(chat.privately(member.by))).toContain("may not post");
});

slack("a question from a group's direct message is counted, and never quoted", async (team) => {
  const { chat, workspace, member, admin } = team;
  await asked(chat, { ...member, in: chat.addChannel(workspace, { kind: "mpim" }) }, "sourdough in private?");
  await asked(chat, member, "sourdough in public?");
  const stats = (await run(chat, "stats", admin)).text();
  expect(stats).toMatch(/2 questions.*in public/s);
  expect(stats).not.toContain("in private");
});

slack("a stream that may not be stopped yet still shows its whole text", async ({ world, chat, member, here }) => {
  const [mark, gate] = [newMark(), new Gate()];
  world.claude.on(mark, saying("First words, ", gate.wait, "last words."));
  const lift = chat.faults.add("chat.stopStream", { kind: "rate-limit" }, { ...here, ...always });
  const said = await chat.mention(question(mark), member);
  await shown(said, "First words");
  gate.open();
  await shown(said, /last words.*Sources/s);
  lift();
  expect(copiesOf("last words", await answered(said))).toBe(1);
});

slack("Slack's own notices are no questions", async ({ world, chat, workspace, member }) => {
  const mark = newMark();
  const channel = chat.state.directChannel(workspace.admin).id;
  for (const user of ["USLACK", "USLACKBOT"]) {
    const notice = { type: "message", user, channel, channel_type: "im", text: question(mark), ts: chat.state.ts() };
    await chat.emit(chat.state.team(workspace.id), notice);
  }
  await asked(chat, member);
  expect(world.claude.promptsWith(mark)).toEqual([]);
});

slack("a working sign whose removal is rate limited is removed later", async ({ chat, member, here }) => {
  chat.faults.add("reactions.remove", { kind: "rate-limit" }, { ...here, times: 2 });
  const said = await asked(chat, member);
  await until("three removals", () => chat.callsTo("reactions.remove").filter(here.when).length === 3);
  expect([said.message.reactions.size, said.replies().length]).toEqual([0, 1]);
});
