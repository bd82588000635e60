// What strangers could read or spend, where anyone can install Dove.
import type { Config } from "../config.ts";

/** Anyone can add a Discord bot to their server, or install a Slack app that uses OAuth. */
export function isOpenToAll(config: Config): boolean {
  return Boolean(config.SLACK_CLIENT_ID || config.DISCORD_TOKEN) && !config.DOVE_ALLOWED_WORKSPACES;
}

/**
 * Version 0.1.0 did not read the library if `DOVE_MCP_KEY` was set. So that an upgrade does not show strangers its
 * documents, the library stays hidden in that case while anyone can install Dove.
 */
export function hidesLibrary(config: Config): boolean {
  return isOpenToAll(config) && Boolean(config.DOVE_MCP_KEY);
}

/** Warnings about settings that work, but are probably not what the operator wants. */
export function warningsOf(config: Config, libraryHasDocuments: boolean): string[] {
  const servers = config.DOVE_SOURCES?.servers.map(({ name }) => name) ?? [];
  const open = [
    config.ANTHROPIC_API_KEY &&
      config.DOVE_TOTAL_ANSWERS_PER_DAY === undefined &&
      "spend ANTHROPIC_API_KEY without a limit (set DOVE_TOTAL_ANSWERS_PER_DAY to cap that)",
    config.DOVE_MCP_KEY && "use DOVE_MCP_KEY",
    libraryHasDocuments && !hidesLibrary(config) && "read the library's documents",
    servers.length > 0 && `read the sources in DOVE_SOURCES (${servers.join(", ")})`,
  ].filter((what) => typeof what === "string");
  return [
    isOpenToAll(config) &&
      open.length > 0 &&
      `Anyone can install this Dove, and then ${new Intl.ListFormat("en").format(open)}. To close it, list your workspaces and servers in DOVE_ALLOWED_WORKSPACES.`,
    libraryHasDocuments &&
      hidesLibrary(config) &&
      "The library's documents are hidden from chat, because DOVE_MCP_KEY is set and anyone can install this Dove. Set DOVE_ALLOWED_WORKSPACES to search them too.",
    config.DATABASE_URL &&
      (libraryHasDocuments || (!config.DOVE_MCP_KEY && !servers.length)) &&
      "Each process reads its own bundled library. To share one, run `dove library serve`, and name it in DOVE_SOURCES.",
  ].filter((warning) => typeof warning === "string");
}
