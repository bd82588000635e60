// Removes the site's frame (its "chrome") from a page: navigation, sidebars, footers and hidden parts.
import { isFurnitureItem } from "../issue/furniture.ts";
import { type DomNode, nodeText, type ParsedHtml } from "./dom.ts";

const ROLES = /^(navigation|banner|contentinfo|complementary|search|dialog|menu|menubar)$/;
const NAMES =
  /^(?:(?:site|page|main|top|global|md)[-_])?(nav|navbar|navigation|menu|sidebar|footer|breadcrumbs?|toc(-macro)?|table_of_contents|pagination|skip-link|comments|share|social|related(-posts)?|cookies?([-_]\w+)?|sr-only)$/i;
const CONTENT = "main, article, [role=main]";

export function removeChrome({ body, nodes }: ParsedHtml): void {
  const wholeLength = nodeText(body).length;
  for (const node of nodes) if (isChrome(node, wholeLength)) node.remove();
}

function isChrome(node: DomNode, wholeLength: number): boolean {
  const name = node.nodeName.toUpperCase();
  if (/^(TITLE|NAV|DIALOG|FOOTER|BUTTON)$/.test(name) || ROLES.test(node.getAttribute("role") ?? "")) return true;
  // Inside an article, these hold its headline and its notes.
  if (name === "ASIDE") return !node.closest("article");
  if (name === "HEADER")
    return !node.closest(CONTENT) && (!node.querySelector("h1") || !!node.querySelector("nav, h1 a"));
  const names = `${node.getAttribute("id") ?? ""} ${node.getAttribute("class") ?? ""}`.split(/\s+/);
  const isNamed = /^(DIV|UL|OL|P|A|TD)$/.test(name) && names.some((word) => NAMES.test(word));
  // Keep an element with the main content or with code. A wrapper of the whole page may have such a name too, and a
  // hidden tab often holds the same code in another language.
  return (
    (isNamed || isHidden(node)) &&
    !node.querySelector(`${CONTENT}, h1, pre`) &&
    nodeText(node).length < wholeLength * 0.8
  );
}

function isHidden(node: DomNode): boolean {
  return node.getAttribute("hidden") !== null || /display: ?none/i.test(node.getAttribute("style") ?? "");
}

/** Removes each list that is mostly "Subscribe", "Share" and the like, with the menus that open from it. */
export function removeToolbars({ body }: ParsedHtml): void {
  const captionOf = (item: DomNode): string =>
    item.childNodes.map((child) => (/^[OU]L$/.test(child.nodeName) ? "" : nodeText(child))).join(" ");
  for (const list of body.querySelectorAll("ul, ol")) {
    const { children } = list;
    if (
      children.filter((item) => isFurnitureItem(captionOf(item), !!item.querySelector("ul, ol"))).length >
      children.length / 2
    )
      list.remove();
  }
}
