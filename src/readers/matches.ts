/**
 * Every match of a global pattern that can't match an empty string. `matchAll` copies its pattern on each call, and a
 * large pattern is then compiled again and again.
 */
export function matchesOf(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) matches.push(match);
  return matches;
}
