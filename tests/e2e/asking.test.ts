// Questions with files, and questions that point at another message.
import { expect } from "vitest";
import { png } from "../attachments/samples.ts";
import { saying } from "../stand-ins/claude/turn.ts";
import { BOT } from "../stand-ins/discord/state.ts";
import { FIRST_SCOPES } from "../stand-ins/slack/workspaces.ts";
import { answered, asked, formOf, question, run, shown, subscribe } from "./steps.ts";
import { about, always, suite } from "./suite.ts";
import { copiesOf, newMark, textOf } from "./text.ts";
import { Gate, until } from "./waiting.ts";

const { both, slack, discord } = suite();

const FRAMES = Array.from({ length: 60 }, (_, n) => `\tat com.harbour.Mooring.step${n}(Mooring.kt:${n})`).join("\n");
const crash = (mark) => `java.lang.IllegalStateException: the dock ${mark} is closed\n${FRAMES}`;
const sent = (world, mark) => JSON.stringify(world.claude.promptsWith(mark).at(-1).request.messages);
const searches = (world, account) => world.knowledge.callsBy(account).map(({ args }) => args.subject ?? "");

both("a pasted trace is searched for by its exception, and its keys are blanked", async (team) => {
  const { world, chat, member } = team;
  const [mark, account] = [newMark(), await team.linked()];
  await asked(chat, member, `why this crash?\n${crash(mark)}\nAuthorization: Bearer a1b2c3d4e5f6g7h8`);
  expect(searches(world, account)).toContain(`IllegalStateException the dock ${mark} is closed`);
  expect(searches(world, account).join()).not.toContain("Mooring");
  expect(sent(world, mark)).toMatch(/step59.*Bearer \[secret\]/);
});

both("files are read or named, fetched again for a follow-up, and never stored", async ({ world, chat, member }) => {
  const [first, second, inFile] = [newMark(), newMark(), `heron${Date.now()}`];
  const files = [
    { name: "message.txt", content: crash(inFile) },
    { name: "screen.jpg", content: png(9, 9) },
    { name: "app.apk", content: Buffer.from("PK\x03\x04\0\0") },
  ];
  const said = await asked(chat, { ...member, files }, `what is wrong? ${first}`);
  expect(said.text()).toContain("I couldn't read app.apk. It is an archive");
  // Discord's addresses expire.
  if (chat.name === "discord") chat.state.signature++;
  const followUp = await chat.say(`and its last line? ${second}`, { ...member, in: said.thread });
  expect(await answered(followUp)).not.toContain("app.apk");
  for (const mark of [first, second]) expect(sent(world, mark)).toMatch(new RegExp(`${inFile}.*image/png`));
  expect([world.filesWith(inFile), world.logs.includes(inFile)]).toEqual([[], false]);
  expect(copiesOf("Written by an AI model", said.text())).toBe(1);
});

both("if the API refuses an image, the question is answered without it", async ({ world, chat, member }) => {
  const mark = newMark();

  world.claude.faults.add("messages", { kind: "status", status: 400, message: "Could not process image" }, about(mark));
  const said = await asked(chat, { ...member, files: [{ name: "shot.png", content: png(9, 9) }] }, question(mark));
  expect(said.text()).toMatch(/Begin.*could not open shot.png/s);
  expect(sent(world, mark)).not.toContain("image/png");
});

both("without a model, a file alone is searched for by its exception", async (team) => {
  const { world, chat, member, admin } = team;
  const [mark, account] = [newMark(), await team.linked()];
  await run(chat, "budget 0", admin);
  const files = [
    { name: "crash.log", content: crash(mark) },
    { name: "shot.png", content: png(9, 9) },
  ];
  expect((await asked(chat, { ...member, files }, "")).text()).toContain("can't look at shot.png");
  expect(searches(world, account)).toContain(`IllegalStateException the dock ${mark} is closed`);
});

both("a forward is the question, and an alert's thread and files are read", async ({ world, chat, member }) => {
  const [forwarded, later] = [newMark(), newMark()];
  expect((await asked(chat, { ...member, forwards: question(forwarded) }, "")).text()).toContain(`End ${forwarded}`);
  const { thread } = await chat.alert("Crash in HeronList", member);
  await chat.say("Here is the log.", { ...member, in: thread, files: [{ name: "a.log", content: "egret failed" }] });
  await asked(chat, { ...member, in: thread }, `what causes this? ${later}`);
  expect(sent(world, later)).toMatch(/egret failed.*Crash in HeronList/);
});

