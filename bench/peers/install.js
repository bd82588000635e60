// The peers' packages stay out of Dove's own install, and are fetched when a benchmark first needs them.
import { existsSync } from "node:fs";
import { download } from "../../scripts/npm.js";

const folder = new URL(".", import.meta.url);
if (!existsSync(new URL("node_modules/docusaurus-plugin-mcp-server", folder))) download(folder);
