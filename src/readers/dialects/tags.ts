// What each tag of Liquid, Hugo, MDX and Writerside becomes in plain Markdown.
import { isBox, labelLine, labelOf } from "./labels.ts";
import { argumentsOf, CODE_SPAN, type TagArguments, XML_ARGUMENTS } from "./syntax.ts";

export interface GeneratorTag {
  name: string;
  role: "opens" | "closes" | "alone";
  /** The Markdown that takes its place. */
  text: string;
}

export interface TagSurroundings {
  /** The names that have an end tag somewhere in the page. A lone `<Tab>` is text, as in `List<Tab>`. */
  paired: Set<string>;
  /** Whether the line starts with a tag. */
  startsLine: boolean;
  /** Whether the line is nothing but this tag. */
  fillsLine: boolean;
  /** Whether a tag with a capital letter may be a component here. Elsewhere it may be XML in indented code. */
  allowsComponents: boolean;
  chapterDepth: number;
}

/** {% tab title="iOS" %}, {% endtab %} */
const LIQUID = String.raw`\{%-? *(?<liquidEnd>end)?(?<liquid>[a-z][\w-]*)(?<liquidArguments>(?:(?!\{%).){0,2000}?)-?%\}`;
/** {{< tab "iOS" >}}, {{% /tab %}} */
const HUGO = String.raw`\{\{[<%] *(?<hugoEnd>/ ?)?(?<hugo>[a-zA-Z][\w/-]*)(?<hugoArguments>(?:(?!\{\{).){0,2000}?)/?[>%]\}\}`;
/** <tab title="iOS">, </TabItem>, <var name="a" value="b"/> */
const XML = String.raw`<(?<xmlEnd>/)?(?<xml>[a-zA-Z][\w.-]*)(?<xmlArguments>${XML_ARGUMENTS})(?<empty>/)?>`;
export const ANY_TAG: RegExp = new RegExp([CODE_SPAN, LIQUID, HUGO, XML].join("|"), "g");

const WRITERSIDE = new Set(
  `tabs chapter procedure step list deflist def snippet var if category compare no-index tooltip format show-structure
  primary-label secondary-label title video`.split(/\s+/),
);
/** HTML that is converted only where it starts a line. Inside a table's row it has to stay. */
const HTML_BLOCKS = /^(?:p|li|ul|ol|summary)$/;
/** HTML that stays, but whose contents lose their indent. */
const HTML_FRAMES = /^(?:table|tbody|tr|td|th|div)$/;

export function pairedNames(markdown: string): Set<string> {
  const ends = markdown.matchAll(/(?:<\/|\{%-? *end|\{\{[<%] *\/ ?)([a-zA-Z][\w./-]*)/g);
  return new Set(Array.from(ends, ([, name = ""]) => name));
}

/** Returns undefined if the match of `ANY_TAG` is not a site generator's tag. */
export function readTag(match: RegExpExecArray, around: TagSurroundings): GeneratorTag | undefined {
  const parts = match.groups ?? {};
  const { liquid, hugo, xml, empty } = parts;
  const name = liquid ?? hugo ?? xml;
  if (!name) return undefined;
  const written = parts.liquidArguments ?? parts.hugoArguments ?? parts.xmlArguments ?? "";
  const isEnd = parts.liquidEnd ?? parts.hugoEnd ?? parts.xmlEnd;
  const role = isEnd ? "closes" : around.paired.has(name) && !empty ? "opens" : "alone";
  if (xml) {
    if (role === "alone" && !empty) return undefined;
    if (HTML_FRAMES.test(name)) return { name, role, text: match[0] };
    if (!isGeneratorElement(name, written, around)) return undefined;
  }
  if (name === "summary") return { name, role, text: role === "opens" ? "**" : ":**" };
  return { name, role, text: isEnd ? "" : textOf(name, argumentsOf(written), role, around, !liquid) };
}

function isGeneratorElement(name: string, written: string, { startsLine, allowsComponents }: TagSurroundings): boolean {
  // Android's and other XML has namespaces, as in android:id="a".
  if (/\s\w+:\w+=/.test(written) && !written.includes("client:")) return false;
  if (HTML_BLOCKS.test(name)) return startsLine;
  return isBox(name) || WRITERSIDE.has(name) || (/^[A-Z][a-z]/.test(name) && allowsComponents);
}

function textOf(
  name: string,
  found: TagArguments,
  role: GeneratorTag["role"],
  around: TagSurroundings,
  showsText: boolean,
): string {
  const { named, unnamed } = found;
  if (name === "chapter") return `${"#".repeat(Math.min(6, around.chapterDepth + 2))} ${named.title ?? ""}\n`;
  if (/^(?:li|step)$/.test(name) && !named.title && showsText) return "- ";
  if (/^(?:else|elsif|elif)$/.test(name)) return " ";
  if (/^(?:if|unless|for|assign|set|capture|var)$/.test(name)) return "";
  const address = named.url ?? named.href ?? named.src ?? "";
  if (role === "alone" && /^https?:\S+$/.test(address) && !/figure|image|img/i.test(name)) {
    return named.title ? `[${named.title}](${address})` : `<${address}>`;
  }
  const isInline = role === "alone" && !around.fillsLine && !isBox(name);
  if (isInline) return named.text ?? named.title ?? (showsText ? unnamed.join(" ") : "");
  const words = named.text && role === "alone" ? named.text : (named.description ?? named.caption ?? "");
  return [labelLine(labelOf(name, found)), words].filter(Boolean).join(" ");
}
