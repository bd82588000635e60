// The web page that shows a repository's file, on the hosts whose form of address is known.
import { publishedAt } from "../locations.ts";

/** What comes between the repository's address and the branch, by host. */
const FILE_PAGES: Record<string, string> = { "github.com": "blob", "gitlab.com": "-/blob", "bitbucket.org": "src" };
const WIKI_PAGES: Record<string, string> = { "github.com": "wiki", "gitlab.com": "-/wikis" };

export function pageLinkOf(remote: string, branch: string, path: string): string | undefined {
  const url = new URL(remote.includes("://") ? remote : `ssh://${remote.replace(/:\/?/, "/")}`);
  // These prefixes are other names of the same hosts, such as ssh.github.com.
  const host = url.hostname.toLowerCase().replace(/^(?:www|ssh|altssh)\./, "");
  const name = url.pathname.replace(/\.git$/, "");
  const segments = path.split("/");
  if (name.endsWith(".wiki") && WIKI_PAGES[host]) {
    const page = path.replace(/\.\w+$/, "").split("/");
    // GitHub's wikis have no folders.
    const wiki = `https://${host}${name.replace(/\.wiki$/, "")}/${WIKI_PAGES[host]}`;
    return publishedAt(wiki, host === "github.com" ? page.slice(-1) : page);
  }
  const ref = branch.replace(/^refs\/(?:heads|tags)\//, "").split("/");
  return FILE_PAGES[host] && publishedAt(`https://${host}${name}/${FILE_PAGES[host]}`, [...ref, ...segments]);
}
