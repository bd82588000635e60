// Sites add the same words to every item of their feed. They say nothing about the item, so summaries leave them out.

const link = (words: string): string => String.raw`\[${words}\]\([^()\s]*\)`;
const MORE =
  "(?:continue reading|keep reading|read (?:more|on|full (?:topic|story|article|post)|the (?:full|rest|whole))|weiterlesen|lire la suite|leer más|seguir leyendo)";

const BOILERPLATE = new RegExp(
  [
    // Drupal: "Submitted by Ada on Tue, 03/03/2026 - 10:00"
    String.raw`^(?:submitted|posted) by .{1,200} on .{0,30}\d{4}[\d :apm-]{0,12}$`,
    // Discourse: "3 posts - 2 participants"
    String.raw`^\d+ posts? - \d+ participants?$`,
    // Reddit: "submitted by /u/name to r/place"
    String.raw`(?:^|(?<=\s{2}|[.!?] )) *(?:submitted|posted) by\s+(?:${link(String.raw`[^\]]{1,60}`)}|/?u/\S+|\S+(?: \S+){0,2}$)(?:\s+to\s+(?:${link(String.raw`[^\]]{1,60}`)}|/?r/\S+))?`,
    // Reddit and Hacker News: "[link] [12 comments]", "Comments"
    link(
      String.raw` ?(?:\\\[)?(?:link|(?:\d+ )?comments?|discuss(?:ion)?|permalink|source)(?:\\\])? ?(?=\]\([^()\s]*\)[\s|·]*(?:\[|$))`,
    ),
    String.raw`\\\[(?:link|(?:\d+ )?comments?)\\\]`,
    String.raw`^(?:article url|comments url|points|\\?# comments): .*`,
    // Medium and WordPress: "Continue reading on Medium »", as a link or as the last words of a paragraph
    link(String.raw`[ …]{0,3}${MORE}\b[^\]]{0,200}`),
    String.raw`(?:^|(?<=[.…!?\]] ))${MORE}\b(?:[^\n.!?]{0,100}[»→›]|(?: (?:at|on) .{1,40})?[ .…]*)$`,
    // WordPress: "The post A title appeared first on A blog."
    String.raw`\bthe post .{1,500} (?:appeared first|first appeared) on .*`,
  ].join("|"),
  "gim",
);

export function withoutBoilerplate(markdown: string): string {
  return markdown
    .slice(0, 12_000)
    .replace(BOILERPLATE, "")
    .replace(/ ?\\\[(?:…|\.{3})\\\]/g, "…");
}
