export type PlatformName = "slack" | "discord" | "terminal";

export const TERMINAL_WORKSPACE = "terminal:local";
export const TERMINAL_PLACE = { workspace: TERMINAL_WORKSPACE, channel: "terminal" } as const;

/** A workspace is a Slack workspace or Grid organisation, a Discord server, or the terminal. */
export function workspaceId(platform: PlatformName, nativeId: string): string {
  return `${platform}:${nativeId}`;
}

/** A Discord direct message belongs to no server, so each person's direct messages count as a separate workspace. */
export function personalWorkspace(platform: PlatformName, person: string): string {
  return workspaceId(platform, `@${person}`);
}

export const platformOf = (workspace: string): PlatformName => workspace.split(":", 1)[0] as PlatformName;
export const nativeIdOf = (workspace: string): string => workspace.slice(workspace.indexOf(":") + 1);
export const isPersonal = (workspace: string): boolean => nativeIdOf(workspace).startsWith("@");
