import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { transportTo } from "../../src/knowledge/transports.ts";
import { freePort, Process } from "../e2e/process.ts";
import { temporaryFolder } from "../temporary.ts";
import { clientOn, note } from "./support.ts";

function terminal() {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "a.md"), note("Almonds", "Toast them first.", { date: "03/04/2025" }));
  const launch = (args, options = {}) => new Process(["library", ...args], folder, options);
  async function run(args, options) {
    const process = launch(args, options);
    return { code: await process.exited, stdout: process.stdout, stderr: process.stderr };
  }
  return { launch, run, folder };
}

test("add, list, sync and remove", async () => {
  const { run } = terminal();
  expect(await run(["add", "a.md", "missing.md"])).toEqual({
    code: 1,
    stdout: "Entries: 1 added. 1 source could not be read.\n",
    stderr: expect.stringMatching(/Warning: .*a\.md: .*03\/04\/2025.*Not read: .*missing\.md/s),
  });
  const source = expect.stringMatching(/^\/.*a\.md$/);
  expect(JSON.parse((await run(["list", "--json"])).stdout)).toEqual([
    { slug: "almonds", kind: "article", title: "Almonds", date: null, category: null, url: null, source },
  ]);
  expect(await run(["sync"])).toMatchObject({ code: 0, stdout: "Entries: 1 unchanged.\n" });
  expect(await run(["remove", "a.md"])).toMatchObject({ code: 0, stdout: "Removed 1 entry.\n" });
  expect(await run(["list", "--json"])).toMatchObject({ code: 0, stdout: "[]\n" });
});

test("adding a folder ends by counting the documents that it skipped", async () => {
  const { run, folder } = terminal();
  for (const name of ["a.pptx", "b.XLSX", "c.xlsx", "logo.png", "main.kt"]) writeFileSync(join(folder, name), "x");
  const { code, stdout } = await run(["add", "."]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/1 added\.\nSkipped 3 documents: 2 \.xlsx, 1 \.pptx\. .*\n$/),
  ]);
});

test.each([
  ["add", ""],
  ["add", "a.md", "--as", "book"],
  ["add", "a.md", "--base-url", "docs"],
  ["add", "a.md", "--site"],
  ["add", "a.md", "--path", "docs"],
  ["add", "a.md", "--max-pages", "5"],
  ["key", "create", "x", "--per-minute", "0"],
])("%j %j is wrong usage", async (...args) => expect((await terminal().run(args)).code).toBe(2));

test("serve takes a key that is made and revoked while it runs, and ends on SIGTERM", async () => {
  const { run, launch } = terminal();
  const server = launch(["serve"], { env: { PORT: String(await freePort()) } });
  onTestFinished(() => server.stop());
  await server.serves("/healthz");
  const { stdout } = await run(["key", "create", "laptop"]);
  expect(stdout).toMatch(/^dove_\w{48}\n$/);
  expect((await run(["key", "create", "laptop"])).code).toBe(1);
  expect((await run(["key", "list"])).stdout).toMatch(/^laptop {2}created \S+ {2}600 requests a minute\n$/);
  const { call } = await clientOn(
    transportTo({ url: `${server.url}/api/mcp`, headers: { authorization: `Bearer ${stdout.trim()}` } }),
  );
  expect((await call("list_issues")).items).toHaveLength(2);
  await run(["key", "revoke", "laptop"]);
  await expect(call("list_issues")).rejects.toMatchObject({ code: 401 });
  await server.stop();
  expect(await server.exited).toBe(0);
  expect(server.stderr).not.toContain(stdout.trim());
});

test("serve --stdio writes only answers, and ends with its input", async () => {
  const message = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "list_feed_items" } };
  const { code, stdout } = await terminal().run(["serve", "--stdio"], { input: `${JSON.stringify(message)}\n` });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ id: 1, result: { structuredContent: { items: [] } } });
});
