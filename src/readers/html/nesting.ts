const LONGEST = 3_000_000;
const DEEPEST = 120;
const MOST_TAGS = 100_000;
const MOST_ATTRIBUTES = 200;
const TAG = /<(\/?)([a-z][\w:-]*)(?![\w:-])([^<>]*)>/gi;
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
/** Each of these tags closes the previous one of its group, so their end tags may be left out. */
const SIBLINGS = [/^p$/, /^li$/, /^d[td]$/, /^t[rdh]$/, /^option$/];

/**
 * DOM libraries recurse, and do work for each ancestor of each node.
 * Past these limits, which real pages stay far below, they would take minutes, overflow the stack or run out of memory.
 */
export function isTooTangled(html: string): boolean {
  if (html.length > LONGEST) return true;
  const open: string[] = [];
  let tags = 0;
  for (const [, closing, written = "", attributes = ""] of html.matchAll(TAG)) {
    const name = written.toLowerCase();
    if (closing) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
    } else if (!VOID.test(name)) {
      if (SIBLINGS.find((group) => group.test(name))?.test(open.at(-1) ?? "")) open.pop();
      open.push(name);
    }
    const isCrowded =
      attributes.length > 2000 && attributes.replace(/"[^"]*"/g, "").split(/\s+/).length > MOST_ATTRIBUTES;
    if (open.length > DEEPEST || ++tags > MOST_TAGS || isCrowded) return true;
  }
  return false;
}
