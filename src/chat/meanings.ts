import type { Model } from "../answers/model.ts";
import { writeSearchTerms } from "../answers/search-terms.ts";
import { PlainError } from "../common/errors.ts";
import type { Log } from "../log.ts";
import type { UsageStore } from "../store/usage.ts";
import type { Budgets } from "../workspaces/budgets.ts";

/** Search by meaning when a person asks for it. Each use counts as one written answer. */
export class Meanings {
  constructor(
    private readonly model: Model,
    private readonly needs: { budgets: Budgets; usage: UsageStore; log: Log },
  ) {}

  async termsFor(workspace: string, text: string): Promise<string[]> {
    const { budgets, usage, log } = this.needs;
    if (!(await budgets.takeAnswer(workspace))) {
      throw new PlainError(
        "Today's budget of written answers is used up, and a search by meaning counts as one. Try again tomorrow.",
      );
    }
    const { terms, tokens } = await writeSearchTerms(this.model, { text }, log);
    if (tokens) await usage.count(workspace, { ...tokens });
    else await budgets.returnAnswer(workspace);
    if (!terms.length) throw new PlainError("The model gave no search terms just now. Please try again in a minute.");
    return terms;
  }
}
