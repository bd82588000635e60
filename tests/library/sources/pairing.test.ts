import { expect, it } from "vitest";
import { libraryOf, rss } from "../support.ts";

it("knows a feed's item after its id, its tracking parameter and its text all change", async () => {
  const { add, write, sync, titles } = await libraryOf();
  const feed = (id) =>
    rss([
      { id, title: "Pier", link: `https://a.example/pier?utm_source=${id}`, date: "2026-03-01", text: `By ${id}.` },
    ]);
  await add([write("feed.xml", feed("first"))]);
  write("feed.xml", feed("second"));
  await sync();
  expect(titles()).toEqual(["Pier"]);
});
