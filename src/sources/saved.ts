// The answers that a workspace's admins saved in chat, served like any other source.
import { setImmediate as nextTurn } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { clip, oneLine } from "../common/text.ts";
import { dayOf } from "../common/time.ts";
import type { Item } from "../knowledge/item.ts";
import { Knowledge, SEARCH } from "../knowledge/knowledge.ts";
import type { Offer, ToolResult } from "../knowledge/protocol.ts";
import { keywordsOf } from "../retrieval/keywords.ts";
import { allTerms, holds, isAbout, titleTerms } from "../retrieval/relevance.ts";
import type { SavedAnswer, SavedAnswerStore } from "../store/saved-answers.ts";
import { NAMES, type Source } from "./source.ts";

/** Saved answers come before all other hits, so only a few are returned. */
const MOST_HITS = 3;
const INDEXED_AT_ONCE = 20;

const OFFER: Offer = {
  serverName: "dove-saved",
  tools: [
    {
      name: SEARCH,
      description: "Searches the answers that this team's admins saved in chat.",
      inputSchema: { type: "object", properties: { query: { type: "string" } }, required: ["query"] },
      annotations: { readOnlyHint: true },
    },
  ],
};

interface Index {
  version: string;
  items: Promise<Map<string, Item>>;
}

export class SavedAnswers {
  private readonly indexes = new LRUCache<string, Index>({ max: 50 });

  constructor(private readonly store: SavedAnswerStore) {}

  /** Undefined if the workspace has no saved answer. */
  async sourceFor(workspace: string): Promise<Source | undefined> {
    const version = await this.store.version(workspace);
    if (!version) return void this.indexes.delete(workspace);
    const call = async (_tool: string, { query }: Record<string, unknown>): Promise<ToolResult> => {
      const hits = matching([...(await this.itemsOf(workspace, version)).values()], String(query ?? ""));
      const items = hits.map(({ title, url, date, body }) => ({
        title: `${clip(title, 200)} (the team's answer, saved ${date})`,
        url,
        text: title.length > 200 ? `${title}\n\n${body}` : body,
      }));
      return { content: [], structuredContent: { items } };
    };
    const knowledge = new Knowledge({ offer: async () => OFFER, call });
    return { name: NAMES.saved, kind: "saved", server: NAMES.saved, id: `saved ${workspace}`, knowledge };
  }

  private itemsOf(workspace: string, version: string): Index["items"] {
    const known = this.indexes.get(workspace);
    if (known?.version === version) return known.items;
    const items = this.indexed(workspace, known);
    items.catch(() => this.indexes.delete(workspace));
    this.indexes.set(workspace, { version, items });
    return items;
  }

  /** Finding the words of 2,000 answers takes a while, so it is done in steps, and only for those that changed. */
  private async indexed(workspace: string, earlier: Index | undefined): Index["items"] {
    const before = await earlier?.items.catch(() => undefined);
    const items = new Map<string, Item>();
    for (const answer of await this.store.list(workspace)) {
      const key = `${answer.id} ${answer.createdAt}`;
      const item = before?.get(key) ?? itemOf(answer);
      allTerms(item);
      if (items.set(key, item).size % INDEXED_AT_ONCE === 0) await nextTurn();
    }
    return items;
  }
}

function itemOf({ id, question, answer, url, createdAt }: SavedAnswer): Item {
  return {
    title: oneLine(question),
    slug: id,
    url: url ?? undefined,
    date: dayOf(createdAt),
    summary: "",
    body: answer,
  };
}

/** Best first. Among equals, the newer one. */
function matching(answers: Item[], query: string): Item[] {
  const keywords = keywordsOf(query);
  const count = (terms: Set<string>) => keywords.filter((keyword) => holds(terms, keyword)).length;
  const isMatch = (item: Item) =>
    isAbout(item, keywords) || (keywords.length > 0 && count(allTerms(item)) === keywords.length);
  const scored = answers
    .filter(isMatch)
    .map((item) => ({ item, score: 2 * count(allTerms(item)) + count(titleTerms(item)) }));
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_HITS)
    .map(({ item }) => item);
}
