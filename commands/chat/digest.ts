import type { Command } from "../../src/chat/command.ts";
import { digestBlocks } from "../../src/digests/layout.ts";
import { only } from "./listings.ts";
import { defineLookup, type LookupNeeds } from "./lookup.ts";

export const digest: Command<LookupNeeds> = defineLookup({
  name: "digest",
  summary: "Read the latest digest, privately",
  async find({ caller, sources, services }) {
    const latest = await services.digests.latest(caller.place, sources);
    if (latest.sections.length) return [{ blocks: digestBlocks(latest) }];
    return only(
      sources.all.some(({ kind }) => kind === "library")
        ? "There is no digest yet. It needs an issue or a feed: whoever runs Dove adds one with `dove library add`."
        : "The sources list nothing that I can make a digest of. Whoever runs Dove can see why with `dove doctor`.",
    );
  },
});
