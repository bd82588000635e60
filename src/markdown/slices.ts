import { closes, fenceOf } from "./fences.ts";

/** Parsing this much takes about a tenth of a second at worst. */
const LONGEST_SLICE = 16_000;

/**
 * Cuts a long text into parts that can be parsed one at a time: at a blank line if one is near, else at a line's end.
 * A code block that is cut is closed, and opened again in the next part.
 */
export function* slicesOf(markdown: string, longest: number = LONGEST_SLICE): Generator<string> {
  let [lines, size] = [[] as string[], 0];
  let open: { fence: string; line: string } | undefined;
  const pieces = new RegExp(`.{1,${Math.floor(longest / 4)}}|^$`, "gmu");
  for (const [line] of markdown.length > longest ? markdown.matchAll(pieces) : [[markdown]]) {
    const isAtBreak = !open && !line.trim() && size > longest * 0.7;
    if (lines.length && (isAtBreak || size + line.length > longest)) {
      yield [...lines, ...(open ? [open.fence] : [])].join("\n");
      [lines, size] = [open ? [open.line] : [], 0];
    }
    const fence = open ? undefined : fenceOf(line);
    if (fence) open = { fence, line: line.slice(0, 40) };
    else if (open && closes(line, open.fence)) open = undefined;
    lines.push(line);
    size += line.length + 1;
  }
  yield lines.join("\n");
}
