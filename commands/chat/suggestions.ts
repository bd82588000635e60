import { LRUCache } from "lru-cache";
import type { Choice, Option } from "../../src/chat/command.ts";
import { MINUTE, SECOND } from "../../src/common/time.ts";
import type { Item } from "../../src/knowledge/item.ts";
import type { Uses } from "../../src/services.ts";
import type { Sources } from "../../src/sources/sources.ts";

export function matching(choices: Choice[], typed: string): Choice[] {
  const words = typed.toLowerCase().split(/[\s_]+/);
  return choices.filter(({ label, value }) => words.every((word) => `${label} ${value}`.toLowerCase().includes(word)));
}

/** Discord asks for suggestions at every keystroke, so each list is cached. A failure is cached for a shorter time. */
export function suggestFrom(
  list: (sources: Sources) => Promise<Item[]>,
): NonNullable<Option<Uses<"directory">>["suggest"]> {
  const cache = new LRUCache<string, Choice[], Sources>({
    max: 200,
    ttl: 2 * MINUTE,
    async fetchMethod(_id, _stale, { context, options }) {
      const items = await list(context).catch((): Item[] => {
        options.ttl = 15 * SECOND;
        return [];
      });
      return items.map(({ title, slug }) => ({ label: title, value: slug ?? title }));
    },
  });
  return async (typed, { place }, { directory }) => {
    const sources = await directory.of(place);
    return matching((await cache.fetch(sources.all.map(({ id }) => id).join(), { context: sources })) ?? [], typed);
  };
}
