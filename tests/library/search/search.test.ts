import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseQuery } from "../../../src/library/search/query.ts";
import { Vocabulary } from "../../../src/library/search/vocabulary.ts";
import { filler, libraryOf, note } from "../support.ts";

const files = {
  "cache.md": note("Caching responses", "Responses are cached on disk. Call `evictStaleEntries` to free space."),
  "retry.md": note("Retrying requests", "A request that fails is retried with exponential backoff. Responses vary."),
  "keywords.md": note("Branching", "Use `when` in place of a long chain. See MAX_RETRY_COUNT and version 2.14.1."),
  "zh.md": note("协程入门", "协程是一种轻量级的线程，可以挂起和恢复。"),
  "ja.md": note("状態管理", "画面の回転でもデータを保持します。"),
  "ko.md": note("의존성 주입", "생성자를 통해 객체를 전달합니다."),
  "fr.md": note("Crème brûlée", "Une recette de la maison."),
};

describe("search", () => {
  test.each([
    ["evictStaleEntries", "Caching responses"],
    ["evict stale entries", "Caching responses"],
    ["evict_stale_entries", "Caching responses"],
    ["maxRetryCount", "Branching"],
    ["2.14.1", "Branching"],
    ["exponental bakcoff", "Retrying requests"],
    ["how do I get my failed requests to be retried?", "Retrying requests"],
    ["how are responses cached zq2", "Caching responses"],
    ["OPS-4412 backoff https://tracker.example/x", "Retrying requests"],
    ["caching responses blorf", "Caching responses"],
    ["what does `when` do", "Branching"],
    ["什么是协程", "协程入门"],
    ["线", "协程入门"],
    ["データを保持するには", "状態管理"],
    ["생성자는 무엇인가요", "의존성 주입"],
    ["CREME BRULEE", "Crème brûlée"],
  ])("%s finds %s", async (query, title) => {
    expect((await libraryOf(files)).found(query)[0]).toBe(title);
  });

  test.each(["", "???", "zq2", "sourdough baguette hydration", "terraform dynamodb kubernetes responses", "dusk"])(
    "%j finds nothing",
    async (query) => expect((await libraryOf(files)).found(query)).toEqual([]),
  );

  test("any text is a query, and gives each document once at most", async () => {
    const { found } = await libraryOf(files);
    const piece = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom('"', "OR", "*", "title:", "(", "responses"));
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const titles = found(pieces.join(" "));
        expect(new Set(titles).size).toBe(titles.length);
      }),
    );
    expect(found("backoff ".repeat(100_000))).toEqual(["Retrying requests"]);
  });

  test("a typo that shares its stem with a rare word finds the common one too", async () => {
    const common = Array.from({ length: 8 }, (_, n) => [
      `${n}.md`,
      note(`Extension ${n}`, `An extension. ${filler(5, n)}`),
    ]);
    const { found } = await libraryOf({ ...Object.fromEntries(common), "rare.md": note("Rare", "To some extent.") });
    expect(found("extention")).toContain("Extension 0");
  });

  test("the snippet is plain text from the best passage", async () => {
    const text = `${filler(400)}\n\n## Pools\n\nA **connection** [pool](https://x.example) stays warm.\n\n## Rest\n\n${filler(400, "b")}`;
    const { library, folder } = await libraryOf({ "long.md": note("Long", text, { category: "tips" }) });
    const snippet = "Pools: A connection pool stays warm.";
    expect(library.search("connection pool")).toEqual([
      { title: "Long", url: null, source: `${folder}/long.md`, category: "tips", snippet },
    ]);
  });

  test("words that stand together beat the same words apart", async () => {
    const { found } = await libraryOf({
      "a.md": note("Apart", `slot ${filler(30)} table`),
      "b.md": note("Together", `${filler(30, "b")} slot table`),
    });
    expect(found("slot table")).toEqual(["Together", "Apart"]);
  });

  test("near-copies fold into one, unless the query names their difference", async () => {
    const shared = `Pagination guide. ${filler(600)}`;
    const { found } = await libraryOf({
      "a.md": note("Guide", `${shared} alpha`),
      "b.md": note("Guide, mirrored", `${shared} omega`),
      "c.md": note("Other", `Pagination guide. ${filler(600, "c")}`),
    });
    expect(found("pagination")).toHaveLength(2);
    expect(found("pagination omega")[0]).toBe("Guide, mirrored");
  });

  test("two editions of a long text fold under one title, and two texts that only share a title don't", async () => {
    const text = (shared, own) => note("Guide", `Pagination guide. ${filler(600, shared)} ${filler(1400, own)}`);
    expect((await libraryOf({ "a.md": text("s", "a"), "b.md": text("s", "b") })).found("pagination")).toHaveLength(1);
    expect((await libraryOf({ "a.md": text("s", "a"), "b.md": text("t", "b") })).found("pagination")).toHaveLength(2);
  });

  test("an issue's item is found in place of the issue", async () => {
    const items =
      "## Articles\n\n- [Tracing](https://a.example/1): Flame graphs.\n- [Fonts](https://a.example/2): Kerning.";
    const { found } = await libraryOf({ "1.md": note("Issue 1", items, { kind: "issue" }) });
    expect(found("flame graphs")).toEqual(["Tracing"]);
  });
});

test("a document that is titled as the query comes before one that says its words more often", async () => {
  const { found } = await libraryOf({
    "a.md": note("Data classes", "They hold values."),
    "b.md": note("Formats for data classes and other classes", "Data classes, like all data classes, hold data."),
  });
  expect(found("data classes")[0]).toBe("Data classes");
});

test.each([
  ["Wo kann ich die Rechnung drucken?", "Wo kann ich die Adresse ändern?", "Rechnung drucken"],
  ["Comment est-ce que je peux payer ma facture ?", "Comment est-ce que je peux changer ma photo ?", "Une facture"],
  ["¿Cómo puedo pagar con mi tarjeta?", "¿Cómo puedo hablar con mi jefe?", "La tarjeta"],
  ["Come posso cambiare la mia password?", "Come posso vedere la mia fattura?", "Password"],
  ["Como eu faço para trocar a minha senha?", "Como eu faço para ver a minha conta?", "Senha"],
  ["Hoe kan ik met mijn pas betalen?", "Hoe kan ik met mijn team praten?", "Betalen"],
  ["Jak mogę zmienić moje hasło?", "Jak mogę pobrać moje faktury?", "Hasło"],
  ["Как мне можно сменить мой пароль?", "Как мне можно скачать мой отчёт?", "Пароль"],
])("%s does not find a page that shares only its stop words", async (query, similar, wanted) => {
  const { found } = await libraryOf({ "a.md": note(similar, `${similar} ${similar}`), "b.md": note(wanted, "…") });
  expect(found(query)).toEqual([wanted]);
});

test.each([
  ["why does the worker die", "die"],
  ["dove ci setup", "ci"],
  ["how do I de-duplicate a todo list", "todo"],
  ["jest mocks", "jest"],
  ["wie lese ich ein DER Zertifikat", "der"],
  ["come si usa la DI", "di"],
  ["was macht `bin` hier", "bin"],
])("in %j, %j keeps its weight", async (query, word) => {
  const { library } = await libraryOf({ "a.md": note("Words", `${query} ${word}`) });
  expect(parseQuery(query, new Vocabulary(library.db)).weights.get(word)).toBeGreaterThan(0);
});

test("an unknown name does not hide a passage that holds the rest of the question", async () => {
  const { found } = await libraryOf(files);
  expect(found("Zorblax Quuxley Fnordish request retried backoff")[0]).toBe("Retrying requests");
});
