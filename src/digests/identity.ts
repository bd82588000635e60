import { anyOf } from "../common/patterns.ts";
import { hashOf, oneLine } from "../common/text.ts";
import type { Item } from "../knowledge/item.ts";

/** Query parameters that say where a reader came from. */
const TRACKING = anyOf(
  "i",
  /^(?:utm|mc|pk|mtm)_|^_hs/, // utm_source, _hsenc
  /^(?:ref|ref_src|ref_url|source|src|via)$/, // ref=newsletter
  /^(?:si|sk|s_cid|igshid|\w*clid|trk|linkid)$/, // fbclid, and other sites' share ids
);

/** If this many items share a link, it leads to a page that lists them, and can't tell them apart. */
const TITLES_OF_A_PAGE = 3;

export interface NamedItem extends Item {
  /** Hashes of its link, slug and title, the most reliable first. They are hashes so that no paid text is stored. */
  names: [string, ...string[]];
}

/** The fragment stays: one page of release notes has one for each release. */
function normalLink(link: string): string {
  const { host, pathname, searchParams, hash } = new URL(link);
  const kept = [...searchParams].filter(([name]) => !TRACKING.test(name)).sort();
  return `${host.replace(/^www\./, "")}${pathname.replace(/\/+$/, "")}?${new URLSearchParams(kept)}${hash}`;
}

export function namesOf({ url, slug, title }: Pick<Item, "url" | "slug" | "title">): NamedItem["names"] {
  const places = [url && `link ${normalLink(url)}`, slug && `slug ${slug}`].filter(
    (place) => typeof place === "string",
  );
  // Every release of a library may point to the same page.
  const version = title.match(/\d+(?:\.\d+)+(?:-\w+)?/)?.[0];
  const names = [
    ...(version ? places.map((place) => `${place} ${version}`) : []),
    ...places,
    `title ${oneLine(title).toLowerCase()}`,
  ];
  return names.map((name) => hashOf(name).slice(0, 12)) as NamedItem["names"];
}

/**
 * The items of one list, with their names. Where several share a first name, as "Jetpack releases" does each week,
 * a more exact one comes first. A digest carries no article's text, so none is kept.
 */
export function entriesOf(items: Item[]): NamedItem[] {
  const named = items.map((item) => {
    const { url, slug, title, date } = item;
    // The next most reliable name, which tells apart items that share their first one.
    const [finer] = url ? namesOf({ slug, title }) : namesOf({ title: slug || !date ? title : `${title} ${date}` });
    return { item, names: namesOf(item), finer };
  });
  const namesakes = new Map<string, Set<string>>();
  for (const { names, finer } of named)
    namesakes.set(names[0], (namesakes.get(names[0]) ?? new Set<string>()).add(finer));
  return named.map(({ item, names, finer }) => {
    const isShared = (namesakes.get(names[0])?.size ?? 0) >= (item.url ? TITLES_OF_A_PAGE : 2);
    return {
      ...item,
      body: "",
      names: [...new Set([isShared ? finer : names[0], ...names, finer])] as NamedItem["names"],
    };
  });
}

/** The items of one digest so far. One item often stands on two lists, of which only one may give its link. */
export class Met {
  private readonly names = new Set<string>();
  private readonly linkless = new Set<string>();

  constructor(items: Item[]) {
    for (const entry of entriesOf(items)) this.isFirstTime(entry);
  }

  isFirstTime({ url, names }: NamedItem): boolean {
    if (this.names.has(names[0]) || names.some((name) => this.linkless.has(name))) return false;
    for (const name of names) this.names.add(name);
    if (!url) this.linkless.add(names[0]);
    return true;
  }
}
