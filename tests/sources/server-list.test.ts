// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the placeholders of an mcp.json
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { secretsOf } from "../../src/config.ts";
import { SEARCH } from "../../src/knowledge/knowledge.ts";
import { Connections } from "../../src/sources/connections.ts";
import { configOf, temporaryFolder } from "../temporary.ts";

const [url, KEY] = ["https://wiki.example/mcp", "wiki-0123456789"];
const listOf = (value, more = {}) =>
  configOf({ DOVE_SOURCES: typeof value === "string" ? value : JSON.stringify(value), WIKI_KEY: KEY, ...more });
const entry = (wiki) => ({ mcpServers: { wiki } });

test.each([
  entry({ url, headers: { Authorization: "Bearer ${WIKI_KEY}" } }),
  { servers: { Wiki: { type: "http", url, headers: { Authorization: "Bearer ${env:WIKI_KEY}" } } }, inputs: [] },
  entry({ httpUrl: url, headers: { Authorization: "Bearer $WIKI_KEY" }, timeout: 5000 }),
  {
    mcpServers: { wiki: { serverUrl: url, headers: { Authorization: `Bearer ${KEY}` } }, old: { url, disabled: true } },
  },
  `{ // As VS Code saves it.\n "servers": { "wiki": { "url": "${url}", "headers": { "Authorization": "Bearer \${NONE:-${KEY}}" }, }, } }`,
])("an editor's entry is read: %j", (value) => {
  const config = listOf(value);
  expect(config.DOVE_SOURCES.servers).toMatchObject([
    { name: "wiki", endpoint: { url, headers: { Authorization: `Bearer ${KEY}` } } },
  ]);
  expect(secretsOf(config)).toContain(`Bearer ${KEY}`);
});

test.each(["utf8", "utf16le"])("the file may be %s with a byte-order mark", (encoding) => {
  const path = join(temporaryFolder(), "mcp.json");
  writeFileSync(path, `\ufeff${JSON.stringify(entry({ url }))}\r\n`, encoding);
  expect(listOf(path).DOVE_SOURCES.servers).toHaveLength(1);
});

test("a letter that is not UTF-8 is refused in a value, and ignored in a comment", () => {
  const path = join(temporaryFolder(), "mcp.json");
  const save = (script) =>
    writeFileSync(path, `// Büro\n${JSON.stringify(entry({ command: "node", args: [script] }))}`, "latin1");
  save("notes.js");
  expect(listOf(path).DOVE_SOURCES.servers).toHaveLength(1);
  save("Büro/notes.js");
  expect(() => listOf(path)).toThrow(/"wiki".*Save the file as UTF-8/);
});

test.each([
  ["no-such-file.json", /path of a JSON file that exists/],
  [`{"mcpServers": {\n"wiki": {"url": ${KEY}}}}`, /not valid JSON.*line 2/],
  [{ wiki: { url } }, /"mcpServers" or "servers"/],
  [entry({}), /"wiki": it needs either/],
  [entry({ url: "wiki.example" }), /"wiki": its address/],
  [entry({ command: "notes", args: "--all" }), /"wiki": args: .*array/],
  [entry({ url, headers: { key: "${input:token}" } }), /"wiki": \$\{input:token\} is not set/],
  [entry({ url, headers: { key: `${KEY}\nHost: x` } }), /"wiki": a header holds a line break/],
  [entry({ command: "notes", envFile: ".env" }), /"wiki": envFile/],
  [{ servers: { library: { url } } }, /"library": that name is taken/],
])("a fault is named, and no key is quoted: %j", (value, message) => {
  expect(() => listOf(value)).toThrow(message);
  expect(() => listOf(value)).not.toThrow(KEY);
});

test("a child process gets only its own variables and allowed tools, and is started again when it dies", async () => {
  vi.stubEnv("SLACK_BOT_TOKEN", "xoxb-ours");
  const notes = {
    command: process.execPath,
    args: ["tests/sources/stdio-server.js"],
    env: { NOTES_KEY: "${WIKI_KEY}" },
    includeTools: ["search_notes"],
  };
  const connections = new Connections({
    url,
    servers: listOf({ servers: { notes } }).DOVE_SOURCES.servers,
    openLibrary: () => expect.unreachable(),
  });
  onTestFinished(() => connections.close().finally(vi.unstubAllEnvs));
  const [{ knowledge }] = connections.servers;
  const search = async () => (await knowledge.lookUp(SEARCH, "anything", 5)).items[0];

  const first = await search();
  expect(first.body).toMatch(/NOTES_KEY/);
  expect(first.body).not.toMatch(/SLACK|WIKI_KEY/);
  expect((await knowledge.tools()).map(({ name }) => name)).toEqual(["search_notes"]);
  process.kill(Number(first.title.split(" ")[1]), "SIGKILL");
  await expect.poll(async () => (await search()).title).not.toBe(first.title);
  await connections.close();
  await expect(search()).rejects.toMatchObject({ detail: "the session is closed" });
});
