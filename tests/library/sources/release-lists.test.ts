import { expect, test } from "vitest";
import { clientOn, libraryOf, siteWith, transportTo } from "../support.ts";

const day = (date: number, inside: string) =>
  `<item><title>March ${date}, 2026</title><guid>day-${date}</guid><link>https://a.example/all#${date}</link><pubDate>${date} Mar 2026</pubDate><description><![CDATA[${inside}]]></description></item>`;
const releases = (...names: string[]) =>
  names
    .map((name) => `<li><a href="https://a.example/releases/${name.replace(" Version ", "#")}">${name}</a></li>`)
    .join("");
const feed = (...days: string[]) =>
  `<rss version="2.0"><channel><title>Release notes</title>${days.join("")}</channel></rss>`;

test("each listed release is a feed item and an update, and a day that was stored whole is not announced again", async () => {
  const site = await siteWith(feed(day(4, "Stored whole.")));
  const { library, add, sync } = await libraryOf();
  await add([site.url]);
  const days = [day(11, releases("Room Version 2.9.0", "Work Version 2.1.0")), day(4, releases("Room Version 2.8.0"))];
  Object.assign(site, { etag: '"2"', body: feed(...days) });
  await sync();

  const { call } = await clientOn(transportTo(library));
  const titlesFrom = async (tool: string, input = {}) => (await call(tool, input)).titles;
  expect(await titlesFrom("list_feed_items")).toEqual(["Room 2.9.0", "Work 2.1.0", "March 4, 2026"]);
  expect(await titlesFrom("check_library_updates", { library: "room" })).toEqual(["Room 2.9.0", "Room 2.8.0"]);
});
