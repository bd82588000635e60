// Records which pages have a more current version, so that searches and lists can prefer that one.
import type { LibraryDb } from "../database.ts";
import { areCopies, sketchOf } from "../search/copies.ts";
import { type StoredLayout, unpackLayout } from "../search/layout.ts";
import { byCurrency, isCurrentName, isPreviewName, pageVersionsOf } from "./version-folders.ts";

interface VersionedPage {
  id: number;
  title: string;
  location: string;
  version: string;
}

export function markOldVersions(db: LibraryDb): void {
  db.transaction(() => {
    db.exec("DELETE FROM old_versions");
    const mark = db.prepare("INSERT OR IGNORE INTO old_versions (entry_id, current_id, version) VALUES (?, ?, ?)");
    const layout = db.prepare<[number], StoredLayout>("SELECT terms, bounds FROM texts WHERE entry_id = ?");
    const haveSameText = (...pages: VersionedPage[]): boolean => {
      const [a, b] = pages.flatMap(({ id }) => layout.get(id) ?? []).map((stored) => sketchOf(unpackLayout(stored)));
      return a !== undefined && b !== undefined && areCopies(a, b, true);
    };
    for (const group of groupsOfVersions(db)) {
      const [current, ...others] = group.sort((a, b) => byCurrency(a.version, b.version));
      // With no other version beside it, a folder named `dev` or `next` more likely names an
      // environment or a framework.
      if (!current || group.every(({ version }) => !version || isPreviewName(version))) continue;
      // Numbered folders may be chapters. A folder such as `latest` or `versioned_docs` shows that they are versions.
      const isCertain = group.some(
        ({ version, location }) => (version && isCurrentName(version)) || location.includes("versioned_docs"),
      );
      for (const other of others) {
        if (isCertain || other.title === current.title || haveSameText(other, current))
          mark.run(other.id, current.id, other.version);
      }
    }
  }).immediate();
}

function groupsOfVersions(db: LibraryDb): VersionedPage[][] {
  const documents = db
    .prepare<[], Omit<VersionedPage, "version">>(
      "SELECT entries.id, title, location FROM sources JOIN entries ON source_id = sources.id WHERE format = 'document'",
    )
    .all();
  const groups = new Map(documents.map((document) => [document.location, [{ ...document, version: "" }]]));
  for (const document of documents) {
    for (const { page, version } of pageVersionsOf(document.location)) {
      groups.set(page, [...(groups.get(page) ?? []), { ...document, version }]);
    }
  }
  return [...groups.values()].filter((group) => group.length > 1);
}
