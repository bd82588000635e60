// Peak memory while 20 people send large files at the same moment.
import { randomBytes } from "node:crypto";
import { png } from "../tests/attachments/samples.ts";
import { asked } from "../tests/e2e/steps.ts";
import { World } from "../tests/e2e/world.ts";
import { type Column, megabytes, printTable, seconds } from "./figures.ts";

const PEOPLE = 20;
const MEGABYTE = 2 ** 20;

const line = (n: number) => `05-06 07:08:09.123  12  12 D Dock: request ${n} took ${n % 97} ms → done\n`;
const log = Buffer.from(Array.from({ length: 170_000 }, (_, n) => line(n)).join("")).subarray(0, 10 * MEGABYTE - 100);
const wholeLines = log.subarray(0, log.lastIndexOf("\n"));
const image = (name: string, size: number) => ({
  name,
  content: Buffer.concat([png(2000, 2000), randomBytes(Math.floor(size * MEGABYTE))]),
});

const CASES = {
  "A 10 MB log each": [{ name: "logcat.txt", content: wholeLines }],
  "Three 3.3 MB images each": ["a.png", "b.png", "c.png"].map((name) => image(name, 3.3)),
  "Five 3.7 MB images each": ["a.png", "b.png", "c.png", "d.png", "e.png"].map((name) => image(name, 3.7)),
};

const columns: Record<string, Column> = {};
for (const [name, files] of Object.entries(CASES)) {
  const world = await World.create({ slack: "http", discord: true });
  try {
    const bot = await world.start();
    world.claude.firstTokenMs = 600;
    await asked(world.slack, {});
    const [before, began] = [await bot.usage(), performance.now()];
    const answers = await Promise.all(
      Array.from({ length: PEOPLE }, (_, index) => {
        const chat = index % 2 ? world.slack : world.discord;
        return asked(chat, { by: chat.addPerson(), files });
      }),
    );
    columns[name] = {
      "Memory before": megabytes(before.rss),
      "Peak memory": megabytes((await bot.usage()).peak),
      "Answers that read their files": answers.filter((said) => !/couldn't read|could not open/.test(said.text()))
        .length,
      "Time to the last answer": seconds(performance.now() - began),
    };
  } finally {
    await world.close();
  }
}
printTable(columns);
