/** One document, link or category that a knowledge server named. */
export interface Item {
  title: string;
  url?: string;
  slug?: string;
  category?: string;
  /** The heading that it was listed under. */
  section?: string;
  date?: string;
  /** One line of plain text. */
  summary: string;
  /** The item's text, as Markdown. */
  body: string;
  /** Whatever else the server said of it, such as tags. The model reads this, and chat does not show it. */
  details?: string;
  /** The name of the source that it came from. Set only if the channel has several sources. */
  source?: string;
}

/** Whether it has a link or a slug, and so is surely a result and not just a heading. */
export const isIdentified = (item: Item | undefined): boolean => Boolean(item?.url || item?.slug);
