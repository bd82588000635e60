// The one step that turns a site generator's Markdown into plain Markdown. Dove does not ask which generator a page
// is for: their marks do not clash, and teams mix them.
import { outsideCode } from "../../markdown/fences.ts";
import { withoutBoxes } from "./boxes.ts";
import { withoutInlineMarkup, withTaggedCodeFenced } from "./inline.ts";
import { withListedTabLabels } from "./listed-tabs.ts";
import { elementPattern, replaceInProse } from "./syntax.ts";

/** Writerside shows these in search results and previews, and not on the page. */
export const STATED_SUMMARY: RegExp = elementPattern("(?:web|link|card)-summary");
const TAGGED_CODE = /<\/code-block>|highlight ?-?[%>]\}|lang="\w+"[^{}\n]*\}\}/;

/** Includes and variables come first: see `withIncludes` and `PageVariables`. */
export function plainMarkdown(source: string, isMdx: boolean): { body: string; summary?: string } {
  let summary: string | undefined;
  const takeSummary = ({ 3: words }: RegExpExecArray): string => {
    summary ??= words;
    return "";
  };
  // Docusaurus treats the contents of an `mdx-code-block` as part of the page, and not as code.
  const unwrapped = !source.includes("mdx-code-block")
    ? source
    : source.replace(/^(`{3,})mdx-code-block\n((?:(?!\1)[\s\S])*)\1$/gm, "$2");
  const labelled = unwrapped.includes("values={") ? withListedTabLabels(unwrapped) : unwrapped;
  const fenced = TAGGED_CODE.test(labelled) ? outsideCode(labelled, withTaggedCodeFenced) : labelled;
  const text = outsideCode(fenced, (prose) =>
    withoutInlineMarkup(prose.includes("-summary") ? replaceInProse(prose, STATED_SUMMARY, takeSummary) : prose),
  );
  return { body: withoutBoxes(text, isMdx || source.includes("@theme/")), summary };
}
