import { PlainError } from "../common/errors.ts";
import type { Config } from "../config.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import { SEARCH } from "../knowledge/knowledge.ts";
import type { Log } from "../log.ts";
import { literal } from "../markdown/parse.ts";
import type { ChannelId, ChannelStore } from "../store/channels.ts";
import { hidesLibrary } from "../workspaces/exposure.ts";
import { isPersonal, TERMINAL_WORKSPACE } from "../workspaces/ids.ts";
import type { LinkedKeys } from "../workspaces/keys.ts";
import type { Connections } from "./connections.ts";
import type { SavedAnswers } from "./saved.ts";
import type { Source } from "./source.ts";
import { Sources } from "./sources.ts";
import { Health } from "./troubles.ts";

interface DirectoryNeeds {
  config: Config;
  log: Log;
  channels: ChannelStore;
  keys: LinkedKeys;
  saved: SavedAnswers;
  connections: Connections;
  libraryHasDocuments(): boolean;
}

/** Decides which sources a workspace, and a channel in it, may read. */
export class SourceDirectory {
  private readonly health = new Health();

  constructor(private readonly needs: DirectoryNeeds) {}

  /** Read from the store each time, so that a change takes effect in every process at once. */
  async ofWorkspace(workspace: string): Promise<Source[]> {
    const { config, keys, saved, connections, libraryHasDocuments } = this.needs;
    const [key, ownAnswers] = await Promise.all([keys.of(workspace), saved.sourceFor(workspace)]);
    const letter = key ? connections.letter(key, "linked") : this.operatorsLetter(workspace);
    const mayReadLibrary = workspace === TERMINAL_WORKSPACE || !hidesLibrary(config);
    const library = mayReadLibrary && libraryHasDocuments() ? connections.library : undefined;
    const sources = [ownAnswers, letter, library, ...connections.servers].filter((source) => source !== undefined);
    // An empty library serves its samples.
    return sources.length ? sources : [connections.library];
  }

  /** Throws if the channel is limited to sources that are all gone. Falling back to others could show too much. */
  async of(place: ChannelId): Promise<Sources> {
    const [all, { sources: chosen }] = await Promise.all([
      this.ofWorkspace(place.workspace),
      this.needs.channels.get(place),
    ]);
    const kept = chosen ? all.filter(({ name }) => chosen.includes(name)) : all;
    if (kept.length) return new Sources(kept, this.health, this.needs.log);
    throw new PlainError(
      `This channel reads only ${literal(chosen?.join(", ") ?? "")}, which I no longer have. An admin can change that with \`/dove sources\`.`,
    );
  }

  /** Throws a `KnowledgeError`, and changes nothing, unless the server accepts the key. */
  async link(workspace: string, key: string): Promise<void> {
    const { connections, keys } = this.needs;
    try {
      // A server may list its tools to anyone, and check the key only when one is called.
      await connections.letter(key, "linked").knowledge.lookUp(SEARCH, "kotlin", 1);
    } catch (error) {
      if (!(error instanceof KnowledgeError && error.fault === "declined")) {
        connections.end(key);
        throw error;
      }
    }
    await keys.set(workspace, key);
  }

  /**
   * Opens a workspace's sessions in advance. Otherwise its first question would wait for them, and a server that is
   * still starting would be left out as too slow. It never throws.
   */
  async warmUp(workspace: string): Promise<void> {
    const connect = ({ name, knowledge }: Source) =>
      knowledge
        .tools()
        .catch((err) => this.needs.log.warn({ err, source: name, detail: err.detail }, "a source can't be used yet"));
    await Promise.all((await this.ofWorkspace(workspace).catch(() => [])).map(connect));
  }

  /** With an allow-list, the operator's key is for the listed servers, and not for their members' direct messages. */
  private operatorsLetter(workspace: string): Source | undefined {
    const { config, connections } = this.needs;
    if (!config.DOVE_MCP_KEY || (config.DOVE_ALLOWED_WORKSPACES && isPersonal(workspace))) return undefined;
    return connections.letter(config.DOVE_MCP_KEY, "operator");
  }
}
