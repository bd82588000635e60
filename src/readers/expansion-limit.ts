const MOST_CHARACTERS = 5_000_000;

/** Limits the text that includes or variables add to a page. Without it, a small file could grow to fill the memory. */
export class ExpansionLimit {
  #left = MOST_CHARACTERS;

  /** Returns the text, or undefined once the limit is reached. */
  spend(text: string | undefined): string | undefined {
    this.#left -= text?.length ?? 0;
    return this.#left >= 0 ? text : undefined;
  }
}
