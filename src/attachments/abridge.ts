// Shortens a long log to its start, its end and its errors.
import { clip, plural } from "../common/text.ts";
import { isError, isException, isFrame } from "./traces.ts";

const FRAMES_KEPT = 8;
const LONGEST_LINE = 1000;
/** The start and the end of the log each get this share of the length limit first. */
const EDGE_SHARE = 0.1;
/** Characters reserved for the line that marks a gap, and for a count of repeats. */
const GAP = 40;
const COUNT = 24;

/** Two lines that differ only in their numbers and ids are repeats. */
const shapeOf = (line: string): string => line.slice(0, 300).replace(/\b0x[\da-f]+|@[\da-f]{5,}|\d+/g, "0");

interface Incident {
  /** The lines that show it, by number. */
  lines: number[];
  times: number;
  /** A lower rank is kept first if not all incidents fit. */
  rank: number;
}

/** Each different exception with its first frames, and each different error. A cause counts as an exception. */
function incidentsIn(lines: string[]): Incident[] {
  const incidents = new Map<string, Incident>();
  let fatalUntil = -1;
  for (const [at, line] of lines.entries()) {
    if (line.includes("FATAL EXCEPTION")) fatalUntil = at + 500;
    const isThrown = isException(line);
    if ((!isThrown && !isError(line)) || (!isThrown && isFrame(line))) continue;
    const own = [at];
    // A message may go on for a line or two before the frames, and Gradle explains itself on the next lines.
    const lead = isThrown || line.startsWith("* What") ? 3 : 0;
    for (let next = at + 1; next < lines.length && own.length <= FRAMES_KEPT + lead; next++) {
      if (next - at > lead && !(isThrown && isFrame(lines[next] ?? ""))) break;
      own.push(next);
    }
    const shape = shapeOf(line) + (isThrown ? shapeOf(lines[at + 1] ?? "") : "");
    const known = incidents.get(shape);
    const rank = Number(at > fatalUntil) + 2 * Number(!isThrown && !lead && !line.includes("FATAL"));
    if (known) Object.assign(known, { times: known.times + 1, rank: Math.min(known.rank, rank) });
    else incidents.set(shape, { lines: own, times: 1, rank });
  }
  // Within one rank, later incidents come first, because a log usually ends soon after the problem.
  return [...incidents.values()].reverse().sort((a, b) => a.rank - b.rank);
}

/**
 * Shortens a log to `most` characters.
 * It keeps the start and the end, then exceptions and errors, and then more of both ends if there is room.
 */
export function abridge(text: string, most: number): string {
  if (text.length <= most) return text;
  const lines = text.split("\n");
  const longest = Math.max(Math.min(LONGEST_LINE, most / 10), most / lines.length - GAP - COUNT - GAP);
  /** A kept line's number, and how often it occurs. */
  const kept = new Map<number, number>();
  let room = most - GAP;
  const costOf = (numbers: number[]) =>
    numbers.reduce((sum, at) => sum + (kept.has(at) ? 0 : Math.min(lines[at]?.length ?? 0, longest) + 1), 0);

  /** Keeps lines from one end of the log, and merges repeated lines into the first of them. */
  const edge = (from: number, step: 1 | -1) => {
    let [at, last] = [from, -1];
    return (share: number) => {
      for (let left = share; at >= 0 && at < lines.length; at += step) {
        const times = kept.get(last) ?? 0;
        const isRepeat =
          times > 0 && !kept.has(at) && lines[at]?.trim() && shapeOf(lines[at] ?? "") === shapeOf(lines[last] ?? "");
        const cost = isRepeat ? (times > 1 ? 0 : COUNT + GAP) : costOf([at]);
        if (cost > Math.min(left, room)) return;
        [left, room] = [left - cost, room - cost];
        if (!isRepeat) last = at;
        kept.set(last, isRepeat ? times + 1 : (kept.get(at) ?? 1));
      }
    };
  };
  const [start, end] = [edge(0, 1), edge(lines.length - 1, -1)];
  start(most * EDGE_SHARE);
  end(most * EDGE_SHARE);
  for (const { lines: numbers, times } of incidentsIn(lines)) {
    const cost = costOf(numbers) + GAP + COUNT;
    if (cost > room) continue;
    room -= cost;
    for (const [index, at] of numbers.entries()) kept.set(at, Math.max(kept.get(at) ?? 1, index ? 1 : times));
  }
  start(room / 2);
  end(room);
  return written(lines, kept, longest);
}

function written(lines: string[], kept: Map<number, number>, longest: number): string {
  const out: string[] = [];
  let next = 0;
  for (const at of [...[...kept.keys()].sort((a, b) => a - b), lines.length]) {
    if (at > next) out.push(`[… ${plural(at - next, "line")} left out …]`);
    const times = kept.get(at) ?? 1;
    if (at < lines.length)
      out.push(clip(lines[at] ?? "", Math.floor(longest)) + (times > 1 ? ` [and ${times - 1} like it]` : ""));
    next = at + 1;
  }
  return out.join("\n");
}
