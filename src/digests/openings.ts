import { LRUCache } from "lru-cache";
import type { Model, Models } from "../answers/model.ts";
import { writeOpening } from "../answers/opening.ts";
import { hashOf, printable } from "../common/text.ts";
import { MINUTE, SECOND, within } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";

const PATIENCE = 20 * SECOND;

interface OpeningsNeeds {
  store: Pick<Store, "openings" | "usage">;
  budgets: Budgets;
  models: Models | undefined;
}

/** The sentences that open a digest. The model writes them once for the same content, which counts as one answer. */
export class Openings {
  /** Failures are cached too, so that channels that are due together don't each retry the model. */
  private readonly recent = new LRUCache<string, Promise<string | undefined>>({ max: 1000, ttl: 10 * MINUTE });

  constructor(private readonly needs: OpeningsNeeds) {}

  /** Empty if there is no model or budget, or the model fails. `sources` names the sources and their keys. */
  async of(items: string, sources: string[], workspace: string, log: Log): Promise<string> {
    const { models, budgets } = this.needs;
    if (!models || (await budgets.today(workspace)).limit === 0) return "";
    const id = hashOf(...sources, items);
    for (let known = this.recent.get(id); known; known = this.recent.get(id)) {
      const text = await known;
      if (text !== undefined) return text;
    }
    const opening = this.write(id, items, models.answers, workspace, log).then((text) => {
      // Another workspace may still have the budget for it.
      if (text === undefined) this.recent.delete(id);
      return text;
    });
    this.recent.set(id, opening);
    return (await opening) ?? "";
  }

  /** Nothing if the workspace's budget is used up. */
  private async write(
    id: string,
    items: string,
    model: Model,
    workspace: string,
    log: Log,
  ): Promise<string | undefined> {
    const { store, budgets } = this.needs;
    const written = async () => {
      const { text, tokens } = await writeOpening(model, items, log).catch(async (error) => {
        await budgets.returnAnswer(workspace);
        throw error;
      });
      await store.openings.save(id, workspace, printable(text));
      await store.usage.count(workspace, { ...tokens });
      return text;
    };
    try {
      const kept = await store.openings.get(id);
      if (kept !== undefined || !(await budgets.takeAnswer(workspace))) return kept;
      return (await within(PATIENCE, written())) ?? "";
    } catch (err) {
      log.warn({ err }, "the digest goes without an opening");
      return "";
    }
  }
}
