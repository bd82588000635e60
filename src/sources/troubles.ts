// The messages about a source that gave no answer.
import { LRUCache } from "lru-cache";
import { PlainError } from "../common/errors.ts";
import { MINUTE } from "../common/time.ts";
import type { KnowledgeError, KnowledgeFault } from "../knowledge/errors.ts";
import { literal, parseMarkdown } from "../markdown/parse.ts";
import type { Block } from "../markdown/tree.ts";
import type { Source } from "./source.ts";

export interface Trouble {
  source: Source;
  cause: KnowledgeError | "slow" | "skipped";
}

export const faultOf = ({ cause }: Pick<Trouble, "cause">): KnowledgeFault | "slow" | "skipped" =>
  typeof cause === "string" ? cause : cause.fault;

/** No source answered. */
export class SourcesFailed extends PlainError {
  constructor(readonly troubles: Trouble[]) {
    const [only, ...more] = troubles;
    super(
      only && !more.length
        ? explanationOf(only)
        : `No source answered: ${listOf(troubles)}. Please try again in a minute.`,
    );
  }

  /** The servers work, but can't do what was asked. */
  get isDeclined(): boolean {
    return this.troubles.some((trouble) => faultOf(trouble) === "declined");
  }
}

export function whyRejected({ kind, name }: Source): string {
  if (kind === "linked") {
    return "The knowledge server no longer accepts this workspace's key. Ask an admin to add a current one with `/dove link`.";
  }
  return kind === "operator"
    ? "The knowledge server rejected `DOVE_MCP_KEY`. Ask whoever runs Dove to renew it, or an admin to add a key with `/dove link`."
    : `The source ${literal(name)} rejected its key. Ask whoever runs Dove to renew it in \`DOVE_SOURCES\`.`;
}

function explanationOf(trouble: Trouble): string {
  const { source, cause } = trouble;
  if (typeof cause === "string") return `No source answered: ${briefly(trouble)}. Please try again in a minute.`;
  return cause.fault === "rejected" ? whyRejected(source) : literal(cause.message);
}

function briefly({ source, cause }: Trouble): string {
  const name = literal(source.name);
  if (cause === "slow") return `${name} was too slow`;
  if (cause === "skipped") return `${name} keeps failing, so it is skipped for a minute`;
  if (cause.fault === "unavailable") return `${name} did not answer`;
  if (cause.fault === "incompatible") return `${name} speaks only a newer version of MCP`;
  if (cause.fault === "declined") return `${name} (${literal(cause.message.replace(/\.$/, ""))})`;
  return `${name} no longer accepts its key${source.kind === "linked" ? " (an admin can renew it with `/dove link`)" : ""}`;
}

const listOf = (troubles: Trouble[]): string => troubles.map(briefly).join("; ");

/** A one-line note on the sources that failed, or no blocks if none did. */
export function troubleNote(troubles: Trouble[]): Block[] {
  const line = troubles.length ? parseMarkdown(`Not included: ${listOf(troubles)}.`) : [];
  return line.map((block) => (block.type === "prose" ? { ...block, role: "note" } : block));
}

const FAILURES_BEFORE_SKIPPING = 3;

/** Remembers which sources keep failing, so that not every question waits for them. */
export class Health {
  private readonly failing = new LRUCache<string, { times: number; lastAt: number }>({ max: 1000 });

  isSkipped({ id }: Source): boolean {
    const failures = this.failing.get(id);
    return Boolean(failures && failures.times >= FAILURES_BEFORE_SKIPPING && Date.now() - failures.lastAt < MINUTE);
  }

  failed({ id }: Source): void {
    this.failing.set(id, { times: (this.failing.get(id)?.times ?? 0) + 1, lastAt: Date.now() });
  }

  answered({ id }: Source): void {
    this.failing.delete(id);
  }
}
