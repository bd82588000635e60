// Whether reading and drawing Markdown costs time in proportion to its size, however it is written.
import { draw } from "../src/markdown/draw.ts";
import { anyLink } from "../src/markdown/links.ts";
import { parseMarkdown } from "../src/markdown/parse.ts";
import { privateDialect } from "../src/platforms/slack/dialects.ts";
import { type Column, ms, printTable, ratio } from "./figures.ts";
import { TEXTS } from "./texts.ts";

function processorTime(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const [whole, growth]: Column[] = [{}, {}];
for (const [name, [start, unit]] of Object.entries(TEXTS)) {
  const blocksOf = (size: number) => parseMarkdown(start + unit.repeat(size / unit.length), anyLink);
  const timeFor = (size: number) => processorTime(() => draw(blocksOf(size), privateDialect));
  timeFor(100_000);
  const small = timeFor(100_000);
  whole[name] = ms(small);
  growth[name] = ratio(timeFor(1_000_000), small);
}
printTable({ "100 KB, whole": whole, "1 MB, over that": growth });
