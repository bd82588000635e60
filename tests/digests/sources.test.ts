// Digests from a linked key and an operator's server, over four weeks. The stories share one process and one clock.
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect } from "vitest";
import { hashOf } from "../../src/common/text.ts";
import { STORE_FILE } from "../../src/store/files.ts";
import { inOwnWorld } from "../e2e/own-world.ts";
import { drained, run, shown, subscribe } from "../e2e/steps.ts";
import { always, by, teamIn } from "../e2e/suite.ts";
import { copiesOf, textOf } from "../e2e/text.ts";
import { DAY } from "../stand-ins/clock.ts";
import { document } from "../stand-ins/knowledge/documents.ts";
import { SHAPES } from "../stand-ins/knowledge/shapes.ts";

const tips = (names: string) => names.split(" ").map((name) => document("tips", name));
/** The last part of each link, for each message. */
const postsOf = ({ chat, channel }) =>
  chat.visibleWithThreads(channel).map(({ links }) => links.map((link) => link.split("/").at(-1)).join(" "));

/** What the first release stored for the tips `old-one` and `old-two`. */
const SEEN_BY_RELEASE = [
  "N0ob1d4LhKjp",
  "xAupN4EBANHd",
  "6k3KwD51ankX",
  "f-J3oHBGTY9A",
  "3VyKP4umlfW-",
  "qUtv1hnK-A6a",
];

/** A subscription of the first release, and its job, which was stopped after the digest's first message. */
function storeAsRelease(world, { chat, channel: place }, account) {
  const file = new Sqlite(join(world.dataFolder, STORE_FILE));
  const { channel } = place;
  const workspace = file.prepare("select workspace from subscriptions where channel = ?").pluck().get(channel);
  const record = { sources: [world.knowledge.url, hashOf(account.key)], seen: SEEN_BY_RELEASE, unread: [] };
  const layout = { title: "New this week", lead: "Posted already", thread: ["<https://notes.example/rest|The rest>"] };
  const [message, now] = [{ place: { workspace, channel }, id: chat.visible(place)[0].id }, world.clock.now()];
  const outbox = { lead: { place: message.place, since: now, lastAt: now, fingerprints: [], message } };
  file
    .prepare(
      `insert into jobs (id, kind, platform, workspace, lane, position, payload, progress, created_at, run_at)
       values ('released', 'digest', 'slack', ?, ?, 1, ?, ?, ?, ?)`,
    )
    .run(
      workspace,
      hashOf("digest", workspace, channel),
      JSON.stringify({ workspace, channel, dueAt: now }),
      JSON.stringify({ plan: { basis: "earlier", record, layout, context: "" }, outbox }),
      now,
      now,
    );
  file.close();
}

inOwnWorld(
  "each source has its own part of a digest",
  { slack: "oauth", at: "2027-01-05T12:00:00Z" },
  async (world) => {
    const { slack, knowledge } = world;
    const wiki = knowledge.addAccount({ documents: tips("shared w4 w3 w2 w1") }, SHAPES.structured);
    knowledge.operator.documents = tips("operators");
    const server = { url: knowledge.url, headers: { Authorization: `Bearer ${wiki.key}` } };
    world.env.DOVE_SOURCES = JSON.stringify({ mcpServers: { wiki: server } });
    await world.start();
    const team = async (documents: string, sources?: string) => {
      const made = await teamIn(world, slack);
      const account = await made.linked({ documents: tips(documents) }, SHAPES.structured);
      if (sources) await run(slack, `sources ${sources}`, made.admin);
      await subscribe(slack, made.workspace, made.channel);
      return { ...made, account };
    };
    const nextWeek = async (whileStopped?: () => void) => {
      await drained(world.bot);
      await world.stop();
      whileStopped?.();
      await world.restart({ clock: 7 * DAY });
      await drained(world.bot);
    };

    const [both, widening] = [await team("a1 shared"), await team("b1", "letter")];
    const [lapsing, upgraded] = [await team("c1"), await team("d1", "letter")];
    expect(postsOf(both), "one digest, with what both sources have once").toEqual(["a1 shared w4 w3"]);

    await run(slack, "sources all", widening.admin);
    knowledge.revoke(lapsing.account);
    wiki.documents.unshift(...tips("w5"));
    upgraded.account.documents = tips("old-two old-one");
    await nextWeek(() => storeAsRelease(world, upgraded, upgraded.account));
    expect(postsOf(widening), "a new source starts with its latest").toEqual(["b1", "w5 shared w4"]);
    expect(postsOf(upgraded), "the release's job ends, and its record holds").toEqual(["d1", "rest"]);
    expect(postsOf(lapsing).slice(1), "a lapsed key pauses only its part").toEqual(["w5"]);

    const lift = knowledge.faults.add("list_categories", { kind: "page", status: 503 }, { ...by(wiki), ...always });
    wiki.documents.unshift(...tips("w6"));
    for (const { account } of [both, widening]) account.documents.unshift(...tips("a2"));
    await nextWeek();
    expect(
      slack
        .visible(both.channel)
        .at(-1)
        .text.match(/.*wiki.*/g),
    ).toEqual([expect.stringContaining("Not included: wiki did not answer.")]);

    lift();
    await nextWeek();
    expect(postsOf(both).slice(1), "a source that was down catches up").toEqual(["w5", "a2", "w6"]);
    expect(postsOf(lapsing).slice(1)).toEqual(["w5", "w6"]);
    expect(copiesOf("is paused", textOf(slack.privately(lapsing.workspace.admin)))).toBe(1);

    await run(slack, "unlink", lapsing.admin);
    await shown(() => slack.visible(lapsing.channel), "operators");
    await drained(world.bot);
    expect(postsOf(lapsing).slice(3), "unlinking resumes it with the operator's key").toEqual(["operators"]);
    expect((await run(slack, "status", lapsing.member)).text()).not.toContain("Paused");
  },
);
