import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Caller, Command, Result, Values } from "../../src/chat/command.ts";
import { POSTED } from "../../src/chat/posts.ts";
import { type Button, notice, type Reply } from "../../src/chat/reply.ts";
import { originNote } from "../../src/chat/wording.ts";
import { InTurn } from "../../src/common/in-turn.ts";
import { hashOf } from "../../src/common/text.ts";
import { SECOND } from "../../src/common/time.ts";
import type { Dialect } from "../../src/markdown/dialect.ts";
import { drawLazily } from "../../src/markdown/draw.ts";
import { type Block, note } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import type { Sources } from "../../src/sources/sources.ts";
import { troubleNote } from "../../src/sources/troubles.ts";
import type { Lookup } from "../../src/store/conversations.ts";

export type LookupNeeds = Uses<"directory" | "channels" | "conversations" | "usage" | "posts" | "meanings" | "digests">;

/** A few results that are shown together. */
export interface Group {
  blocks: Block[];
  /** What the Share button posts, given the blocks that the page shows. Without this, there is no Share button. */
  share?(shown: Block[]): Block[];
}

export interface LookupRequest {
  /** What was typed after the command's name. */
  text: string | undefined;
  /** The queries that a model wrote for it, after Search by meaning was pressed. */
  terms?: string[];
  caller: Caller;
  sources: Sources;
  /** How many groups are needed. */
  groups: number;
  services: LookupNeeds;
}

export interface LookupCommand extends Pick<Command<LookupNeeds>, "name" | "summary" | "options" | "example"> {
  offersMeaning?: boolean;
  find(request: LookupRequest): Promise<Iterable<Group>>;
}

interface ResultPage {
  text: string;
  shared?: Block[];
  isLast: boolean;
}

type Asking = Omit<Lookup, "createdAt">;

/** Handles presses of Search by meaning one at a time, so that a double press is not charged twice. */
const pressing = new InTurn();

const MOST_PAGES = 200;
const EXPIRED = notice("These results have expired. Run the command again.");

/**
 * Defines a command that shows results from the sources, a page at a time. Only the typed words are stored, and each
 * button asks the sources again. So buttons work after a restart, and show no paid text once the key is unlinked.
 */
export function defineLookup({ find, offersMeaning, ...declaration }: LookupCommand): Command<LookupNeeds> {
  const textOf = ({ values }: Asking) => values[declaration.options?.[0]?.name ?? ""] || undefined;

  async function pageFor(lookup: Asking, number: number, caller: Caller, services: LookupNeeds) {
    const sources = await services.directory.of(caller.place);
    const terms = lookup.values.meaning?.split("\n");
    const groups = await find({ text: textOf(lookup), terms, caller, sources, groups: number + 2, services });
    const footer = [...troubleNote(sources.troubles), ...originNote(sources.all, lookup.workspace)];
    return pageOf(groups, number, footer, caller.dialect);
  }

  function buttonsOf({ id, values }: Asking, number: number, page: ResultPage, caller: Caller, services: LookupNeeds) {
    const button = (label: string, verb: string, to: number): Button[] => [
      { label, action: [declaration.name, id, verb, String(to)] },
    ];
    return [
      ...(page.shared && caller.setting !== "direct" ? button("Share", "share", number) : []),
      ...(number > 0 ? button("Back", "page", number - 1) : []),
      ...(page.isLast ? [] : button("More", "page", number + 1)),
      ...(offersMeaning && services.meanings && !values.meaning ? button("Search by meaning", "meaning", 0) : []),
    ];
  }

  /**
   * Stores the model's search terms as a second look-up, so that paging gives the same results with no new model call.
   */
  async function byMeaning(lookup: Asking, { conversations, meanings }: LookupNeeds): Promise<Asking | undefined> {
    const { workspace, person, command } = lookup;
    const id = hashOf(lookup.id, "meaning");
    const known = await conversations.lookup(id, workspace, person);
    if (known || !meanings) return known;
    const terms = await meanings.termsFor(workspace, textOf(lookup) ?? "");
    await conversations.addLookup({
      id,
      workspace,
      person,
      command,
      values: { ...lookup.values, meaning: terms.join("\n") },
    });
    return conversations.lookup(id, workspace, person);
  }

  return {
    ...declaration,
    access: "all",
    isQuestion: true,

    async run(caller, typed: Values, services): Promise<Result> {
      const { workspace } = caller.place;
      const values = typed as Record<string, string>;
      const lookup = { id: hashOf(randomUUID()), workspace, person: caller.person, command: declaration.name, values };
      const page = await pageFor(lookup, 0, caller, services);
      if (!page) return EXPIRED;
      const buttons = buttonsOf(lookup, 0, page, caller, services);
      if (buttons.length) await services.conversations.addLookup(lookup);
      await services.usage.count(workspace, { searches: 1 });
      return { parts: [{ text: page.text, buttons }] };
    },

    async press(caller, [id = "", verb, pressed], services) {
      const stored = await services.conversations.lookup(id, caller.place.workspace, caller.person);
      const number = Number(pressed);
      if (stored?.command !== declaration.name || !(number >= 0 && number < MOST_PAGES)) return EXPIRED;
      const lookup =
        verb === "meaning" && offersMeaning ? await pressing.run(id, () => byMeaning(stored, services)) : stored;
      const page = lookup && (await pageFor(lookup, number, caller, services));
      if (!lookup || !page) return EXPIRED;
      if (verb === "share") return page.shared ? share(id, page.shared, caller, services) : EXPIRED;
      const buttons = buttonsOf(lookup, number, page, caller, services);
      return { parts: [{ text: page.text, buttons }], replacesPressed: true };
    },
  };
}

async function pageOf(
  groups: Iterable<Group>,
  number: number,
  footer: Block[],
  dialect: Dialect,
): Promise<ResultPage | undefined> {
  let page: ResultPage | undefined;
  let passed = 0;
  // Parsing or drawing a long text in one go would hold up acknowledgements, so other work runs between the steps.
  for (const group of groups) {
    await nextTurn();
    for (const { text, blocks } of drawLazily([...group.blocks, ...footer], dialect)) {
      if (page) return { ...page, isLast: false };
      if (passed++ === number) page = { text, shared: group.share?.(blocks), isLast: true };
      await nextTurn();
    }
  }
  return page;
}

async function share(lookup: string, blocks: Block[], caller: Caller, { posts }: LookupNeeds): Promise<Reply> {
  const obstacle = await caller.whyNotPostable();
  if (obstacle) return notice(obstacle);
  const id = hashOf(lookup, JSON.stringify(blocks));
  const reply = { blocks: [...blocks, note(`Shared by ${caller.name}`)] };
  const isNew = await posts.add(id, { to: caller.place, reply, author: caller.person });
  const outcome = await posts.outcome(id, 5 * SECOND);
  if (outcome === POSTED) return notice(isNew ? "Shared." : "You have already shared that.");
  return notice(outcome ? `${outcome} Then run the command again.` : "It is on its way to the channel.");
}
