import { expect } from "vitest";
import { saying, THOUGHT } from "../stand-ins/claude/turn.ts";
import { CANCELLING, CATALOGS, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { answered, asked, question, run, shown } from "./steps.ts";
import { always, by, suite } from "./suite.ts";
import { copiesOf, newMark, textOf } from "./text.ts";
import { Gate, until } from "./waiting.ts";

const { both } = suite();

const toolResultsIn = (prompt) => prompt.request.messages.at(-1).content;

both("a mention gets one sourced answer in its thread, from one model call", async ({ world, chat, member }) => {
  const mark = newMark();
  const said = await asked(chat, member, question(mark));
  await said.redeliver();
  await answered(await chat.mention(question(), { ...member, in: said.thread }));

  const [answer] = chat.visible(said.thread);
  expect(chat.visible(said.thread)).toHaveLength(2);
  expect(chat.visible(member.in)).toEqual([]);
  expect(answer.text).toMatch(new RegExp(`^Begin ${mark}.*End ${mark}.*\\[1\\]`));
  expect(answer.text).not.toContain(THOUGHT);
  expect(answer).toMatchObject({ links: [SKIPPING.url], previews: false });
  const [prompt, ...more] = world.claude.promptsWith(mark);
  expect(more).toEqual([]);
  expect(prompt.results[0].source).toBe(SKIPPING.url);
  expect(prompt.request.system.at(-1).cache_control).toBeDefined();
});

both("Dove shows that it works before the search ends, and its first words before the model ends", async (team) => {
  const { world, chat, member, here } = team;
  const [mark, search, model] = [newMark(), new Gate(), new Gate()];
  world.knowledge.faults.add("search_knowledge_base", { kind: "hold", until: search.opened }, by(await team.linked()));
  world.claude.on(mark, saying("The first words ", model.wait, "and the rest."));
  const said = await chat.mention(question(mark), member);
  await until("a sign of work", () => said.message.reactions.size || chat.callsTo(/typing/).some(here.when));
  search.open();
  await shown(said, "The first words");
  model.open();
  expect(copiesOf("The first words and the rest.", await answered(said))).toBe(1);
  await until("the sign to go", () => said.message.reactions.size === 0);
});

both("citations are numbered in order of use, and each source is listed once", async ({ world, chat, member }) => {
  const mark = newMark();
  const passages = [1, 0, 1].map((cited, index) => ({ pieces: [` Claim ${index}.`], cites: [cited] }));
  world.claude.on(mark, { passages });
  const said = await asked(chat, member, `compose and coroutines? ${mark}`);
  expect(said.text()).toMatch(/Claim 0\. ?\[1\] Claim 1\. ?\[2\] Claim 2\. ?\[1\]/);
  const [first, second] = world.claude.promptsWith(mark)[0].results.map(({ source }) => source);
  expect([first, second].sort()).toEqual([CANCELLING.url, SKIPPING.url]);
  expect(said.text().match(/https:[\w/.-]+/g)).toEqual([second, first]);
});

both("an answer that cites nothing says so", async ({ chat, member }) => {
  const said = await asked(chat, member, "how wet should sourdough be?");
  expect(said.text()).toMatch(/no source/i);
});

both("a follow-up needs no mention, is searched with its subject, and replays plain text", async (team) => {
  const { world, chat, member } = team;
  const [first, second] = [newMark(), newMark()];
  const account = await team.linked();
  world.claude.on(first, ({ round }) =>
    round === 1 ? { tools: [{ name: "explain_internals", input: { topic: "compose" } }] } : saying("Stable inputs."),
  );
  const { thread } = await asked(chat, member, question(first));
  await answered(await chat.say(`and why? ${second}`, { ...member, in: thread }));

  const searches = world.knowledge.callsBy(account, "search_knowledge_base").map(({ args }) => args.subject);
  expect(searches.filter((words) => words.includes(second)).join()).toMatch(/Compose/i);
  const [{ request }] = world.claude.promptsWith(second);
  expect(request.messages.slice(0, 2).map(({ content }) => content)).toEqual([
    [{ type: "text", text: question(first) }],
    [{ type: "text", text: expect.stringContaining("Stable inputs.") }],
  ]);
});

both("other people's talk, other bots, edits, thanks and @everyone are left alone", async (team) => {
  const { world, chat, member, workspace } = team;
  const mark = newMark();
  const said = await asked(chat, member);
  const inThread = { ...member, in: said.thread };
  await chat.say(question(mark), { by: workspace.admin, in: said.thread });
  await chat.say(`<@${workspace.admin.id}> ${question(mark)}`, inThread);
  await chat.say(`${chat.name === "slack" ? "<!everyone>" : "@everyone"} ${question(mark)}`, inThread);
  await chat.say(question(mark), member);
  await chat.say("thanks!", inThread);
  await chat.mentionFromBot(question(mark), inThread);
  await chat.edit(said, question(mark));
  await asked(chat, inThread);
  expect(chat.visibleWithThreads(member.in)).toHaveLength(2);
  expect(world.claude.promptsWith(mark)).toEqual([]);
});

both("questions asked during an answer are answered after it, in order", async ({ world, chat, member }) => {
  const [marks, gate] = [[newMark(), newMark(), newMark()], new Gate()];
  world.claude.on(marks[0], saying(`Begin ${marks[0]} `, gate.wait, "and so on."));
  const said = await chat.mention(question(marks[0]), member);
  await shown(said, "Begin");
  for (const mark of marks.slice(1)) await chat.mention(question(mark), { ...member, in: said.thread });
  await asked(chat, member);
  expect(said.replies()).toHaveLength(1);
  gate.open();
  expect((await answered(said, 3)).match(/(?<=Begin )case\d+x/g)).toEqual(marks);
});

both("a question that waits its turn shows at once that Dove has it", async ({ world, chat, member, here }) => {
  const [mark, gate] = [newMark(), new Gate()];
  world.claude.on(mark, saying("Begin ", gate.wait, "and so on."));
  const said = await chat.mention(question(mark), member);
  await shown(said, "Begin");
  const typing = () => chat.callsTo(/typing/).filter(here.when).length;
  const typedBefore = typing();
  const { message } = await chat.mention(question(), { ...member, in: said.thread });
  await until("a sign", () => message.reactions.size > 0 || typing() > typedBefore);
  gate.open();
  await answered(said, 2);
  await until("the sign to go", () => message.reactions.size === 0);
});

both("a later mention in people's thread knows what they have said since", async ({ world, chat, member, admin }) => {
  const { thread } = await chat.say("My list stutters.", member);
  const first = await asked(chat, { ...member, in: thread });
  await chat.say("Give each row a key.", { ...admin, in: thread });
  const mark = newMark();
  await chat.mention(`is that right? ${mark}`, { ...member, in: thread });
  await answered(first, 2);
  expect(JSON.stringify(world.claude.promptsWith(mark)[0].request.messages)).toMatch(/stutters.*each row a key/);
});

both("a first mention in people's thread reads it, or goes on without it", async ({ world, chat, member, here }) => {
  const promptAfter = async (talk) => {
    const { thread } = await chat.say(talk, member);
    await chat.say("Mine too.", { ...member, in: thread });
    const mark = newMark();
    await asked(chat, { ...member, in: thread }, question(mark));
    return JSON.stringify(world.claude.promptsWith(mark)[0].request.messages);
  };
  expect(await promptAfter("My list stutters.")).toMatch(/My list stutters.*Mine too/);
  const code = chat.name === "slack" ? "missing_scope" : 50_001;
  chat.faults.add(chat.methods.history, { kind: "error", code }, { ...here, ...always });
  const unread = await promptAfter("My grid stutters.");
  expect(unread).not.toContain("stutters");
  expect(unread).toContain("couldn't read the rest of this thread");
});

both(
  "a direct message is answered in place or on Slack in its thread, and /dove ask in a new thread",
  async ({ chat, member }) => {
    const direct = await chat.dm(question(), member.by);
    await answered(direct);
    expect(direct.replies().map(({ place }) => place)).toEqual([
      { ...direct.message.place, thread: chat.name === "slack" ? direct.message.id : undefined },
    ]);

    const mark = newMark();
    await chat.command(`ask ${question(mark)}`, member);
    await shown(() => chat.visible(member.in), question(mark));
    const thread = { ...member.in, thread: chat.visible(member.in)[0].id };
    expect(await answered({ replies: () => chat.visible(thread) })).toContain(`End ${mark}`);
    await answered(await chat.say("and why?", { ...member, in: thread }));
  },
);

both("a bare mention gets help and stays out of the history", async ({ world, chat, member }) => {
  const said = await chat.mention("", member);
  await shown(said, "/dove help");
  const mark = newMark();
  await asked(chat, { ...member, in: said.thread }, question(mark));
  expect(world.claude.promptsWith(mark)[0].request.messages).toHaveLength(1);
});

both("a question of 16,000 characters is answered, and a longer one refused", async ({ world, chat, member }) => {
  const [fits, overflows] = [newMark(), newMark()];
  await asked(chat, member, question(fits).padStart(16_000, "語"));
  await shown(await chat.mention(question(overflows).padStart(16_001, "語"), member), "16,000");
  expect(world.knowledge.calls.filter(({ args }) => args.subject?.includes(overflows))).toEqual([]);
});

both("tool calls of one round run side by side, and a failed one is told to the model", async (team) => {
  const { world, chat, member } = team;
  const [mark, gate, account] = [newMark(), new Gate(), await team.linked()];
  world.knowledge.faults.add("explain_internals", { kind: "hold", until: gate.opened }, by(account));
  const tools = [
    { name: "explain_internals", input: { topic: "gradle" } },
    { name: "get_article", input: { slug: "missing" } },
  ];
  world.claude.on(mark, ({ round }) => (round === 1 ? { tools } : { passages: [{ pieces: ["Both."], cites: [1] }] }));
  const said = await chat.mention(question(mark), member);
  await until("the second call", () => world.knowledge.callsBy(account, "get_article").length);
  gate.open();
  expect(await answered(said)).toContain(CATALOGS.url);
  expect(toolResultsIn(world.claude.promptsWith(mark)[1]).map(({ is_error }) => is_error)).toEqual([false, true]);
});

both("the fifth round must answer", async ({ world, chat, member }) => {
  const mark = newMark();
  world.claude.on(mark, ({ mayUseTools }) =>
    mayUseTools ? { tools: [{ name: "list_categories", input: {} }] } : saying("At last."),
  );
  expect((await asked(chat, member, question(mark))).text()).toContain("At last.");
  expect(world.claude.promptsWith(mark)).toHaveLength(5);
});

both("odd tool names and schemas are made legal, and a destructive tool is not offered", async (team) => {
  const { world, chat, member } = team;
  const inputSchema = { type: "object" };
  const account = await team.linked({
    extraTools: [
      { name: "kb.find", description: "dotted", inputSchema },
      { name: "kb_find", inputSchema },
      { name: "either", inputSchema: { type: "object", anyOf: [{ properties: { id: { type: "string" } } }] } },
      { name: "wipe", inputSchema, annotations: { destructiveHint: true } },
    ],
  });
  const mark = newMark();
  world.claude.on(mark, ({ round, request }) => {
    const { name } = request.tools.find(({ description }) => description === "dotted");
    return round === 1
      ? {
          tools: [
            { name, input: {} },
            { name: "wipe", input: {} },
          ],
        }
      : saying("Done.");
  });
  await asked(chat, member, question(mark));
  expect(world.knowledge.callsBy(account, /kb|wipe/).map(({ method }) => method)).toEqual(["kb.find"]);
  expect(world.claude.promptsWith(mark)[0].request.tools.map(({ name }) => name)).not.toContain("wipe");
});

both("every stop reason ends in one reply", async ({ world, chat, member }) => {
  const endings = {
    stop_sequence: /^Some words/,
    max_tokens: /^Some words.*length limit/s,
    model_context_window_exceeded: /^Some words.*length limit/s,
    refusal: /^The model declined.*best passages/s,
    pause_turn: /^Some words.* and more/,
  };
  const check = async ([stop, wanted]) => {
    const mark = newMark();
    const first = { ...saying("Some words"), stop };
    world.claude.on(mark, ({ request }) => (request.messages.length === 1 ? first : saying(" and more")));
    const said = await asked(chat, member, question(mark));
    expect(said.replies().map(({ text }) => text)).toEqual([expect.stringMatching(wanted)]);
  };
  await Promise.all(Object.entries(endings).map(check));
});

both("each person has one vote, and the last one counts", async ({ chat, member, admin }) => {
  const [answer] = (await asked(chat, member, "is Compose quick to learn?")).replies();
  for (const [label, { by: voter }] of [
    ["Helpful", member],
    ["Not helpful", member],
    ["Helpful", admin],
  ]) {
    await shown(await chat.press(answer, label, voter), "Thanks");
  }
  expect(textOf(chat.visible(answer.place))).toContain("Begin");
  expect((await run(chat, "stats", admin)).text()).toMatch(/1 helpful, 1 not helpful.*quick to learn/s);
});

both("a key that is sent as a message is kept nowhere", async ({ world, chat, workspace, admin }) => {
  const key = `dl_${newMark()}0123456789`;
  for (const said of [await chat.mention(`/dove link ${key}`, admin), await chat.dm(`link ${key}`, workspace.admin)]) {
    expect(await shown(said, "Delete your message")).not.toContain(key);
  }
  const { thread } = await chat.say(`/dove link ${key}`, admin);
  await asked(chat, { ...admin, in: thread });
  const sent = [chat, world.claude, world.knowledge].flatMap(({ calls }) => calls.map(({ args }) => args));
  expect(JSON.stringify(sent)).not.toContain(key);
  expect(world.filesWith(key)).toEqual([]);
});

both("without a model, a new subject does not get the old one's passages", async ({ chat, member, admin }) => {
  await run(chat, "budget 0", admin);
  const said = await asked(chat, member);
  const scene = { ...member, in: said.thread };
  await shown(await chat.mention("thanks!", scene), "You're welcome");
  await chat.mention("sourdough hydration?", scene);
  expect(await answered(said, 2)).toMatch(/When Compose skips.*You're welcome.*found nothing/s);
});

both("/dove ask shows a question's code as code", async ({ chat, member }) => {
  await run(chat, "ask why *not* ```kotlin\nfun a() {\n    b()\n}``` in Compose?", member);
  await shown(() => chat.visible(member.in), "in Compose?");
  expect(chat.visible(member.in)[0].markup).toContain("why \\*not\\*\n\n```\nfun a() {\n    b()\n}\n```");
});
