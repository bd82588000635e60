// Decides which items concern a stack. It uses no model.
import { memoize } from "../common/memoize.ts";
import { type Announcement, announcedIn, type Headline } from "./announcements.ts";
import { namesIn } from "./mentions.ts";
import { keyOf } from "./spelling.ts";
import type { Dependency, Stack } from "./stack.ts";
import { isUpdate } from "./versions.ts";

/** A release of one of the team's libraries. */
export interface StackRelease {
  dependency: Dependency;
  version: string;
}

export interface StackMatch {
  /** Empty for an article. */
  releases: StackRelease[];
  /** The releases that the team should hear of. */
  updates: StackRelease[];
}

/** The parts of Compose that are released together, under one version. */
const COMPOSE_PART = /^compose(?:animation|foundation|material|runtime|ui)$/;

// An item is read once, however many stacks it is matched against.
const announcedInAnyList = memoize((item: Headline) => announcedIn(item, false));
const announcedInReleases = memoize((item: Headline) => announcedIn(item, true));
const subjectsOf = memoize(({ title, summary }: Headline) => {
  const inSummary = namesIn(summary);
  // Nearly every summary names the language.
  inSummary.delete("kotlin");
  return [...namesIn(title), ...inSummary];
});

export class StackMatcher {
  private readonly byKey: Map<string, Dependency>;
  /** A team that lists just "Compose" means all of its parts. */
  private readonly allOfCompose: Dependency | undefined;

  constructor(stack: Stack) {
    this.byKey = new Map(stack.map((dependency) => [keyOf(dependency.name), dependency]));
    const listsParts = [...this.byKey.keys()].some((key) => COMPOSE_PART.test(key));
    this.allOfCompose = listsParts ? undefined : this.byKey.get("compose");
  }

  /** Nothing if the item is not about the stack. `inReleases` says that it comes from a list of releases. */
  match(item: Headline, inReleases = false): StackMatch | undefined {
    if (!this.byKey.size) return undefined;
    const announced = inReleases ? announcedInReleases(item) : announcedInAnyList(item);
    const releases = announced.flatMap((each) => this.releaseOf(each) ?? []);
    const isAbout = announced.length ? releases.length > 0 : subjectsOf(item).some((key) => this.byKey.has(key));
    const updates = releases.filter(({ version, dependency }) => isUpdate(version, dependency.version));
    return isAbout ? { releases, updates } : undefined;
  }

  private releaseOf({ keys, version }: Announcement): StackRelease | undefined {
    const listed = keys.map((key) => this.byKey.get(key)).find(Boolean);
    const dependency = listed ?? (keys.some((key) => COMPOSE_PART.test(key)) ? this.allOfCompose : undefined);
    return dependency && { dependency, version };
  }
}

/** What follows a release's title: "you have 2.8.3". Where the title does not say which release is meant, this does. */
export function remarkOn(title: string, { releases, updates }: StackMatch): string | undefined {
  const [only] = updates;
  if (only && releases.length === 1 && title.match(/\d+(?:\.\d+)+/g)?.length === 1) {
    return only.dependency.version && `you have ${only.dependency.version}`;
  }
  const each = updates.map(({ dependency: { name, version: own }, version }) =>
    own ? `${name} ${version} (you have ${own})` : `${name} ${version}`,
  );
  return each.join(", ") || undefined;
}
