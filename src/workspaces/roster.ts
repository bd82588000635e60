import type { Config } from "../config.ts";
import type { Erasure } from "../store/erasure.ts";
import { isPersonal, nativeIdOf, TERMINAL_WORKSPACE } from "./ids.ts";
import type { LinkedKeys } from "./keys.ts";

/** Which workspaces are served, and what happens when one leaves. */
export class Roster {
  constructor(
    private readonly config: Pick<Config, "DOVE_ALLOWED_WORKSPACES">,
    private readonly keys: LinkedKeys,
    private readonly erasure: Erasure,
  ) {}

  /** Whether Dove serves a workspace. Always true for Discord direct messages: the platform checks their sender. */
  serves(workspace: string): boolean {
    const allowed = this.config.DOVE_ALLOWED_WORKSPACES;
    return (
      !allowed || workspace === TERMINAL_WORKSPACE || isPersonal(workspace) || allowed.includes(nativeIdOf(workspace))
    );
  }

  async erase(workspace: string): Promise<void> {
    await this.keys.remove(workspace);
    await this.erasure.workspace(workspace);
  }
}
