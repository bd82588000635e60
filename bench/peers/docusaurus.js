// docusaurus-plugin-mcp-server as it is published, over the given pages. Its own indexer builds the index.
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadIndexer } from "docusaurus-plugin-mcp-server";
import { createNodeServer } from "docusaurus-plugin-mcp-server/adapters";

function docOf({ path, title, text }) {
  const headings = [...text.matchAll(/^(#{1,6}) +(.+)$/gm)].map(({ 1: marks, 2: words, index }) => ({
    level: marks.length,
    text: words,
    id: words.toLowerCase().replace(/\W+/g, "-"),
    startOffset: index,
    endOffset: text.length,
  }));
  return { route: `/${path}`, title, description: "", markdown: text, headings };
}

export async function serveDocusaurus(pages, baseUrl) {
  const indexer = await loadIndexer("flexsearch");
  await indexer.initialize({ baseUrl });
  await indexer.indexDocuments(pages.map(docOf));
  const folder = mkdtempSync(join(tmpdir(), "dove-bench-"));
  for (const [name, content] of await indexer.finalize()) writeFileSync(join(folder, name), JSON.stringify(content));
  const [docsPath, indexPath] = ["docs.json", "search-index.json"].map((name) => join(folder, name));
  const server = createNodeServer({ docsPath, indexPath, name: "docs", baseUrl });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, folder };
}
