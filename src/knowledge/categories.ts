import { closestChoice } from "./arguments.ts";
import type { Item } from "./item.ts";
import type { Findings } from "./results/results.ts";

const named = (name: string): Item => ({ title: name, slug: name, summary: "", body: "" });

/** Where `browse_category` has a fixed set of choices, only those can be browsed, whatever the list calls them. */
export function categoriesIn({ items, text }: Findings, choices: string[] = []): Item[] {
  const listed = items.map(withSlug);
  if (!choices.length) return listed.length ? listed : namesIn(text).map(named);
  const matched = listed.flatMap((item) => {
    const slug = closestChoice(choices, item.slug ?? "");
    return slug ? { ...item, slug } : [];
  });
  const slugs = matched.map(({ slug }) => slug);
  // If each listed category matches its own choice, trust the list: the other choices are empty, or mean "all".
  if (listed.length && new Set(slugs).size === listed.length) return matched;
  const alone = (choice: string) =>
    slugs.indexOf(choice) === slugs.lastIndexOf(choice) && matched[slugs.indexOf(choice)];
  return choices.filter((choice) => !/^(?:all|any)$/i.test(choice)).map((choice) => alone(choice) || named(choice));
}

/** Takes the slug from a line such as "Code tips — tips (52)". */
function withSlug(item: Item): Item {
  const slug = item.summary.match(/^([a-z][\w-]*) \(\d[^)]*\)$/)?.[1];
  return slug && !item.slug ? { ...item, slug, summary: "" } : { ...item, slug: item.slug ?? item.title };
}

/** A server may name them in one sentence: "Categories: tips, talks and jobs." */
function namesIn(text: string): string[] {
  const names = text.slice(text.lastIndexOf(":") + 1).split(/[,\n.]| and /);
  return names.map((name) => name.replace(/\(\d.*/, "").trim()).filter((name) => name && name.length < 40);
}
