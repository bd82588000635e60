import { LRUCache } from "lru-cache";
import type { Choice, Option } from "../../src/chat/command.ts";
import { MINUTE } from "../../src/common/time.ts";
import type { Item } from "../../src/knowledge/item.ts";
import type { Knowledge } from "../../src/knowledge/knowledge.ts";

export function matching(choices: Choice[], typed: string): Choice[] {
  const words = typed.toLowerCase().split(/[\s_]+/);
  return choices.filter(({ label, value }) => words.every((word) => `${label} ${value}`.toLowerCase().includes(word)));
}

/** Discord asks again at every key that is typed, so each list is kept for a while, under the key that read it. */
export function suggestFrom(list: (knowledge: Knowledge) => Promise<Item[]>): NonNullable<Option["suggest"]> {
  const cache = new LRUCache<string, Choice[], Knowledge>({
    max: 200,
    ttl: 2 * MINUTE,
    fetchMethod: async (_id, _stale, { context }) =>
      (await list(context)).map(({ title, slug }) => ({ label: title, value: slug ?? title })),
  });
  return async (typed, { place }, { links }) => {
    const knowledge = await links.knowledgeFor(place.workspace);
    return matching((await cache.fetch(knowledge.origin.id, { context: knowledge })) ?? [], typed);
  };
}