both("Dove's own thread is read only after a colleague wrote in it", async ({ world, chat, member, admin, here }) => {
  const [{ thread }, mark] = [await asked(chat, member), newMark()];
  await asked(chat, { ...member, in: thread });
  expect(chat.callsTo(chat.methods.history).filter(here.when)).toEqual([]);
  await chat.say("We turned strong skipping off.", { ...admin, in: thread });
  await asked(chat, { ...member, in: thread }, `does that change it? ${mark}`);
  expect(sent(world, mark)).toMatch(/also said in this thread[^}]*\\"We turned strong skipping off.\\"/);
});

both("a bare mention asks its thread's question, and one added by an edit counts once", async (team) => {
  const { world, chat, member, admin } = team;
  const [bare, edited] = [newMark(), newMark()];
  const { thread } = await chat.say(question(bare), admin);
  await chat.say("Did you try a clean build?", { ...member, in: thread });
  expect((await asked(chat, { ...member, in: thread }, "^")).text()).toContain(`End ${bare}`);

  const said = await chat.say(question(edited), member);
  await chat.addMention(said);
  await answered(said);
  await chat.edit(said, `${question(edited)} please`);
  await asked(chat, { ...member, in: said.thread });
  expect([said.replies().length, world.claude.promptsWith(edited).length]).toEqual([2, 1]);
});

both("a question that leans on a thread which can't be read calls no model", async ({ world, chat, member, here }) => {
  const [{ thread }, mark] = [await chat.say("My list stutters.", member), newMark()];
  const code = chat.name === "slack" ? "missing_scope" : 50_001;
  chat.faults.add(chat.methods.history, { kind: "error", code }, { ...here, ...always });
  await shown(await chat.mention(`why is that? ${mark}`, { ...member, in: thread }), "Ask Dove");
  expect(JSON.stringify(world.claude.calls)).not.toContain(mark);
});

both(
  "Ask Dove answers a message once, also one that autoanswer passed over",
  async ({ world, chat, member, admin }) => {
    const mark = newMark();
    await run(chat, "autoanswer on", admin);
    const said = await chat.say(`how wet should sourdough be? ${mark}`, admin);
    await until("its turn", async () =>
      /on its way/.test(await shown(await chat.pick(said.message, "Ask Dove"), /\S/)),
    );
    expect(await answered(said)).toContain(`End ${mark}`);
    await shown(await chat.pick(said.message, "Ask Dove", admin.by), "already");
    await shown(await chat.pick(said.replies()[0], "Ask Dove", member.by), "my own message");
    expect(world.claude.promptsWith(mark)).toHaveLength(1);
  },
);

both("a question that is deleted while it waits is not answered", async ({ world, chat, member }) => {
  const [first, deleted, gate] = [newMark(), newMark(), new Gate()];
  world.claude.on(first, saying("Begin ", gate.wait, "and so on."));
  const said = await chat.mention(question(first), member);
  await shown(said, "Begin");
  const inThread = { ...member, in: said.thread };
  await chat.deleteMessage((await chat.mention(question(deleted), inThread)).message);
  await chat.mention(question(), inThread);
  await asked(chat, member);
  gate.open();
  expect(await answered(said, 2)).not.toContain(deleted);
  expect(world.claude.promptsWith(deleted)).toEqual([]);
});

both("/dove ask links its thread, and pays nothing where Dove can't post", async ({ world, chat, member, channel }) => {
  const [reply] = (await run(chat, `ask ${question()}`, member)).replies();
  const [{ id, pings }] = chat.visible(channel);
  expect(reply.links).toEqual([expect.stringContaining(id.replace(".", ""))]);
  if (chat.name === "slack") expect(pings).toEqual([`@${member.by.id}`]);
  else await until("the asker to join", () => chat.channelAt({ ...channel, thread: id }).members?.[0] === member.by.id);
  await answered({ replies: () => chat.visibleWithThreads(channel) });

  const mark = newMark();
  chat.setAccess(channel, false);
  expect((await run(chat, `ask ${question(mark)}`, member)).text()).toContain("Then ask again");
  expect(JSON.stringify(world.claude.calls)).not.toContain(mark);
});

both("instructions hold in their channel, come back in the form, and can be cleared", async (team) => {
  const { world, chat, member, admin, workspace } = team;
  const open = async () => formOf(await chat.command("instructions", admin));
  const isTold = async (scene) => {
    const mark = newMark();
    await asked(chat, scene, question(mark));
    return sent(world, mark).includes("Kotlin 1.9");
  };
  await shown(await chat.submit(await open(), "We are on Kotlin 1.9.\nBe brief."), "Saved");
  expect([await isTold(member), await isTold({ by: workspace.member })]).toEqual([true, false]);
  const form = await open();
  expect(form.fields).toMatchObject([{ value: "We are on Kotlin 1.9.\nBe brief.", optional: true }]);
  await shown(await chat.submit(form, ""), "no standing instructions");
  expect(await isTold(member)).toBe(false);
});

