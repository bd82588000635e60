import type { Store } from "../store/store.ts";
import type { Vault } from "./vault.ts";

/** Extracts a key from what was pasted, which may have spaces, quotes or `Authorization: Bearer` around it. */
export function keyIn(pasted: string): string | undefined {
  const words = pasted
    .split(/[\s\u200b-\u200d"'`“”‘’<>]+/)
    .filter((word) => !/^(bearer|authorization:?|[:,]|)$/i.test(word));
  return words.length === 1 && /^[!-~]+$/.test(words[0] ?? "") ? words[0] : undefined;
}

/** The Dove Letter key that each workspace linked, stored encrypted. */
export class LinkedKeys {
  constructor(
    private readonly store: Pick<Store, "workspaces" | "erase">,
    private readonly vault: Vault,
    /** Called with a key that a workspace no longer has, so that its session can end. */
    private readonly onDropped: (key: string) => void,
  ) {}

  async of(workspace: string): Promise<string | undefined> {
    const sealed = (await this.store.workspaces.get(workspace))?.sealedKey;
    return sealed ? this.vault.open(sealed, workspace) : undefined;
  }

  async set(workspace: string, key: string): Promise<void> {
    const earlier = await this.of(workspace);
    await this.store.workspaces.set(workspace, { sealedKey: this.vault.seal(key, workspace), linkedAt: Date.now() });
    if (earlier && earlier !== key) this.onDropped(earlier);
  }

  /** False if no key was linked. */
  async remove(workspace: string): Promise<boolean> {
    const key = await this.of(workspace);
    if (!key) return false;
    await this.store.workspaces.set(workspace, { sealedKey: null, linkedAt: null });
    this.onDropped(key);
    await this.store.erase.scrub();
    return true;
  }
}
