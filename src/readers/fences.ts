// Where fenced code starts and ends, for the readers and the index alike.

const FENCE = /^[ \t>]{0,40}(?:(?:[-*+]|\d{1,3}[.)]) {1,4})?(`{3,}(?=[^`\n]*$)|~{3,}).*/m;
const FENCES = new RegExp(FENCE, "gm");

/** The backticks or tildes of a line that opens or closes a code block. */
export function fenceOf(line: string): string | undefined {
  return FENCE.exec(line)?.[1];
}

export function closes(line: string, fence: string): boolean {
  const marks = /^[ \t>]*(`+|~+)\s*$/.exec(line)?.[1];
  return marks?.startsWith(fence) === true;
}

/** The text in turns: prose at the even places, fenced code at the odd ones. */
export function splitAtFences(markdown: string): string[] {
  const parts: string[] = [];
  let done = 0;
  let open: string | undefined;
  for (const { 0: line, 1: fence, index } of markdown.matchAll(FENCES)) {
    if (open && !closes(line, open)) continue;
    const cut = open ? index + line.length : index;
    parts.push(markdown.slice(done, cut));
    done = cut;
    open = open ? undefined : fence;
  }
  return [...parts, markdown.slice(done)];
}

export function outsideCode(markdown: string, change: (prose: string) => string): string {
  return splitAtFences(markdown)
    .map((part, index) => (index % 2 ? part : change(part)))
    .join("");
}
