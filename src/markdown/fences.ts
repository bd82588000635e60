// Fenced code blocks: how to write one, and where one starts and ends.

/** A fence may be inside a quotation or open a list item, as in "> - ```kotlin". */
const OPENING = /^[ \t>]{0,80}(?:(?:[-*+]|\d{1,9}[.)]) {1,4})?(`{3,}(?=[^`\n]*$)|~{3,})/;

/** The fence is longer than any run of backticks in the code, so the code can't end it. */
export function codeBlockOf(code: string, language = ""): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** The backticks or tildes of a line that opens or closes a code block. */
export function fenceOf(line: string): string | undefined {
  return line.includes("```") || line.includes("~~~") ? OPENING.exec(line)?.[1] : undefined;
}

export function closes(line: string, fence: string): boolean {
  if (!line.includes(fence)) return false;
  const marks = /^[ \t>]*(`+|~+)\s*$/.exec(line)?.[1];
  return marks?.startsWith(fence) === true;
}

/** Prose and code in turns: prose at the even indexes, fenced code at the odd ones. */
export function splitAtFences(markdown: string): string[] {
  const parts: string[] = [];
  let done = 0;
  let open: string | undefined;
  // Searching for the marks is several times faster than testing the start of every line.
  for (const { 0: rest, index: at } of markdown.matchAll(/(?:```|~~~)[^\n]*/g)) {
    const index = markdown.lastIndexOf("\n", at) + 1;
    const line = markdown.slice(index, at + rest.length);
    const fence = fenceOf(line);
    if (!fence || (open && !closes(line, open))) continue;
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
