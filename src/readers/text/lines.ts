// Splits plain text into paragraphs, list items and code, and joins the lines that copying has broken.
import { ORNAMENT } from "../issue/categories.ts";
import { endOfCode, fence } from "./code.ts";

export interface TextBlock {
  type: "line" | "item" | "code" | "underlined";
  text: string;
  /** For an item: `-`, or its number with a full stop. */
  marker?: string;
  isNested?: boolean;
}

const MARKER = /^(?:[-*+•◦▪‣·–]|(\d{1,3})[.)])(?:\s+|$)/;
/** The next item's marker can end up at the end of a line. */
const NEXT_MARKER = /(?<=[.!?]) -$/;
const ENDS_SENTENCE = /[.!?:。！？：]["”’)]?$/;
const WIDEST_WRAP = 100;

export function piecesOf(text: string): TextBlock[] {
  const lines = text.split("\n").map((line) => line.trimEnd());
  const wrapped = isHardWrapped(lines);
  const pieces: TextBlock[] = [];
  // A page's list items are copied with the marker on a line of its own, but a list inside them is not.
  let [waitingMarker, inLooseList] = [undefined as string | undefined, false];
  for (let at = 0; at < lines.length; at++) {
    const written = lines[at] ?? "";
    const line = written.trim();
    if (!line) continue;
    const last = pieces.at(-1);
    const above = lines[at - 1] ?? "";
    const [bullet, number] = MARKER.exec(line) ?? [];
    const marker = bullet && (number ? `${number}.` : "-");
    const end = waitingMarker ? at : endOfCode(lines, at);

    if (end > at) {
      pieces.push({ type: "code", text: fence(lines.slice(at, end)) });
      at = end - 1;
    } else if (isRule(line)) {
      if (above && last?.type === "line" && last.text === above.trim()) last.type = "underlined";
    } else if (bullet === line) {
      waitingMarker = marker;
    } else {
      const words = line.replace(NEXT_MARKER, "");
      if (waitingMarker) {
        pieces.push({ type: "item", marker: waitingMarker, text: words });
        inLooseList = true;
      } else if (bullet) {
        inLooseList &&= last?.type === "item";
        const isNested =
          last?.type === "item" && (inLooseList || /^\s{2}/.test(written)) && !isLevelWith(above, written, last);
        pieces.push({ type: "item", marker, text: words.slice(bullet.length), isNested });
      } else if (
        last &&
        above &&
        !isRule(above) &&
        last.type !== "code" &&
        continues(last, above, written.replace(NEXT_MARKER, ""), wrapped)
      ) {
        last.text += `\n${words}`;
      } else {
        pieces.push({ type: "line", text: words });
      }
      waitingMarker = words === line ? undefined : "-";
    }
  }
  return pieces;
}

function isRule(line: string): boolean {
  return /^([-=~_*])\1{2,}$/.test(line.trim().slice(0, 200));
}

/** A whole list may be indented. */
function isLevelWith(above: string, line: string, last: TextBlock): boolean {
  return !last.isNested && /^\s/.test(line) && above.search(/\S/) >= line.search(/\S/);
}

/** Whether long paragraphs are broken into lines, as in an e-mail, rather than each being one line. */
function isHardWrapped(lines: string[]): boolean {
  const long = lines.filter((line) => line.length > WIDEST_WRAP && !line.includes("://")).length;
  return long <= lines.length / 50 && lines.slice(1, -1).includes("");
}

function continues(last: TextBlock, above: string, line: string, wrapped: boolean): boolean {
  if (last.type === "underlined" || ORNAMENT.test(line)) return false;
  if (/^\s*[<(]?https?:\S+$/.test(line) || (last.type === "item" && (/^\s/.test(line) || above.endsWith(":"))))
    return true;
  if (wrapped) return above.length > WIDEST_WRAP / 2 || last.text.length > above.length;
  if (ENDS_SENTENCE.test(above.slice(-2))) return false;
  return (
    /^[\p{Ll},.)]/u.test(line) ||
    (above.length > WIDEST_WRAP && /\p{Ll}$/u.test(above.slice(-1)) && ENDS_SENTENCE.test(line.slice(-2)))
  );
}
