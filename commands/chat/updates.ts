import type { Command } from "../../src/chat/command.ts";
import { latestUpdates } from "../../src/digests/for-stack.ts";
import { remarkOn, StackMatcher } from "../../src/stack/matcher.ts";
import { type HitStyle, hits, listFinder, shown } from "./listings.ts";
import { defineLookup, type LookupNeeds } from "./lookup.ts";

const [TOOL, LABEL] = ["check_library_updates", "Updates"];
/** How many recent releases are checked against the stack. It is the same for every page, so that no item repeats. */
const DEPTH = 200;

export const updates: Command<LookupNeeds> = defineLookup({
  name: "updates",
  summary: "See recent library releases",
  options: [{ name: "library", description: "Only this library's" }],
  example: "kotlin",

  async find(request) {
    const { text, caller, sources, services, groups } = request;
    const { stack } = await services.channels.get(caller.place);
    if (!stack?.length) return listFinder(TOOL, LABEL, hits)(request);
    const matcher = new StackMatcher(stack);
    // Shows the team's own version instead of the category, which is "releases" for every item.
    const style: HitStyle = {
      ...hits,
      draw(item, number) {
        const match = matcher.match(item, true);
        return hits.draw({ ...item, category: (match && remarkOn(item.title, match)) ?? item.category }, number);
      },
    };
    if (text) return listFinder(TOOL, LABEL, style)(request);

    const found = await sources.list(TOOL, undefined, Math.max(DEPTH, groups * hits.perGroup));
    const first = latestUpdates(found.items.slice(0, DEPTH), matcher, true);
    const items = [...new Set([...first, ...found.items])];
    return shown({ ...found, items }, first.length ? `${LABEL}, your stack's first` : LABEL, request, style);
  },
});
