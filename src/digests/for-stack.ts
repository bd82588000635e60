// Brings what concerns a channel's stack to the front.
import type { Item } from "../knowledge/item.ts";
import { isAboutReleases } from "../stack/announcements.ts";
import { remarkOn, type StackMatcher, type StackRelease } from "../stack/matcher.ts";
import { type DigestItem, isJobs, type Section } from "./section.ts";

const FOR_STACK = "For your stack";

/** How far down a list a first digest looks for the stack's updates, and for its articles. */
const FIRST_DEPTH = { updates: 100, articles: 10 };

/** Tells whether an item brings an update that no earlier one did. `keyOf` says which updates count as the same. */
function onceEach(keyOf: (update: StackRelease) => string): (updates: StackRelease[]) => boolean {
  const met = new Set<string>();
  return (updates) => {
    const before = met.size;
    for (const update of updates) met.add(keyOf(update));
    return met.size > before;
  };
}

/** The latest update of each library, from a list that is newest first. */
export function latestUpdates(items: Item[], matcher: StackMatcher, inReleases: boolean): Item[] {
  const isFirst = onceEach(({ dependency }) => dependency.name);
  return items.filter((item) => isFirst(matcher.match(item, inReleases)?.updates ?? []));
}

/** The items about the stack that a first digest takes from a list, in addition to the few newest. */
export function recentForStack(items: Item[], listTitle: string, matcher: StackMatcher): Set<Item> {
  if (isJobs(listTitle)) return new Set();
  const inReleases = isAboutReleases(listTitle);
  const isArticle = (item: Item) => matcher.match(item, inReleases)?.releases.length === 0;
  const updates = latestUpdates(items.slice(0, FIRST_DEPTH.updates), matcher, inReleases);
  return new Set([...updates, ...items.slice(0, FIRST_DEPTH.articles).filter(isArticle)]);
}

/** Moves the stack's updates, then its articles, into a first section. Other releases stay where they are. */
export function withStackFirst(sections: Section[], matcher: StackMatcher): Section[] {
  const [updates, articles]: [DigestItem[], DigestItem[]] = [[], []];
  const isFirst = onceEach(({ dependency, version }) => `${dependency.name} ${version}`);
  const rest = sections.map((section) => {
    if (isJobs(section.title)) return section;
    const [items, inReleases]: [Item[], boolean] = [[], isAboutReleases(section.title)];
    for (const item of section.items) {
      const match = matcher.match(item, inReleases);
      if (match && !match.releases.length) articles.push(item);
      else if (match && isFirst(match.updates)) updates.push({ ...item, remark: remarkOn(item.title, match) });
      else items.push(item);
    }
    return { ...section, items };
  });
  const forStack = { title: FOR_STACK, isForStack: true, items: [...updates, ...articles] };
  return [forStack, ...rest].filter(({ items }) => items.length);
}
