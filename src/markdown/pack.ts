import { characters } from "../common/text.ts";
import type { Dialect } from "./dialect.ts";
import type { Span } from "./tree.ts";

type DrawRun = (run: Span[], first: boolean) => string;

/** The search for the longest run estimates from the sizes this many times, and then switches to binary search. */
const GUESSES = 5;

/** Packs atoms into messages, as many in each as fit. An atom is a word, a link or a line of code. */
export function* pack(given: Iterable<Span>, drawRun: DrawRun, dialect: Dialect): Generator<string> {
  const waiting: Span[] = [];
  let length = 0;
  let first = true;
  const takeRun = () => {
    const { count, drawn } = longestRun(waiting, (run) => drawRun(run, first), dialect);
    for (const { text } of waiting.splice(0, count)) length -= text.length;
    first = false;
    return drawn;
  };
  for (const atom of fittingAtoms(given, drawRun, dialect)) {
    waiting.push(atom);
    length += atom.text.length;
    while (length > dialect.limit) yield takeRun();
  }
  while (waiting.length) yield takeRun();
}

/** A line, a word or a link that is larger than a whole message is taken apart. */
function* fittingAtoms(given: Iterable<Span>, drawRun: DrawRun, { limit, size }: Dialect): Generator<Span> {
  for (const atom of given) {
    const { url, ...span } = atom;
    const isSmall = span.text.length + (url?.length ?? 0) < limit / 20;
    if (isSmall || (span.text.length <= limit && size(drawRun([atom], true)) <= limit)) {
      yield atom;
      continue;
    }
    for (const text of characters(span.text)) yield { ...span, text };
    for (const text of characters(url ? ` ${url}` : "")) yield { text, code: true };
  }
}

/** Escapes vary in size, so each run is drawn to be measured. */
function longestRun(
  atoms: Span[],
  drawRun: (run: Span[]) => string,
  { limit, size }: Dialect,
): { count: number; drawn: string } {
  const measure = (count: number) => {
    const drawn = drawRun(atoms.slice(0, count));
    return { count, drawn, size: size(drawn) };
  };
  let tooMany = measure(atoms.length);
  if (tooMany.size <= limit) return tooMany;
  let fitting = measure(1);
  for (let tries = 0; tooMany.count - fitting.count > 1; tries++) {
    const share = tries < GUESSES ? (limit - fitting.size) / (tooMany.size - fitting.size) : 1 / 2;
    const step = Math.floor((tooMany.count - fitting.count) * share);
    const tried = measure(fitting.count + (step > 0 ? step : 1));
    if (tried.size <= limit) fitting = tried;
    else tooMany = tried;
  }
  return fitting;
}
