import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { PlainError } from "../common/errors.ts";
import { MINUTE } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Store } from "../store/store.ts";

export const SECRET_FILE = "secret";

const CIPHER = "aes-256-gcm";
const FORMAT = "v1";

/** Encrypts keys and tokens for the store. Each is bound to its workspace, and can't be decrypted for another. */
export class Vault {
  private readonly key: Buffer;
  /** Caches decrypted values, because one answer needs the same token for each of its requests. */
  private readonly opened = new LRUCache<string, string>({ max: 500, ttl: MINUTE, ttlAutopurge: true });

  constructor(private readonly secret: string) {
    this.key = this.derive("stored secrets");
  }

  /** Derives a key for one purpose. It reveals nothing about the secret or the other keys. */
  derive(purpose: string): Buffer {
    return Buffer.from(hkdfSync("sha256", this.secret, "dove", purpose, 32));
  }

  seal(text: string, workspace: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.key, nonce).setAAD(Buffer.from(workspace));
    const sealed = Buffer.concat([cipher.update(text), cipher.final()]);
    return [FORMAT, ...[nonce, cipher.getAuthTag(), sealed].map((part) => part.toString("base64url"))].join(".");
  }

  open(stored: string, workspace: string): string {
    const id = `${workspace} ${stored}`;
    const text = this.opened.get(id) ?? this.decrypt(stored, workspace);
    this.opened.set(id, text, { noUpdateTTL: true });
    return text;
  }

  private decrypt(stored: string, workspace: string): string {
    const part = (index: number) => Buffer.from(stored.split(".")[index] ?? "", "base64url");
    try {
      const cipher = createDecipheriv(CIPHER, this.key, part(1), { authTagLength: 16 });
      cipher.setAAD(Buffer.from(workspace)).setAuthTag(part(2));
      return Buffer.concat([cipher.update(part(3)), cipher.final()]).toString();
    } catch {
      throw new PlainError(
        `DOVE_SECRET does not open the stored keys. Set it to the value they were saved with; if it was never set, unset it and restore the data folder's "${SECRET_FILE}" file.`,
      );
    }
  }
}

/** Throws if the secret can't decrypt what the store already holds. */
export async function openVault(config: Config, store: Store): Promise<Vault> {
  if (config.DATABASE_URL && !config.DOVE_SECRET) {
    throw new PlainError(
      "DATABASE_URL needs DOVE_SECRET, the same in every process. Make one with `openssl rand -hex 32`.",
    );
  }
  const path = join(config.DOVE_DATA_DIR, SECRET_FILE);
  const sample = await store.workspaces.anyWithSecret();
  if (!config.DOVE_SECRET && !existsSync(path) && !sample) makeSecret(path);
  const vault = new Vault(config.DOVE_SECRET ?? (existsSync(path) ? readFileSync(path, "utf8").trim() : ""));
  if (sample) vault.open(sample.sealedKey ?? sample.sealedInstallation ?? "", sample.id);
  return vault;
}

/**
 * Writes a temporary file and hard-links it, so the secret appears whole, and never replaces another process's secret.
 */
function makeSecret(path: string): void {
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, `${randomBytes(32).toString("hex")}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, path);
  } catch {
    if (!existsSync(path)) writeFileSync(path, readFileSync(draft), { mode: 0o600, flag: "wx" });
  } finally {
    rmSync(draft);
  }
}
