import { LRUCache } from "lru-cache";
import type { Model } from "../answers/model.ts";
import { writeOpening } from "../answers/opening.ts";
import { hashOf, printable } from "../common/text.ts";
import { MINUTE, SECOND, within } from "../common/time.ts";
import type { Origin } from "../knowledge/knowledge.ts";
import type { Log } from "../log.ts";
import type { Metrics } from "../metrics.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";

const PATIENCE = 20 * SECOND;

interface Parts {
  store: Store;
  budgets: Budgets;
  metrics: Metrics;
  model: Model | undefined;
}

/** The sentences that open a digest, written once for each key and content. */
export class Openings {
  /** A failure is kept too, so that a wave of channels does not try it once each. */
  private readonly recent = new LRUCache<string, Promise<string>>({ max: 1000, ttl: 10 * MINUTE });

  constructor(private readonly parts: Parts) {}

  /** Empty if it can't be had: the digest goes without. */
  async of(items: string, origin: Origin, workspace: string, log: Log): Promise<string> {
    const { model, budgets } = this.parts;
    if (!model || (await budgets.today(workspace)).limit === 0) return "";
    const id = hashOf(origin.id, items);
    const write = () =>
      within(PATIENCE, this.write(id, items, model, workspace, log)).then(
        (text) => text ?? "",
        (err) => {
          log.warn({ err }, "the digest goes without an opening");
          return "";
        },
      );
    const opening = this.recent.get(id) ?? write();
    this.recent.set(id, opening, { noUpdateTTL: true });
    return opening;
  }

  private async write(id: string, items: string, model: Model, workspace: string, log: Log): Promise<string> {
    const { store, metrics } = this.parts;
    const kept = await store.subscriptions.opening(id);
    if (kept !== undefined) return kept;
    const { text, tokens } = await writeOpening(model, items, log);
    metrics.countTokens(tokens);
    await store.subscriptions.saveOpening(id, printable(text));
    await store.usage.count(workspace, { ...tokens });
    return text;
  }
}
