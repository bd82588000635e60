import { oneLine, printable } from "../common/text.ts";
import type { Dialect } from "./dialect.ts";
import { defuse, webUrl } from "./links.ts";
import type { Span } from "./tree.ts";

const STYLES = ["bold", "italic", "strike"] as const;

export function drawSpans(spans: Span[], dialect: Dialect): string {
  // Neighbours are joined first, or an address or a mention could hide in two halves.
  const whole = joined(spans.map(normalised));
  return drawStyled(joined(whole.flatMap((span) => defuse(span, dialect))), dialect, 0);
}

/** Every field is set, because spans of one shape are drawn several times faster. */
function normalised({ text, bold = false, italic = false, strike = false, code = false, url, channel }: Span): Span {
  return { text: printable(text), bold, italic, strike, code, url: url ? webUrl(url) : undefined, channel };
}

const looksLike = (a: Span, b: Span): boolean =>
  a.bold === b.bold && a.italic === b.italic && a.strike === b.strike && a.code === b.code && a.url === b.url;

/** Changes the spans that it is given. */
function joined(spans: Span[]): Span[] {
  const runs: Span[] = [];
  for (const span of spans) {
    const last = runs.at(-1);
    if (last && !last.channel && !span.channel && looksLike(last, span)) last.text += span.text;
    else if (span.text) runs.push(span);
  }
  return runs;
}

function drawStyled(spans: Span[], dialect: Dialect, level: number): string {
  const style = STYLES[level];
  if (!style) return spans.map((span) => drawSpan(span, dialect)).join("");
  const runs: Span[][] = [];
  for (const span of spans) {
    const run = runs.at(-1);
    if (run && !run[0]?.[style] === !span[style]) run.push(span);
    else runs.push([span]);
  }
  return runs
    .map((run) => {
      const drawn = drawStyled(run, dialect, level + 1);
      return run[0]?.[style] ? eachLine(drawn, dialect[style]) : drawn;
    })
    .join("");
}

/** A style's marks must touch its words, and can't span lines. */
export function eachLine(drawn: string, wrap: (words: string) => string): string {
  return drawn.replace(/\S(?:.*\S)?/g, (words) => wrap(words));
}

function drawSpan({ text, url, code, channel }: Span, dialect: Dialect): string {
  if (url) {
    const label = oneLine(text);
    if (!label || webUrl(label) === url) return dialect.link(url);
    // As a label, another address would pass for the one that the link leads to.
    return /:\/\/|\bwww\./i.test(label) ? `${dialect.code(label)} (${dialect.link(url)})` : dialect.link(url, label);
  }
  if (channel) return dialect.channel(text);
  return code ? eachLine(text, dialect.code) : dialect.text(text);
}
