import { expect, test } from "vitest";
import { entriesOf, namesOf } from "../../src/digests/identity.ts";
import { layOut } from "../../src/digests/layout.ts";
import { select } from "../../src/digests/selection.ts";
import { postedDialect } from "../../src/platforms/discord/dialects.ts";

function entry(title: string, more = {}) {
  const item = { title, url: `https://docs.example/${title}`, summary: "Worth a read.", body: "", ...more };
  return { ...item, names: namesOf(item) };
}
const entries = (titles: string) => titles.split(" ").map((title) => entry(title));

/** One channel, week after week. */
function channel(topics = []) {
  let record = null;
  return async ({ issues = [], source = "server", key = source, ...shelves }) => {
    const catalog = {
      issues,
      shelves: Object.entries(shelves).map(([id, entries]) => ({ id, title: id, entries })),
      itemsOf: async ({ title }) => [entry(`${title}-item`, { section: "Articles" })],
    };
    const selection = await select(catalog, { origin: { server: source, id: key }, record, topics });
    record = selection.record;
    return selection.sections.flatMap(({ items }) => items.map((item) => item.title)).join(" ");
  };
}

test("the first digest is the few newest of each shelf, and later ones only what is new", async () => {
  const week = channel();
  expect(await week({ tips: entries("a b c d e"), all: entries("a x") })).toBe("a b c x");
  expect(await week({ tips: entries("a b c d e"), all: entries("a x") })).toBe("");
  expect(await week({ tips: entries("f g h i a b"), all: entries("f a x") })).toBe("f g h i");
  expect(await week({ tips: entries("f e d") })).toBe("");
});

test("a tracking parameter or a new wording is not news, but another release on the same page is", async () => {
  const week = channel();
  await week({ tips: [entry("a", { url: "https://docs.example/notes?v=1#1.0" })] });
  const same = entry("a, reworded", {
    url: "http://www.docs.example/notes/?utm_source=mail&v=1#1.0",
    summary: "Other words.",
  });
  expect(await week({ tips: [same, entry("b", { url: "https://docs.example/notes?v=1#1.1" })] })).toBe("b");
});

test("a new version is news, even under the same link", async () => {
  const week = channel();
  const release = (title: string) => entry(title, { url: "https://docs.example/room" });
  await week({ updates: [release("Room 2.8.0-rc01")] });
  expect(await week({ updates: [release("Room 2.8.0")], all: [release("Room")] })).toBe("Room 2.8.0");
  expect(await week({ updates: [release("Room 2.8.0 is out")] })).toBe("");
});

test("categories whose list could not be read at first don't flood either", async () => {
  const week = channel();
  await week({ categories: undefined });
  expect(await week({ "category tips": entries("a b c d e") })).toBe("a b c");
  expect(await week({ "category tips": entries("a"), "category new": entries("n1 n2 n3 n4") })).toBe("n1 n2 n3 n4");
});

test("a shelf that failed is caught up, and never floods", async () => {
  const week = channel();
  await week({ tips: entries("a"), talks: undefined });
  expect(await week({ tips: undefined, talks: entries("t1 t2 t3 t4 t5") })).toBe("t1 t2 t3");
  expect(await week({ tips: entries("b c d e a"), talks: entries("t1 t2 t3 t4 t5") })).toBe("b c d e");
});

test("issues: the latest at first, then each that the channel has not had", async () => {
  const week = channel();
  expect(await week({ issues: entries("2 1") })).toBe("2-item");
  expect(await week({ issues: entries("4 3 2 1") })).toBe("4-item 3-item");
});

test("linking a key starts afresh, and unlinking it repeats nothing", async () => {
  const week = channel();
  await week({ source: "library", issues: entries("1") });
  expect(await week({ tips: entries("a b c d e") })).toBe("a b c");
  expect(await week({ source: "library", issues: entries("1") })).toBe("");
  expect(await week({ tips: entries("f g h i a") })).toBe("f g h i");
});

test("another key to the same lists misses nothing, and one to other lists does not flood", async () => {
  const week = channel();
  await week({ key: "first", tips: entries("a") });
  expect(await week({ key: "second", tips: entries("b c d e a") })).toBe("b c d e");
  expect(await week({ key: "third", issues: entries("2 1"), tips: entries("v w x y z") })).toBe("2-item v w x");
  expect(await week({ key: "third", tips: entries("p q r s") })).toBe("p q r s");
});

test("a topic matches the category that an item was listed in", async () => {
  const week = channel(["tips"]);
  expect(await week({ all: entries("a b"), "category code-tips": entries("a") })).toBe("a");
});

test("items that all link to their issue are told apart", async () => {
  const week = channel();
  const tips = (titles: string) =>
    entriesOf(entries(titles).map((each) => ({ ...each, url: "https://docs.example/7" })));
  expect(await week({ tips: tips("a") })).toBe("a");
  expect(await week({ tips: tips("c b a") })).toBe("c b");
  expect(await week({ tips: tips("c b") })).toBe("");
});

test("a title that comes back with another date is news, where nothing else names the item", async () => {
  const week = channel();
  const on = (...days: string[]) => entriesOf(days.map((date) => entry("Releases", { url: undefined, date })));
  await week({ updates: on("2027-01-04") });
  expect(await week({ updates: on("2027-01-11", "2027-01-04") })).toBe("Releases");
  expect(await week({ updates: on("2027-01-11") })).toBe("");
});

test("an item stands once in a digest, though two lists or an issue and a feed name it", async () => {
  const week = channel();
  expect(await week({ tips: [entry("a", { url: undefined })], all: entries("a b") })).toBe("a b");
  expect(await week({ issues: entries("1"), all: entries("1-item c a") })).toBe("1-item c");
});

test("lists of one name share a heading, and a category's slug is written as words", async () => {
  const shelves = [
    { id: "category articles", title: "articles", entries: entries("a") },
    { id: "category tips-with-code", title: "tips-with-code", entries: entries("b") },
    { id: "articles", title: "Articles", entries: entries("c") },
  ];
  const reader = { origin: { server: "server", id: "key" }, record: null, topics: [] };
  const { sections } = await select({ issues: [], shelves }, reader);
  const headings = layOut({ heading: { title: "New this week" }, sections }, "", postedDialect).lead.match(
    /^(?!-).+/gm,
  );
  expect(headings.map((line) => line.replace(/^\W+|\W+$/g, ""))).toEqual([
    "New this week",
    "Articles",
    "Tips with code",
  ]);
});