both("an admin saves a reply, saves it again, and removes it; a member can do neither", async (team) => {
  const { chat, member, admin } = team;
  const { thread } = await chat.say("Who has the staging keystore?", member);
  const { message } = await chat.say("It is in the heron vault.", { ...member, in: thread });
  const refused = await chat.pick(message, "Save as answer", member.by);
  await shown(() => [...refused.replies(), refused.form ?? { text: "" }], /Only .*admin/);

  const form = await formOf(await chat.pick(message, "Save as answer", admin.by));
  expect(form.fields.map(({ value }) => value)).toEqual(["Who has the staging keystore?", "It is in the heron vault."]);
  expect(form.text).toContain("Everyone in this workspace");
  await shown(await chat.submit(form), "Saved");
  const again = await formOf(await chat.pick(message, "Save as answer", admin.by));
  await shown(await chat.submit(again, "Where is the keystore?", "In the egret vault."), "Saved");

  const [seen] = (await run(chat, "browse saved keystore", member)).replies();
  expect(seen).toMatchObject({ buttons: [], links: [expect.stringContaining(message.id.replace(".", ""))] });
  expect(seen.text).toMatch(/egret vault.*1 to 1 of 1/s);
  const [list] = (await run(chat, "browse saved", admin)).replies();
  await shown(await chat.press(seen, list.buttons[0], member.by), /Only .*admin/);
  await shown(await chat.press(list, "Remove 1"), /Removed.*no saved answers/s);
});

both("a long answer of Dove's is saved whole, with its question", async ({ world, chat, member, admin }) => {
  const mark = newMark();
  world.claude.on(mark, saying(`${"Stable inputs help. ".repeat(200)}\n\nLastly ${mark}z.`));
  const last = (await asked(chat, member, question(mark))).replies().at(-1);
  const form = await formOf(await chat.pick(last, "Save as answer", admin.by));
  expect(form.fields[0].value).toBe(question(mark));
  await shown(await chat.submit(form), "Saved");
  expect((await run(chat, `browse saved lastly ${mark}z`, member)).text()).toContain("1 to 1 of 1");
});

both("an admin's mention with a catalog sets the stack, and a member is told who may", async (team) => {
  const { chat, member, admin } = team;
  const content = `${"# A comment that makes the file too long to be read whole for a question.\n".repeat(700)}`;
  const files = [
    { name: "libs.versions.toml", content: `[libraries]\n${content}a = "io.coil-kt:coil:2.7.0"\n${content}` },
  ];
  await shown(await chat.mention("stack", { ...member, files }), /Only .*admin/);
  await shown(await chat.mention("here is our stack", { ...admin, files }), /Coil 2\.7\.0/i);
});

slack("a post through a person's user token is theirs", async ({ chat, member }) => {
  await answered(await chat.mentionThroughApp(question(), member));
});

slack("the agent surface has prompts, a status, a streamed thread and feedback buttons", async (team) => {
  const { world, chat, member, workspace } = team;
  const [first, second, third, gate] = [newMark(), newMark(), newMark(), new Gate()];
  const channel = chat.state.directChannel(member.by).id;
  await chat.emit(chat.state.team(workspace.id), {
    type: "app_home_opened",
    tab: "messages",
    channel,
    user: member.by.id,
  });
  await until("prompts", () => chat.callsTo(/setSuggestedPrompts/).some(({ args }) => args.channel_id === channel));

  world.claude.on(
    first,
    saying("Yes ", "it does, whenever all of its inputs are stable and equal, ", gate.wait, "so."),
  );
  const said = await chat.dm(question(first), member.by);
  await shown(said, "stable and equal");
  await until("the status", () => chat.state.sessions.get(said.message.id) === "processing");
  expect(said.replies()).toMatchObject([{ unfinished: true, place: { thread: said.message.id } }]);
  expect(said.replies()[0].frames[0].text).toContain("stable");
  gate.open();
  await answered(said);
  await until("the status to end", () => chat.state.sessions.get(said.message.id) === "active");
  expect(said.replies()[0].buttons).toMatchObject([{ isFeedback: true }, { isFeedback: true }]);

  await answered(await chat.dm(`what are Gradle catalogs? ${second}`, member.by));
  await answered(await chat.say(`tell me more ${third}`, { ...member, in: { channel, thread: said.message.id } }));
  expect([first, second].map((mark) => sent(world, third).includes(mark))).toEqual([true, false]);
});

