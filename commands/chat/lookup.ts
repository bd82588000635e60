import { randomUUID } from "node:crypto";
import type { Caller, Command, Result, Values } from "../../src/chat/command.ts";
import { POSTED } from "../../src/chat/posts.ts";
import { type Button, notice, type Reply } from "../../src/chat/reply.ts";
import { explanationOf, originNote } from "../../src/chat/wording.ts";
import { hashOf } from "../../src/common/text.ts";
import { SECOND } from "../../src/common/time.ts";
import { KnowledgeError } from "../../src/knowledge/errors.ts";
import type { Knowledge } from "../../src/knowledge/knowledge.ts";
import type { Dialect } from "../../src/markdown/dialect.ts";
import { drawLazily } from "../../src/markdown/draw.ts";
import { type Block, note } from "../../src/markdown/tree.ts";
import type { Services } from "../../src/services.ts";
import type { Lookup } from "../../src/store/conversations.ts";

/** A few results that are shown together. */
export interface Group {
  blocks: Block[];
  /** What Share posts from a page that shows these of the blocks. Without it there is no Share button. */
  share?(shown: Block[]): Block[];
}

export interface Search {
  /** What was typed after the command's name. */
  text: string | undefined;
  knowledge: Knowledge;
  /** How many groups are needed. */
  groups: number;
  services: Services;
}

export interface LookupCommand extends Pick<Command, "name" | "summary" | "options" | "example"> {
  find(search: Search): Promise<Group[]>;
}

interface Page {
  text: string;
  shared?: Block[];
  isLast: boolean;
}

const MOST_PAGES = 200;
const EXPIRED = notice("These results have expired. Run the command again.");

/**
 * A command that shows what the knowledge server holds, a page at a time. Only what was typed is stored:
 * a button asks the server again, so it works after a restart and never outlives the workspace's key.
 */
export function defineLookup({ find, ...declaration }: LookupCommand): Command {
  async function withPage(
    { values, workspace }: Pick<Lookup, "values" | "workspace">,
    number: number,
    { dialect }: Caller,
    services: Services,
    use: (page: Page) => Promise<Result>,
  ): Promise<Result> {
    const knowledge = await services.links.knowledgeFor(workspace);
    try {
      const groups = await find({
        text: Object.values(values)[0] || undefined,
        knowledge,
        groups: number + 2,
        services,
      });
      const page = pageOf(groups, number, originNote(knowledge.origin, workspace), dialect);
      return page ? await use(page) : EXPIRED;
    } catch (error) {
      if (!(error instanceof KnowledgeError)) throw error;
      services.log.warn({ fault: error.fault, detail: error.detail }, "a look-up failed");
      return notice(explanationOf(error, knowledge.origin));
    }
  }

  function buttonsOf(id: string, number: number, { shared, isLast }: Page, { setting }: Caller): Button[] {
    const button = (label: string, verb: string, page: number) => [
      { label, action: [declaration.name, id, verb, String(page)] },
    ];
    return [
      ...(shared && setting !== "direct" ? button("Share", "share", number) : []),
      ...(number > 0 ? button("Back", "page", number - 1) : []),
      ...(isLast ? [] : button("More", "page", number + 1)),
    ];
  }

  return {
    ...declaration,
    access: "all",
    throttled: true,

    run(caller, typed: Values, services) {
      const { workspace } = caller.place;
      const values = typed as Record<string, string>;
      const lookup = { id: hashOf(randomUUID()), workspace, person: caller.person, command: declaration.name, values };
      return withPage(lookup, 0, caller, services, async (page) => {
        const buttons = buttonsOf(lookup.id, 0, page, caller);
        if (buttons.length) await services.store.conversations.addLookup(lookup);
        await services.store.usage.count(workspace, { searches: 1 });
        return { parts: [{ text: page.text, buttons }] };
      });
    },

    async press(caller, [id = "", verb, page], services) {
      const lookup = await services.store.conversations.lookup(id, caller.place.workspace, caller.person);
      const number = Number(page);
      if (lookup?.command !== declaration.name || !(number >= 0 && number < MOST_PAGES)) return EXPIRED;
      return withPage(lookup, number, caller, services, async (page) => {
        if (verb === "share") return page.shared ? share(id, page.shared, caller, services) : EXPIRED;
        return { parts: [{ text: page.text, buttons: buttonsOf(id, number, page, caller) }], replacesPressed: true };
      });
    },
  };
}

function pageOf(groups: Group[], number: number, footer: Block[], dialect: Dialect): Page | undefined {
  let page: Page | undefined;
  let passed = 0;
  for (const group of groups) {
    for (const { text, blocks } of drawLazily([...group.blocks, ...footer], dialect)) {
      if (page) return { ...page, isLast: false };
      if (passed++ === number) page = { text, shared: group.share?.(blocks), isLast: true };
    }
  }
  return page;
}

async function share(lookup: string, blocks: Block[], caller: Caller, { posts }: Services): Promise<Reply> {
  const obstacle = await caller.whyNotPostable();
  if (obstacle) return notice(obstacle);
  const id = hashOf(lookup, JSON.stringify(blocks));
  const reply = { blocks: [...blocks, note(`Shared by ${caller.name}`)] };
  const isNew = await posts.add(id, { to: caller.place, reply, author: caller.person });
  const outcome = await posts.outcome(id, 5 * SECOND);
  if (outcome === POSTED) return notice(isNew ? "Shared." : "You have already shared that.");
  return notice(outcome ? `${outcome} Then run the command again.` : "It is on its way to the channel.");
}
