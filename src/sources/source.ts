import type { Knowledge } from "../knowledge/knowledge.ts";

/** The names of Dove's built-in sources. */
export const NAMES = { letter: "letter", library: "library", saved: "saved" } as const;

/** One body of knowledge that a place can read. */
export interface Source {
  /** What people call it, as in `/dove sources`. */
  name: string;
  /** `linked` and `operator` are Dove Letter, with a workspace's own key or with `DOVE_MCP_KEY`. */
  kind: "linked" | "operator" | "library" | "server" | "saved";
  /** The same for every key of one server. */
  server: string;
  /** Differs for each key, and does not reveal it. All caches use this as their key. */
  id: string;
  knowledge: Knowledge;
  /** The server refused the key when this process last asked it. */
  hasLapsed?: boolean;
}