slack("an app from the first manifest answers in place, and names the scope for files", async ({ world, chat }) => {
  const { member } = await chat.addWorkspace({ scopes: FIRST_SCOPES });
  const direct = await chat.dm(question(), member);
  await answered(direct);
  expect(direct.replies().map(({ place }) => place)).toEqual([direct.message.place]);
  await shown(await chat.press(direct.replies()[0], "Helpful"), "Thanks");
  const mark = newMark();
  const said = await asked(chat, { by: member, files: [{ name: "a.log", content: "text" }] }, question(mark));
  expect(said.text()).toMatch(/Begin.*a\.log.*files:read/s);
  expect(sent(world, mark)).not.toContain("Sign in");
});

slack("a refusal to stream is remembered for that kind of channel", async ({ world, chat, workspace, member }) => {
  const closed = [1, 2].map(() => chat.addChannel(workspace, { kind: "group", refusesStreams: true }));
  const attemptsIn = async (place) => {
    const [mark, gate] = [newMark(), new Gate()];
    world.claude.on(mark, saying("First words, ", gate.wait, "last words."));
    const said = await chat.mention(question(mark), { ...member, in: place });
    await shown(said, "First words");
    gate.open();
    await answered(said);
    return chat.callsTo("chat.startStream").filter(chat.concerns(place)).length;
  };
  expect([await attemptsIn(closed[0]), await attemptsIn(closed[1]), await attemptsIn(member.in)]).toEqual([1, 0, 1]);
  expect(copiesOf("does not stream", world.logs)).toBe(1);
});

discord("a bare reply asks the message that it replies to, with its files", async ({ world, chat, member, admin }) => {
  const mark = newMark();
  const { message } = await chat.say(question(mark), { ...admin, files: [{ name: "A.kt", content: "class Egret" }] });
  await answered(await chat.replyTo(message, `<@${BOT.id}>`, member.by));
  expect(sent(world, mark)).toContain("class Egret");
});

discord("in an autoanswer forum each post is a question, until another person replies", async (team) => {
  const { world, chat, workspace, member, admin } = team;
  const forum = chat.addChannel(workspace, "forum");
  await run(chat, "autoanswer on", { ...admin, in: (await chat.say("Rules", { ...admin, in: forum })).thread });
  const post = await chat.say("Compose does not skip my function", { ...member, in: forum });
  await answered(post);
  const [inPost, mark] = [{ ...member, in: post.thread }, newMark()];
  await answered(await chat.say("and for lists?", inPost));
  await chat.say("Try a key.", { ...admin, in: post.thread });
  await chat.say(`which key? ${mark}`, inPost);
  await asked(chat, inPost);
  expect(textOf(post.replies())).not.toContain(mark);
  expect(world.claude.prompts.filter(({ question }) => question.endsWith(mark))).toEqual([]);
});

discord("where Dove may not write in threads, it answers in the channel", async ({ chat, workspace, member, here }) => {
  const known = chat.addChannel(workspace);
  chat.deny(known, "sendInThreads");
  const said = await asked(chat, { in: known });
  expect([chat.visible(known).length, chat.state.channels.has(said.message.id)]).toEqual([1, false]);

  const when = (call) => here.when(call) && call.args.channel !== member.in.channel;
  chat.faults.add("POST /channels/:channel/messages", { kind: "error", code: 50_013 }, { when, ...always });
  await asked(chat, member);
  expect(chat.visible(member.in)).toHaveLength(1);
});

discord("a digest gets a tag where one is required, and is published once", async ({ chat, workspace, admin }) => {
  const [forum, news] = ["forum", "announcement"].map((kind) => chat.addChannel(workspace, kind));
  const tags = ["Staff news", "Help", "News"].map((name, at) => ({ id: chat.state.id(), name, moderated: at === 0 }));
  chat.channelAt(forum).tags = tags;
  await subscribe(chat, workspace, (await chat.say("Rules", { ...admin, in: forum })).thread);
  const post = await until("the post", () => chat.visibleWithThreads(forum)[0]);
  expect(chat.channelAt(post.place).appliedTags).toEqual([tags[2].id]);
  await subscribe(chat, workspace, news);
  await until("the publication", () => chat.state.published.has(chat.visible(news)[0]?.id));
  expect(chat.callsTo(/crosspost/)).toHaveLength(1);
});

discord("help shows the named options", async ({ chat, member }) => {
  expect((await run(chat, "help subscribe", member)).text()).toMatch(/\[day:DAY\].*subscribe day:\w+ time:/s);
});
