// Splits an issue into one entry for itself and one for each item.
import { PlainError } from "../../common/errors.ts";
import { hashOf } from "../../common/text.ts";
import type { Entry } from "../entry.ts";
import { withUniqueKeys } from "../keys.ts";
import { asSummary, asTitle } from "../summary.ts";
import { type IssueBlock, issueBlocksOf } from "./blocks.ts";
import { categoryOf, sectionName } from "./categories.ts";
import { SPONSOR_LABEL } from "./contents.ts";
import { isFurniture, isSelfPromotion } from "./furniture.ts";
import { headedItem, isOneItem, linkedHeading } from "./headed.ts";
import type { IssueItem } from "./item.ts";
import { leadingLink, opensWithTitle, subjectLinks } from "./links.ts";
import { isLinkList, itemsIn } from "./listing.ts";
import { type OutlineNode, outlineOf } from "./outline.ts";

interface Placed extends IssueItem {
  /** The headings of the sections that it is in, outermost first. */
  headings: string[];
}

const NOT_CONTENT =
  /^(?:(?:table of )?contents|intro(?:duction)?|about(?: us| this newsletter)?|subscribe|credits|footnotes|前言|目录)$/i;
/** Unless it lists links, such a section only asks readers for help. */
const APPEAL = /^(?:contribute|support us|feedback|spread the word)$/i;
const MASTHEAD = /https?:\/\/|in (?:your |a )?(?:web )?browser|(?:view|read) online/i;
/** Sections whose items always point to another page, even if copying lost their links. */
const POINTING = new Set(["articles", "talks", "releases", "aosp", "jobs"]);

/** Parsing can take a thousand times a text's size in memory. Real issues are a twentieth of this. */
const LONGEST_ISSUE = 1_000_000;

export function splitIssue(issue: Entry): Entry[] {
  if (issue.body.length > LONGEST_ISSUE) {
    throw new PlainError(
      "It has over a million characters, too many for one issue. Split it, or add it with `--as article`.",
    );
  }
  const { blocks, parts } = outlineOf(issueBlocksOf(issue.body, issue.url));
  // The text before the first heading is a greeting. Only its lead stories and its lists of links are items.
  const opening = itemsIn(
    parts.length ? blocks.filter((block) => isLinkList(block) || isLeadStory(block)) : blocks,
  ).map((item) => ({ ...item, headings: [] }));
  const found = [...opening, ...parts.flatMap((part) => itemsUnder(part, []))].filter((item) => !isAdvertisement(item));
  const items = withUniqueKeys(found.map((item) => entryOf(item, issue)).filter(({ title }) => title));
  // Without a greeting, the first paragraph belongs to an item. The first three titles describe the issue better.
  const isBorrowed = items.some(
    ({ title, summary }) =>
      issue.summary.startsWith(title) || (summary && issue.summary.includes(summary.slice(0, 40))),
  );
  const headlines = items.slice(0, 3).map(({ title }) => title);
  const isMasthead = MASTHEAD.test(issue.summary) || isFurniture(issue.summary) || !/\p{L}/u.test(issue.summary);
  const summary = isBorrowed || isMasthead ? asSummary(headlines.join(" · ")) : issue.summary;
  return [{ ...issue, kind: "issue", category: null, summary }, ...items];
}

/** A linked title with a description, unlike "Read online" or a row of such links. */
function isLeadStory(block: IssueBlock): boolean {
  const linked = subjectLinks(block).reduce((sum, { start, end }) => sum + end - start, 0);
  return opensWithTitle(block) && block.text.length - linked > 20;
}

/** The label may also be a part of the item: before or after its link, in its title, or on its last line. */
function isAdvertisement({ title, body }: IssueItem): boolean {
  const isLabelled = SPONSOR_LABEL.test(/^[^[\n]{0,70}/.exec(body)?.[0].trim() ?? "");
  const isTagged = /^[^\n]{1,600}?\)[^\p{L}\n]{1,9}sponsor(?:ed)?[^\p{L}\n]{0,9}(?:\n|$)/iu.test(body);
  const endsWithLabel = /\n.{0,40}\bsponsor(?:ed)?\**$/i.test(body.slice(-60));
  return isLabelled || isTagged || endsWithLabel || /[([]sponsor(?:ed)?[)\]]/i.test(title) || isSelfPromotion(title);
}

function itemsUnder(part: OutlineNode, outer: string[]): Placed[] {
  const name = part.parts.length ? "" : sectionName(part.heading.text);
  const isAppeal = APPEAL.test(name) && !part.blocks.some(isLinkList);
  if (NOT_CONTENT.test(name) || isAppeal) return [];
  const headings = [...outer, part.heading.text];
  if (isOneItem(part, outer.length === 0)) {
    const item = headedItem(part);
    return [{ ...item, headings: outer.length || item.url ? outer : headings }];
  }
  const isIntroduction = part.parts.length && !part.blocks.some((block) => block.type === "list" || leadingLink(block));
  const own = isIntroduction ? [] : itemsIn(part.blocks).map((item) => ({ ...item, headings }));
  const items = [...own, ...part.parts.flatMap((inner) => itemsUnder(inner, headings))];
  const linked = linkedHeading(part);
  return linked && !items.some(({ url }) => url === linked.url) ? [{ ...linked, headings: outer }, ...items] : items;
}

function entryOf({ title, url, summary, body, isWhole, pointsElsewhere, headings }: Placed, issue: Entry): Entry {
  const category = categoryOf(headings);
  const isPointer = !isWhole && (url !== null || pointsElsewhere || POINTING.has(category ?? ""));
  return {
    kind: isPointer ? "resource" : "article",
    title: asTitle(title),
    body: (isPointer && withoutOwnLink(body, title, url)) || body,
    summary: asSummary(summary),
    url,
    date: issue.date,
    category,
    section: sectionName(headings.at(-1) ?? "") || null,
    key: `${issue.key && `${issue.key} `}${url ?? hashOf(title)}`,
  };
}

/** Removes the linked title from the start of an item's text, because the title is already shown above it. */
function withoutOwnLink(body: string, title: string, url: string | null): string | undefined {
  const link = `[${title}](${url})`;
  return body.startsWith(link) ? body.slice(link.length).match(/^ ?[:—–-] (.+)/s)?.[1] : undefined;
}
