import type { Item } from "../knowledge/item.ts";

export interface DigestItem extends Item {
  /** Follows the title, as in "you have 2.8.3". */
  remark?: string;
}

export interface Section {
  title?: string;
  /** The issue that it is a part of. */
  issue?: Item;
  /** Set on the section that holds what concerns the channel's stack. */
  isForStack?: boolean;
  items: DigestItem[];
}

/** What a channel is sent, before it is laid out for a platform. */
export interface Digest {
  /** The first issue, or else a title such as "New this week". */
  heading: Pick<Item, "title" | "url">;
  sections: Section[];
}

const JOBS = /\b(?:jobs|job (?:post|list|board|offer|open)\w*|hiring|careers|vacancies)\b|^job$|招聘|채용/i;

export const isJobs = (name = ""): boolean => JOBS.test(name.replace(/[_-]/g, " "));
