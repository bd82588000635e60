import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { InMemoryTransport } from "@modelcontextprotocol/sdk/inMemory.js";
import { onTestFinished } from "vitest";
import { LibraryCatalog } from "../../src/library/catalog.ts";
import { openLibrary } from "../../src/library/library.ts";
import { createServer as createMcpServer } from "../../src/library/server.ts";
import { Importer } from "../../src/library/sources/importer.ts";
import { Origins } from "../../src/library/sources/origins.ts";
import { silentLog, temporaryFolder } from "../temporary.ts";

export const note = (title, text, fields = {}) =>
  ["---", ...Object.entries({ title, ...fields }).map(([name, value]) => `${name}: "${value}"`), "---", "", text].join(
    "\n",
  );

/** Words that no query asks for, different for each seed. */
export const filler = (count, seed = "a") => Array.from({ length: count }, (_, n) => `x${seed}${n}x`).join(" ");

export function rss(items) {
  const drawn = items.map(({ title, link, date, id, text = "News." }) => {
    const url = link ?? `https://blog.example/${title}`;
    const published = date ? `<pubDate>${new Date(date).toUTCString()}</pubDate>` : "";
    const guid = id ? `<guid isPermaLink="false">${id}</guid>` : "";
    return `<item><title>${title}</title><link>${url}</link><description>${text}</description>${published}${guid}</item>`;
  });
  return `<rss version="2.0"><channel><title>Blog</title>${drawn.join("")}</channel></rss>`;
}

/** A library of its own, filled from a folder with these files. */
export async function libraryOf(files = {}, dataDir = temporaryFolder()) {
  const folder = temporaryFolder();
  const library = await openLibrary(dataDir);
  onTestFinished(() => library.close());
  const failures = [];
  const warnings = [];
  const skipped = [];
  const importer = () =>
    new Importer(library.db, {
      failure: (location, cause) => failures.push({ location, cause }),
      warning: (location, warning) => warnings.push(`${location}: ${warning}`),
      skipped: (kind) => skipped.push(kind),
    });
  const write = (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  if (Object.keys(files).length) await importer().add([folder], {});
  const rows = () => new LibraryCatalog(library.db).inventory();
  return {
    library,
    dataDir,
    folder,
    failures,
    warnings,
    skipped,
    write,
    rows,
    add: (locations, options = {}) => importer().add(locations, options),
    /** What the daily refresh does for the first repository or site. */
    refresh: () => importer().refreshCollection(new Origins(library.db).list()[0]),
    sync: () => importer().sync(),
    titles: () =>
      rows()
        .map(({ title }) => title)
        .sort(),
    found: (query) => library.search(query).map(({ title }) => title),
  };
}

export function transportTo(library) {
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  void createMcpServer(library, { log: silentLog }).connect(theirs);
  return ours;
}

/** The SDK's client, which checks each result against its tool's output schema. */
export async function clientOn(transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(await transport);
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  async function call(name, input = {}) {
    const { structuredContent, content, isError } = await client.callTool({ name, arguments: input });
    const titles = structuredContent?.items?.map(({ title }) => title);
    return { ...structuredContent, titles, markdown: content[0].text, isError };
  }
  return { tools, call };
}

export const toolsOn = async (files) => clientOn(transportTo((await libraryOf(files)).library));

/** A web server whose answer a test can change. It honours its ETag. */
export async function siteWith(body) {
  const site = { body, status: 200, etag: '"1"', requests: [], url: "" };
  const address = await serving((request, response) => {
    const status = site.status === 200 && request.headers["if-none-match"] === site.etag ? 304 : site.status;
    site.requests.push(status);
    response.writeHead(status, { etag: site.etag }).end(site.body);
  });
  site.url = `${address}/feed`;
  return site;
}

/** A web server on this machine. Returns its address. */
export async function serving(handle) {
  const server = createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
