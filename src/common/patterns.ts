// Builds a long pattern from short ones, so that each can have a name or an example beside it.

/** Matches what any of the parts matches. The parts' own flags are ignored. */
export function anyOf(flags: string, ...parts: RegExp[]): RegExp {
  return new RegExp(parts.map(({ source }) => `(?:${source})`).join("|"), flags);
}

/** Matches the parts one after another. The parts' own flags are ignored. */
export function inOrder(flags: string, ...parts: RegExp[]): RegExp {
  return new RegExp(parts.map(({ source }) => `(?:${source})`).join(""), flags);
}
