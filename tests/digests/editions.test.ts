// One digest from several sources, with a stack, as it is laid out.
import fc from "fast-check";
import { pino } from "pino";
import { expect, test } from "vitest";
import { editionOf } from "../../src/digests/editions.ts";
import { entriesOf } from "../../src/digests/identity.ts";
import { layOut, plainTextOf } from "../../src/digests/layout.ts";
import { postedDialect } from "../../src/platforms/discord/dialects.ts";
import { readTypedStack } from "../../src/stack/typed-list.ts";

const item = (title: string, summary = "") => ({
  title,
  summary,
  body: "",
  url: `https://docs.example/${encodeURIComponent(title)}`,
});
const numbered = (name: string, count: number, summary = "") =>
  Array.from({ length: count }, (_, n) => item(`${name}${n}`, summary));
const linksIn = (text: string) => text.match(/https:[^>]+/g) ?? [];
const roomy = { ...postedDialect, limit: 12_000 };

/** One channel, week after week. Each source is its shelves by title; a shelf of `undefined` failed to load. */
function channel(stack = "", start = null) {
  let record = start;
  return async (servers) => {
    const all = Object.keys(servers).map((name) => ({ name, id: name, server: name }));
    const sources = { all, troubles: [], fromEach: (run) => Promise.all(all.map(run)) };
    const shelvesOf = (id) =>
      Object.entries(servers[id]).map(([title, items]) => ({ id: title, title, entries: items && entriesOf(items) }));
    const catalogs = { of: async ({ id }) => ({ issues: [], shelves: shelvesOf(id) }) };
    const order = { record, topics: [], stack: readTypedStack(stack), title: "News", notBefore: () => 0 };
    const edition = await editionOf(sources, catalogs, order, pino({ enabled: false }));
    record = edition.record;
    return edition.digest;
  };
}
const outline = ({ sections }) =>
  sections.map(({ title, items }) => `${title}: ${items.map((each) => each.title).join(", ")}`);

test("the stack's updates lead, then its articles, each once, and jobs come last", async () => {
  const digest = await channel("room 2.8.3, work 2.10.0")({
    a: {
      Jobs: [item("An engineer who knows Room well")],
      Tips: [item("Making room for deep work"), item("Offline with Room")],
      Releases: [item("WorkManager 2.9.1"), item("Room 2.9.0")],
    },
    b: { Tips: [item("Offline with Room"), item("Fonts")] },
  });
  expect(outline(digest)).toEqual([
    "For your stack: Room 2.9.0, Offline with Room",
    "Tips: Making room for deep work, Fonts",
    "Releases: WorkManager 2.9.1",
    "Jobs: An engineer who knows Room well",
  ]);
  expect(layOut(digest, "", postedDialect).lead).toMatch(/Room 2\.9\.0.* · you have 2\.8\.3\n/);
  expect(plainTextOf(digest)).toMatch(/^For your stack:\n- Room 2\.9\.0 · you have 2\.8\.3/);
});

test("a first digest looks past the few newest for each library's latest update", async () => {
  const Releases = [...numbered("Other", 20), item("Room 2.9.1"), item("Room 2.9.0")];
  expect(outline(await channel("room 2.8.3")({ a: { Releases } }))).toEqual([
    "For your stack: Room 2.9.1",
    "Releases: Other0, Other1, Other2",
  ]);
});

test("a list that never loaded at one source does not cut short another source's list of that name", async () => {
  const week = channel();
  await week({ a: { Tips: undefined }, b: { Tips: [item("old")] } });
  const second = await week({ a: { Tips: undefined }, b: { Tips: numbered("b", 5) } });
  expect(outline(second)).toEqual(["Tips: b0, b1, b2, b3, b4"]);
  expect(outline(await week({ a: { Tips: numbered("a", 9) }, b: { Tips: [] } }))).toEqual(["Tips: a0, a1, a2"]);
});

test("a list that the first release could never load does not flood", async () => {
  const week = channel("", { sources: ["a"], seen: [], unread: ["Tips"] });
  expect(outline(await week({ a: { Tips: numbered("a", 9) } }))).toEqual(["Tips: a0, a1, a2"]);
  expect(outline(await week({ a: { Tips: numbered("b", 4) } }))).toEqual(["Tips: b0, b1, b2, b3"]);
});

test("the stack gets the spare places, and jobs get only one", () => {
  const sections = [
    { title: "For your stack", isForStack: true, items: numbered("s", 7) },
    { title: "Articles", items: numbered("a", 9) },
    { title: "Tips", items: numbered("t", 1) },
    { title: "Job Posting", items: numbered("j", 5) },
  ];
  const { lead, thread } = layOut({ heading: { title: "News" }, sections }, "", roomy);
  const names = (text: string) => linksIn(text).map((link) => link.slice(-2));
  expect(names(lead).join(" ")).toBe("s0 s1 s2 s3 s4 s5 s6 a0 a1 a2 t0 j0");
  expect(names(thread.join()).join(" ")).toBe("a3 a4 a5 a6 a7 a8 j1 j2 j3 j4");
  expect(thread[0]).toContain("Articles, continued");
});

test("in one message, each section has a place, and the thread has the rest once and in order", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 11 });
  fc.assert(
    fc.property(sizes, fc.nat(600), fc.nat(40), (counts, openingLength, words) => {
      const sections = counts.map((count, at) => ({
        title: `Section ${at}`,
        isForStack: at === 0 && words % 2 === 0,
        items: numbered(`item-${at}-`, count, "word ".repeat(words)),
      }));
      const { lead, thread } = layOut(
        { heading: { title: "News" }, sections },
        "x".repeat(openingLength),
        postedDialect,
      );
      const [shown, all] = [linksIn(lead), sections.flatMap(({ items }) => items.map(({ url }) => url))];
      expect(lead.length).toBeLessThanOrEqual(2000);
      expect(lead.includes("in the thread")).toBe(thread.length > 0);
      expect(shown).toEqual(expect.arrayContaining(sections.map(({ items }) => items[0].url)));
      expect(shown).toEqual(all.filter((url) => shown.includes(url)));
      expect(linksIn(thread.join())).toEqual(all.filter((url) => !shown.includes(url)));
    }),
    { numRuns: 20 },
  );
});
