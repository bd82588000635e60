// How well items are matched to a stack, versions aside. Usage: npm run bench:stack -- DATA_FOLDER [--errors HALF]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "../src/common/text.ts";
import { isJobs } from "../src/digests/section.ts";
import { readSource } from "../src/readers/read.ts";
import { StackMatcher } from "../src/stack/matcher.ts";
import { readVersionCatalog } from "../src/stack/version-catalog.ts";
import { type Column, printTable } from "./figures.ts";

const [folder, , errorsOf] = process.argv.slice(2);
if (!folder) throw new Error("Name the folder that holds catalogs/ and dove-letter/. See docs/benchmarks.md.");

/** For each catalog and list, the ids of the items that concern it. All other items do not. */
const LABELS: Record<string, Record<string, string[]>> = JSON.parse(
  readFileSync(new URL("stack-labels.json", import.meta.url), "utf8"),
);
const LISTS = { issue: "dove-letter/issue.txt", feed: "catalogs/androidx-release-notes.xml" };

/** All releases of a library have one id, so they fall into the same half. */
const idOf = (list: string, title: string) =>
  hashOf(list === "feed" ? title.replace(/ \d\S+$/, "") : title).slice(0, 6);
const halfOf = (id: string) => (id.charCodeAt(0) % 2 ? "tuning" : "held-out");

const verdicts: { list: string; half: string; isWanted: boolean; isMatched: boolean }[] = [];
for (const [list, path] of Object.entries(LISTS)) {
  const location = join(folder, path);
  const { entries } = await readSource(readFileSync(location), { location, as: list === "issue" ? list : undefined });
  for (const [catalog, labels] of Object.entries(LABELS)) {
    const { stack } = readVersionCatalog(readFileSync(join(folder, `catalogs/${catalog}.versions.toml`), "utf8"));
    const matcher = new StackMatcher(stack);
    for (const { title, summary, url, category, section } of entries.filter(({ kind }) => kind !== "issue")) {
      const item = { title, summary, url: url ?? undefined, category: category ?? undefined, section: section ?? "" };
      const [id, isMatched] = [idOf(list, title), !isJobs(item.section) && matcher.match(item) !== undefined];
      const isWanted = labels[list]?.includes(id) ?? false;
      verdicts.push({ list, half: halfOf(id), isWanted, isMatched });
      if (halfOf(id) === errorsOf && isWanted !== isMatched)
        console.error(catalog, isWanted ? "missed" : "wrong", title);
    }
  }
}

function scores(some: typeof verdicts): string {
  const right = some.filter(({ isWanted, isMatched }) => isWanted && isMatched).length;
  const share = (of: number) => `${Math.round((100 * right) / of)}% (${right}/${of})`;
  const [matched, wanted] = [some.filter((each) => each.isMatched), some.filter((each) => each.isWanted)];
  return `${share(matched.length)}, ${share(wanted.length)}`;
}

function columnOf(half: string): Column {
  const own = verdicts.filter((each) => each.half === half);
  const byList = Object.keys(LISTS).map((list) => [`The ${list}`, scores(own.filter((each) => each.list === list))]);
  return { ...Object.fromEntries(byList), Both: scores(own) };
}

const halves = errorsOf ? [errorsOf] : ["held-out", "tuning"];
printTable(Object.fromEntries(halves.map((half) => [`Precision, recall: ${half} half`, columnOf(half)])));
