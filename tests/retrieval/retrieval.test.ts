import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { keywordsOf } from "../../src/retrieval/keywords.ts";
import { mergeSources } from "../../src/retrieval/merge.ts";
import { broaderQueries, firstQueries } from "../../src/retrieval/plan.ts";
import { isAbout } from "../../src/retrieval/relevance.ts";
import { Retrieval } from "../../src/retrieval/retrieval.ts";
import { awkwardText } from "../arbitraries.ts";

const page = (title, body = "", more = {}) => ({
  title,
  body,
  summary: "",
  url: `https://docs.example/${encodeURI(title)}`,
  ...more,
});

const PAGES = [
  page("Release notes", "This release changes the ferry, the lantern, the harbour, and the timetable of each."),
  page("Ferry timetable", "The ferry timetable changes in winter."),
  page("Lantern care", "Trim the wick before you light a lantern."),
  page("TideClock", "A TideClock shows high water."),
];

const wordsOf = (query) => query.toLowerCase().match(/\w+/g) ?? [];
const textOf = ({ title, body }) => `${title} ${body}`.toLowerCase();
const MATCHERS = {
  "every word": (query) => PAGES.filter((each) => wordsOf(query).every((word) => textOf(each).includes(word))),
  "the phrase": (query) => PAGES.filter((each) => textOf(each).includes(query.toLowerCase())),
  "any word": (query) => PAGES.filter((each) => wordsOf(query).some((word) => textOf(each).includes(word))),
};

function searching(question, match, { most = 10, ranksQuestions = false } = {}) {
  const rounds = [];
  const searcher = async (all, count) => {
    const queries = all.filter(({ isPartial }) => !(isPartial && ranksQuestions));
    rounds.push(queries.map(({ text }) => text));
    return queries.map((query) => ({
      source: "docs",
      query,
      items: match(query.text).slice(0, count),
      ranksQuestions,
    }));
  };
  return { rounds, retrieval: new Retrieval(question, searcher, most) };
}

async function searched(...given) {
  const { rounds, retrieval } = searching(...given);
  await (await retrieval.first()).broaden();
  return { rounds, retrieval, titles: retrieval.items.map(({ title }) => title) };
}

test.each([
  ["Why doesn't job.cancel() stop my loop?", ["job.cancel", "stop", "loop"]],
  ["what's the server's self-signed cert, see https://x.example/cert", ["server", "self-signed", "cert"]],
  ["Wie kann ich Notizen sichern?", ["Notizen", "sichern"]],
  ["and why?", []],
])("the keywords of %j", (question, expected) => {
  expect(keywordsOf(question).map(({ text }) => text)).toEqual(expected);
});

describe.each(Object.entries(MATCHERS))("on a server that wants %s", (_, match) => {
  test("a whole question finds its page, in two rounds at most", async () => {
    const { titles, rounds } = await searched("when does the ferry timetable switch over, on Sundays?", match);
    expect(titles[0]).toBe("Ferry timetable");
    expect(rounds.length).toBeLessThanOrEqual(2);
  });

  test("keywords that find their subject take one call", async () => {
    expect((await searched("ferry timetable", match)).rounds).toEqual([["ferry timetable"]]);
  });

  test("a name is found whether or not it is written as one word", async () => {
    expect((await searched("tide clock", match)).titles[0]).toBe("TideClock");
    expect((await searched("Harbour.TideClock", match)).titles).toContain("TideClock");
  });

  test("a model's terms find a page that shares no word with the question", async () => {
    const { retrieval } = await searched("my flame smokes", match);
    expect(retrieval.isGood).toBe(false);
    expect((await retrieval.addMeaning(["wick"])).items[0]?.title).toBe("Lantern care");
  });
});

test("no question takes more than six calls", () => {
  fc.assert(
    fc.property(awkwardText(40), (question) => {
      const keywords = keywordsOf(question);
      expect(firstQueries(question, keywords).length + broaderQueries(keywords).length).toBeLessThanOrEqual(6);
    }),
  );
});

test("a server that ranks whole questions gets only those, and keeps its order", async () => {
  const { rounds, titles } = await searched("how is a lantern cared for at sea?", () => PAGES, {
    ranksQuestions: true,
  });
  expect(rounds.flat()).toEqual(["how is a lantern cared for at sea?"]);
  expect(titles).toEqual(PAGES.map(({ title }) => title));
});

test("asking for more results never changes the first ones", async () => {
  const many = Array.from({ length: 60 }, (_, n) => page(`Page ${n}`, ["ferry", "lantern", "harbour ferry"][n % 3]));
  const match = (query) => many.filter(({ body }) => wordsOf(query).some((word) => body.includes(word)));
  const pages = await Promise.all(
    [10, 15, 40].map((most) => searched("ferry lantern at the harbour", match, { most })),
  );
  const [few, more, most] = pages.map(({ titles }) => titles);
  expect(more.slice(0, few.length)).toEqual(few);
  expect(most.slice(0, more.length)).toEqual(more);
  expect(new Set(most).size).toBe(most.length);
});

test("a page that two queries find keeps both snippets", async () => {
  const { retrieval } = await searched("ferry or lantern", (query) =>
    query.includes(" ") ? [] : [page("Both", `On the ${query}.`)],
  );
  expect(retrieval.items).toHaveLength(1);
  expect(retrieval.items[0]?.body).toMatch(/lantern.*ferry|ferry.*lantern/s);
});

test("a later round that fails costs nothing of the first, and is not passed off as an empty result", async () => {
  const failsLater = (first) => (query) => {
    if (!query.includes("winter fog")) throw new Error("down");
    return first;
  };
  const question = "winter fog";
  expect((await searched(question, failsLater([PAGES[2]]))).titles).toEqual(["Lantern care"]);
  await expect(searched(question, failsLater([]))).rejects.toThrow("down");
});

test("sources take turns, each keeps its order, and a copy is folded", () => {
  const of = (source, ...titles) => titles.map((title) => page(title, `${source} text`, { source }));
  const merged = mergeSources([of("a", "One", "Two", "Shared"), of("b", "Shared", "Three")], []);
  expect(merged.map(({ title }) => title)).toEqual(["One", "Shared", "Two", "Three"]);
  expect(merged[1]?.body).toBe("b text\n\na text");
});

test.each([
  ["When does Compose skip?", true],
  ["must stable parameters be equal", true],
  ["What is LazyColumn?", true],
  ["Who is on call this week?", false],
  ["Anyone skipping lunch?", false],
  ["What a great day", false],
  ["Why is it so?", false],
])("with no model to judge, a passage is a source for %j: %s", (question, expected) => {
  const body = "A call is skipped when its stable parameters compare equal, as in a LazyColumn. That is great.";
  expect(isAbout(page("When Compose skips", body), keywordsOf(question))).toBe(expected);
});
