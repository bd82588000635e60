import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { isReadable } from "../../readers/read.ts";

export interface Walk {
  files: string[];
  /** What could not be looked into. */
  failures: { location: string; error: unknown }[];
}

/** Issues without dates are ordered as they were read, so issue 100 must come after issue 99. */
const byNumber = new Intl.Collator("en", { numeric: true });

/** The readable files under a folder. Links are followed, and whatever several of them lead to is taken once. */
export function walk(root: string): Walk {
  const found: Walk = { files: [], failures: [] };
  const seen = new Set<string>();
  // Links wait until the end, so that a file is known by its own path where it has one.
  const links: string[] = [];

  function visit(path: string): void {
    try {
      const stats = statSync(path);
      if (!stats.isDirectory() && !(stats.isFile() && isReadable(path))) return;
      const real = realpathSync.native(path);
      if (seen.has(real)) return;
      seen.add(real);
      if (stats.isFile()) return void found.files.push(path);
      const children = readdirSync(path, { withFileTypes: true }).sort((a, b) => byNumber.compare(a.name, b.name));
      for (const child of children) {
        if (child.name.startsWith(".") || child.name === "node_modules") continue;
        if (child.isSymbolicLink()) links.push(join(path, child.name));
        else visit(join(path, child.name));
      }
    } catch (error) {
      const leadsNowhere = ["ENOENT", "ELOOP"].includes((error as NodeJS.ErrnoException).code ?? "");
      if (!leadsNowhere || isReadable(path)) found.failures.push({ location: path, error });
    }
  }

  visit(root);
  for (const link of links) visit(link);
  return found;
}
