// A Markdown or plain text file, as a title and a body.
import { PlainError } from "../common/errors.ts";
import { withIncludes } from "./dialects/includes.ts";
import { plainMarkdown } from "./dialects/plain.ts";
import { PageVariables } from "./dialects/variables.ts";
import type { ReadOptions } from "./entry.ts";
import { splitFrontMatter } from "./front-matter.ts";
import { Includes } from "./includes.ts";
import { knownCategory } from "./issue/categories.ts";
import type { PageText } from "./page.ts";
import { extensionOf } from "./paths.ts";
import { stripMarkup } from "./summary.ts";
import { openingOf, titleHeading } from "./title.ts";

const TITLE_COMMENT = /^\[\/\/\]: *# *[("]title: *(.*)[)"][ \t]*$/im;

/** `subject` is the title of a text that comes with one, as an e-mail does. */
export async function readMarkdown(
  text: string,
  format: "markdown" | "text",
  options: ReadOptions,
  subject?: string,
): Promise<PageText> {
  const { fields, rest, block } = await splitFrontMatter(text);
  const isIssue = options.as === "issue";
  fields.title ??= subject || undefined;
  // An issue is often pasted from its page into a file of any name.
  if ((format === "text" || isIssue) && !looksLikeMarkdown(rest)) {
    const { readPlainText } = await import("./text/plain.ts");
    return { ...readPlainText(rest, fields.title), fields };
  }
  if (fields.redirectto) return { title: "", body: "", fields, warnings: ["It only redirects to another page."] };
  if (!fields.title && !fields.name && !rest.replace(/^\s*<!--(?! ?@include:)[\s\S]*?-->/, "").trim()) {
    throw new PlainError("It holds markup but no text. Add some text, or leave it out.");
  }

  const includes = new Includes(rest, options);
  const whole = await withIncludes(rest, includes.document, includes);
  const variables = new PageVariables(whole, block, includes);
  for (const name of ["title", "summary", "description"]) fields[name] &&= await variables.fill(fields[name]);
  const source = await variables.fill(whole);
  const { body, summary } = plainMarkdown(source, extensionOf(options.location) === "mdx");
  fields.summary ??= summary;

  const comment = TITLE_COMMENT.exec(openingOf(source))?.[1];
  const stated = fields.title ?? (comment && stripMarkup(comment));
  const heading = titleHeading(body);
  // An issue may open with its first section. A title below H1 is then recognised by its number or date.
  const isSection =
    isIssue && heading && (knownCategory(heading.title) || (heading.level > 1 && !/\d/.test(heading.title)));
  const { warnings } = includes;
  if (!heading || isSection || (stated && stated.toLowerCase() !== heading.title.toLowerCase())) {
    return { title: stated ?? fields.name ?? "", body, fields, warnings };
  }
  return { title: stated || heading.title, body: heading.body, fields, warnings };
}

function looksLikeMarkdown(text: string): boolean {
  return /^```|\]\(https?:|^\[\/\/\]: #|^#{2,6} \S|^\[[^\]\n]{1,99}\]: http/m.test(text) || /^\s*# \S/.test(text);
}
