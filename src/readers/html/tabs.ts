// A published page keeps the labels of its tabs in one row, away from their contents, and hides all tabs but one.
import { escapeText } from "entities/escape";
import { type DomNode, nodeText } from "./dom.ts";

/** The standard roles, then the classes of MkDocs Material and VitePress. */
const ROWS = "[role=tablist], .tabbed-labels, .vp-code-group > .tabs";
const LABELS = "[role=tab], label";
const PANELS = "[role=tabpanel], .tabbed-block, .blocks > div";
const MOST_LEVELS_UP = 3;

/** Puts each label above its tab's contents, and shows them all. */
export function unfoldTabs(body: DomNode): void {
  for (const row of body.querySelectorAll(ROWS)) {
    const labels = row.querySelectorAll(LABELS).map(nodeText);
    const panels = panelsNear(row);
    if (!panels.length || panels.length > labels.length) continue;
    for (const [index, panel] of panels.entries()) {
      // Some sites draw only the open tab.
      const label =
        panels.length === labels.length ? labels[index] : nodeText(row.querySelector("[aria-selected=true]"));
      if (label) panel.insertAdjacentHTML("afterbegin", `<p><strong>${escapeText(label)}:</strong></p>`);
      for (const attribute of ["hidden", "style", "aria-hidden"]) panel.removeAttribute(attribute);
    }
    row.remove();
  }
}

function panelsNear(row: DomNode): DomNode[] {
  let around = row.parentNode;
  for (let level = 0; around && level < MOST_LEVELS_UP; level++) {
    const first = around.querySelector(PANELS);
    // Only its siblings, because a tab may hold tabs of its own.
    if (first) return around.querySelectorAll(PANELS).filter((panel) => panel.parentNode === first.parentNode);
    around = around.parentNode;
  }
  return [];
}
