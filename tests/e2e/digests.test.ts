import { expect } from "vitest";
import { DAY } from "../stand-ins/clock.ts";
import { CATALOGS, document, issue, RELEASE, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { SHAPES } from "../stand-ins/knowledge/shapes.ts";
import { asked, drained, question, run, shown, subscribe } from "./steps.ts";
import { about, always, by, suite } from "./suite.ts";
import { copiesOf, newMark, textOf } from "./text.ts";

// A turn is a week, with Dove down at the hour, and ends when every digest that fell due is dealt with.
const { both, slack, discord } = suite({ at: "2027-01-05T12:00:00Z" }, async (world) => {
  await drained(world.bot);
  await world.restart({ clock: 7 * DAY });
  await drained(world.bot);
});

const NEWS = document("tips", "Baseline profiles");
const many = (count, category = "tips") =>
  Array.from({ length: count }, (_, index) => document(category, `Story ${index} of ${category} with a usual title`));

/** Subscribes the team's channel to an account of its own, and reads what the channel has had. */
async function subscribed({ chat, workspace, channel, linked }, shelf, schedule) {
  const account = await linked(shelf, SHAPES.structured);
  await subscribe(chat, workspace, channel, schedule);
  const posts = () => chat.visibleWithThreads(channel);
  return { account, posts, copies: ({ url }) => posts().filter(({ links }) => links.includes(url)).length };
}

both("each issue goes out once, under its own headings and without any article's text", async (team) => {
  const issues = [issue("2027-01-04", [{ ...SKIPPING, category: "Reading" }]), issue("2026-12-28", [CATALOGS])];
  const { account, posts, copies } = await subscribed(team, { issues });
  account.issues.unshift(issue("2027-01-11", [{ ...NEWS, category: "Tooling" }]), issue("2027-01-08", [RELEASE]));
  await team.turn();
  await team.turn();
  expect([SKIPPING, CATALOGS, NEWS, RELEASE].map(copies)).toEqual([1, 0, 1, 1]);
  expect(posts().map(({ previews }) => previews)).toEqual([false, false]);
  expect(posts()[0].text).toMatch(new RegExp(`Weekly 2027-01-04.*Reading.*${SKIPPING.summary}`, "s"));
  expect(textOf(posts())).not.toContain(SKIPPING.body);
});

both("without issues, the first digest is the few newest, and only real news follows", async (team) => {
  const old = many(30);
  const { account, posts, copies } = await subscribed(team, { documents: [...old] });
  account.documents = old.map((each) => ({ ...each, url: `${each.url}?utm_source=mail`, summary: "Reworded." }));
  await team.turn();
  expect(posts()).toHaveLength(1);
  account.documents.unshift(NEWS);
  await team.turn();
  expect(posts().map(({ links }) => links)).toEqual([old.slice(0, 3).map(({ url }) => url), [NEWS.url]]);
  expect(copies(old[3])).toBe(0);
});

both("a category that failed to load is caught up, and never floods the channel", async (team) => {
  const { world, chat, workspace, channel, linked, turn } = team;
  const account = await linked({ documents: [RELEASE, ...many(20)] });
  const when = (call) => by(account).when(call) && call.args.subject === "tips";
  const breakTips = () =>
    world.knowledge.faults.add("browse_category", { kind: "page", status: 503 }, { when, times: 2 });
  const links = () => chat.visibleWithThreads(channel).map((post) => post.links);
  breakTips();
  await subscribe(chat, workspace, channel);
  await turn();
  expect(links().map(({ length }) => length)).toEqual([1, 3]);
  breakTips();
  account.documents.unshift(NEWS);
  await turn();
  await turn();
  expect(links().slice(2)).toEqual([[NEWS.url]]);
});

both("120 items make one message in the channel, and the rest is in its thread", async (team) => {
  const items = [...many(60, "Articles"), ...many(60, "Videos")];
  const { posts, copies } = await subscribed(team, { issues: [issue("2027-01-04", items)] });
  await shown(posts, items.at(-1).url);
  expect(team.chat.visible(team.channel)).toHaveLength(1);
  expect(items.map(copies)).toEqual(items.map(() => 1));
});

both("the opening is written once for a key, and the digest goes without it if that fails", async (team) => {
  const { world, chat, workspace, turn } = team;
  const [first, second] = [newMark(), newMark()];
  const { account, posts } = await subscribed(team, { documents: [document("tips", `On ${first}`)] });
  const other = chat.addChannel(workspace);
  await subscribe(chat, workspace, other);
  await shown(() => chat.visible(other), `Begin ${first}`);
  expect(world.claude.promptsWith(first)).toHaveLength(1);

  world.claude.faults.add("messages", { kind: "status", status: 400 }, { ...about(second), ...always });
  account.documents.unshift(document("tips", `On ${second}`));
  const fetches = world.knowledge.callsBy(account, "list_categories").length;
  await turn();
  expect(posts()[1].text).toContain(`On ${second}`);
  expect(posts()[1].text).not.toContain("Begin");
  expect(world.knowledge.callsBy(account, "list_categories")).toHaveLength(fetches + 1);
});

both("topics match whole words, and a week with nothing on them posts nothing", async (team) => {
  const [room, roomy] = [document("tips", "Room migrations"), document("tips", "Roomy layouts")];
  const { account, posts } = await subscribed(
    team,
    { documents: [room, roomy, RELEASE] },
    "Mon 9am UTC room, releases",
  );
  account.documents.unshift(NEWS);
  await team.turn();
  expect(posts().map(({ links }) => links)).toEqual([[room.url, RELEASE.url]]);
});

both("a mention in a digest's thread has the digest as context", async (team) => {
  const { posts } = await subscribed(team, { documents: [NEWS] });
  const mark = newMark();
  await asked(team.chat, { in: { ...team.channel, thread: posts()[0].id } }, `what is the first one? ${mark}`);
  expect(JSON.stringify(team.world.claude.promptsWith(mark)[0].request.messages)).toContain(NEWS.title);
});

both("/dove digest changes no record, subscribing again reposts nothing, and unsubscribing ends it", async (team) => {
  const { chat, workspace, channel, member, admin, turn } = team;
  const { account, posts, copies } = await subscribed(team);
  expect(await subscribe(chat, workspace, channel, "FRIDAY 21.30 asia/tokyo")).toMatch(
    /Friday at 21:30 \(Asia\/Tokyo\).*Next: Friday \d+ \w+ 2027/,
  );
  await turn();
  account.documents.unshift(NEWS);
  const other = chat.addChannel(workspace);
  await subscribe(chat, workspace, other);
  expect((await run(chat, "digest", member)).text()).toContain(NEWS.title);
  expect(posts()).toHaveLength(1);
  await run(chat, "unsubscribe", { ...admin, in: other });
  account.documents.unshift(document("tips", "Later news"));
  await turn();
  expect([copies(NEWS), chat.visible(other).length]).toEqual([1, 1]);
});

slack("/dove digest points to the doctor where a linked server lists nothing", async ({ chat, member, linked }) => {
  await linked({ documents: [] });
  expect((await run(chat, "digest", member)).text()).toContain("dove doctor");
});

both("an ambiguous zone, or a channel where Dove can't post, leaves no subscription", async (team) => {
  const { chat, workspace, channel, admin } = team;
  expect(await subscribe(chat, workspace, channel, "monday 9am IST")).toContain("Asia/Kolkata");
  chat.setAccess(channel, false);
  expect(await subscribe(chat, workspace, channel)).toMatch(/invite|Allow me/i);
  expect((await run(chat, "status", admin)).text()).toContain("No channel gets the digest");
});

slack("the default zone is the admin's own", async ({ chat, workspace, channel }) => {
  workspace.admin.timeZone = "Asia/Seoul";
  expect(await subscribe(chat, workspace, channel)).toContain("Monday at 09:00 (Asia/Seoul)");
});

const POST_FAULTS = {
  "a 429": { kind: "rate-limit" },
  "a 5xx": { kind: "unavailable" },
  "a dropped connection": { kind: "lost-reply" },
  "a 502 after it was stored": { kind: "lost-reply", status: 502 },
};

for (const [name, fault] of Object.entries(POST_FAULTS)) {
  both(`after ${name}, each part stands once`, async (team) => {
    const { chat, here, turn } = team;
    const { account, copies } = await subscribed(team);
    const items = many(20);
    account.documents.unshift(...items);
    for (const { url } of [items[0], items[19]]) {
      chat.faults.add(chat.methods.post, fault, { when: (call) => here.when(call) && about(url).when(call) });
    }
    await turn();
    expect(items.map(copies)).toEqual(items.map(() => 1));
    expect(chat.faults.injected.filter(here.when)).toHaveLength(2);
  });
}

both("a 429 is waited out for as long as it says", async (team) => {
  const { chat, here } = team;
  chat.faults.add(chat.methods.post, { kind: "rate-limit", retryAfterSeconds: 3 }, here);
  await subscribed(team);
  const [limited, next] = chat.callsTo(chat.methods.post).filter(here.when);
  expect(next.at - limited.at).toBeGreaterThanOrEqual(2990);
});

slack("where it can't look for a post, status shows a gap and nothing is doubled", async (team) => {
  const { chat, workspace, member, here, turn } = team;
  const { account, copies } = await subscribed(team);
  account.documents.unshift(NEWS);
  chat.installationOf(workspace).scopes.delete("channels:history");
  chat.faults.add(chat.methods.post, { kind: "lost-reply" }, here);
  await turn();
  expect(copies(NEWS)).toBe(1);
  expect((await run(chat, "status", member)).text()).toMatch(/may be missing|confirm|gap/i);
});

const LOSSES = {
  "a deleted channel": ({ chat, channel }) => chat.deleteChannel(channel),
  "lost access": ({ chat, channel }) => chat.setAccess(channel, false),
};

async function expectPause(team, lose, reason) {
  const { chat, workspace, turn } = team;
  const { account } = await subscribed(team);
  const other = chat.addChannel(workspace);
  await subscribe(chat, workspace, other);
  lose(team);
  for (const news of [NEWS, document("tips", "Later news")]) {
    account.documents.unshift(news);
    await turn();
  }
  expect(chat.visible(other)).toHaveLength(3);
  expect(copiesOf("is paused", textOf(chat.privately(workspace.admin)))).toBe(1);
  expect((await run(chat, "status", { in: other })).text()).toMatch(new RegExp(`Paused.*${reason}`));
}

for (const [name, lose] of Object.entries(LOSSES)) {
  both(`${name} pauses that digest alone, and its admin is told once`, (team) => expectPause(team, lose, ""));
}
slack("an archived channel does too", (team) =>
  expectPause(team, ({ chat, channel }) => chat.archive(channel), "archived"),
);

both("a lapsed key pauses the digest, and a new one catches it up", async (team) => {
  const { world, chat, workspace, member, linked, turn } = team;
  const { account, posts, copies } = await subscribed(team);
  world.knowledge.revoke(account);
  await turn();
  await turn();
  expect(copiesOf("is paused", textOf(chat.privately(workspace.admin)))).toBe(1);
  expect((await run(chat, "status", member)).text()).toMatch(/Paused.*\/dove link/);
  await linked({ documents: [NEWS, ...account.documents] }, SHAPES.structured);
  await shown(posts, NEWS.url);
  expect(copies(SKIPPING)).toBe(1);
});

both("a digest that its key paused resumes on /dove unlink", async (team) => {
  const { world, chat, admin, turn } = team;
  const { account, posts } = await subscribed(team, { documents: [NEWS] });
  world.knowledge.revoke(account);
  await turn();
  await run(chat, "unlink", admin);
  await shown(posts, SKIPPING.url);
  expect(posts()).toHaveLength(2);
});

slack("an opening counts as an answer, and there is none once the budget is spent", async (team) => {
  const { world, chat, workspace, admin, linked } = team;
  const [first, second] = [newMark(), newMark()];
  await run(chat, "budget 1", admin);
  const { posts } = await subscribed(team, { documents: [document("tips", `On ${first}`)] });
  await linked({ documents: [document("tips", `On ${second}`)] }, SHAPES.structured);
  const other = chat.addChannel(workspace);
  await subscribe(chat, workspace, other);
  expect(posts()[0].text).toContain(`Begin ${first}`);
  expect(chat.visible(other)[0].text).toContain(`On ${second}`);
  expect(world.claude.promptsWith(second)).toEqual([]);
});

both("the stack leads a daily digest, its opening and /dove updates, and answers know it", async (team) => {
  const { world, chat, workspace, admin, member } = team;
  const [mark, askedMark] = [newMark(), newMark()];
  const other = chat.addChannel(workspace);
  for (const place of [admin.in, other]) await run(chat, "stack room 2.8.3, coil", { ...admin, in: place });
  expect((await run(chat, "stack <3", admin)).text()).toContain("Nothing was changed");
  expect((await run(chat, "stack", admin)).text()).toContain("Coil, Room 2.8.3");
  const documents = [document("tips", `On ${mark}`), ...many(6, "releases"), document("releases", "Room 2.9.0")];
  const { posts } = await subscribed(team, { documents }, "daily");
  expect(await subscribe(chat, workspace, other, "weekdays")).toContain("every weekday at 09:00");
  expect(posts()[0].text).toMatch(/New today.*For your stack.*Room 2\.9\.0.* · you have 2\.8\.3.*Tips/s);
  const openings = world.claude.promptsWith(mark).map(({ request }) => request.messages[0].content[0].text);
  expect(openings).toEqual([expect.stringMatching(/^For your stack:\n- Room 2\.9\.0/)]);
  expect((await run(chat, "updates", member)).text()).toMatch(/Room 2\.9\.0.* · you have 2\.8\.3.*Story 0/s);

  await asked(chat, member, `how do I migrate in Room? ${askedMark}`);
  expect(JSON.stringify(world.claude.promptsWith(askedMark).at(-1).request.messages)).toContain("Room 2.8.3");
  await run(chat, "stack none", admin);
  expect((await run(chat, "digest", member)).text()).not.toContain("For your stack");
});

discord("a forum gets one post a digest, even when a reply is lost", async (team) => {
  const { chat, workspace, linked, turn } = team;
  const account = await linked();
  const forum = chat.addChannel(workspace, "forum");
  await subscribe(chat, workspace, (await chat.say("House rules", { in: forum })).thread);
  account.documents.unshift(NEWS);
  chat.faults.add(chat.methods.post, { kind: "lost-reply", status: 502 }, { when: chat.concerns(forum) });
  await turn();
  const posts = chat.visibleWithThreads(forum);
  expect(posts.map(({ id, place }) => id === place.thread)).toEqual([true, true]);
  expect(posts[1].links).toEqual([NEWS.url]);
});

discord("an outage erases nothing", async (team) => {
  const { chat, workspace, turn } = team;
  const { account, copies } = await subscribed(team);
  chat.outage(workspace);
  await run(chat, "help", {});
  chat.join(workspace);
  account.documents.unshift(NEWS);
  await turn();
  expect(copies(NEWS)).toBe(1);
  expect((await asked(chat, team.member, question())).text()).toContain(SKIPPING.url);
});
