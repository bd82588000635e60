import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { keyIn } from "../../src/workspaces/keys.ts";
import { openVault, SECRET_FILE, Vault } from "../../src/workspaces/vault.ts";
import { temporaryStore } from "../temporary.ts";

const vault = new Vault("a".repeat(32));

test("what is sealed opens only with its secret, for its workspace, and unchanged", () => {
  fc.assert(fc.property(fc.string({ unit: "grapheme" }), (text) => vault.open(vault.seal(text, "w"), "w") === text));
  const sealed = vault.seal("dl_key", "slack:T1");
  expect(() => vault.open(sealed, "slack:T2")).toThrow(/DOVE_SECRET/);
  expect(() => new Vault("b".repeat(32)).open(sealed, "slack:T1")).toThrow(/DOVE_SECRET/);
  expect(() => vault.open(sealed.slice(0, -2), "slack:T1")).toThrow(/DOVE_SECRET/);
});

test("without DOVE_SECRET one is made once, for the owner alone, and no other is accepted later", async () => {
  const { store, config } = await temporaryStore();
  await store.workspaces.set("w", { sealedKey: (await openVault(config, store)).seal("dl_key", "w") });
  expect(statSync(join(config.DOVE_DATA_DIR, SECRET_FILE)).mode & 0o777).toBe(0o600);
  expect((await openVault(config, store)).open((await store.workspaces.get("w")).sealedKey, "w")).toBe("dl_key");
  await expect(openVault({ ...config, DOVE_SECRET: "b".repeat(32) }, store)).rejects.toThrow(
    /DOVE_SECRET does not open/,
  );
});

test.each([
  " dl_key\n",
  '"dl_key"',
  "“Bearer dl_key”",
  "`dl_key`",
  '"Authorization": "Bearer dl_key",',
  "\u00a0dl_key\u200b",
])("the key in %j is found", (pasted) => expect(keyIn(pasted)).toBe("dl_key"));

test.each(["", "Bearer", "two words", "ключ"])("%j is no key", (pasted) => expect(keyIn(pasted)).toBeUndefined());
