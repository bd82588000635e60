// The HTML of an e-mail, or of a newsletter's issue in a feed. It has no site around it, so all of it is content.
import { removeChrome, removeToolbars } from "./chrome.ts";
import { parse } from "./dom.ts";
import { isTooTangled } from "./nesting.ts";
import { markStyledHeadings } from "./styled-headings.ts";
import { htmlToMarkdown, withoutUnseen } from "./to-markdown.ts";

export function mailToMarkdown(html: string, base: string | null, isIssue: boolean): string {
  // Senders pad the hidden preview text with these invisible characters.
  const seen = withoutUnseen(html).replace(/(?:[\u200c\u00ad\u2007]|\u034f|&zwnj;|&#847;|&shy;)(?=\s|&nbsp;)/g, "");
  if (isTooTangled(seen)) return htmlToMarkdown(seen, base);
  const parsed = parse(seen);
  removeChrome(parsed);
  if (isIssue) {
    removeToolbars(parsed);
    markStyledHeadings(parsed.body, html);
  }
  return htmlToMarkdown(parsed.body.innerHTML, base);
}
