import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { isReadable } from "../../readers/format.ts";

export interface Walk {
  files: string[];
  /** The files in formats that Dove can't read, documents or not. */
  unreadable: string[];
  /** The files and folders that could not be opened. */
  failures: { location: string; error: unknown }[];
}

/** Issues without dates are ordered as they were read, so issue 100 must come after issue 99. */
export const byNumber: Intl.Collator = new Intl.Collator("en", { numeric: true });

export function isIgnoredName(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** The files under a folder. Symbolic links are followed, and a file that several of them lead to is taken once. */
export function walk(root: string): Walk {
  const found: Walk = { files: [], unreadable: [], failures: [] };
  const seen = new Set<string>();
  // Symbolic links are followed last, so that a file is listed under its real path if possible.
  const links: string[] = [];

  function visit(path: string): void {
    try {
      const stats = statSync(path);
      if (stats.isFile() && !isReadable(path)) return void found.unreadable.push(path);
      if (!stats.isDirectory() && !stats.isFile()) return;
      const real = realpathSync.native(path);
      if (seen.has(real)) return;
      seen.add(real);
      if (stats.isFile()) return void found.files.push(path);
      const children = readdirSync(path, { withFileTypes: true }).sort((a, b) => byNumber.compare(a.name, b.name));
      for (const child of children) {
        if (isIgnoredName(child.name)) continue;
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
