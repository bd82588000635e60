// The small part of the DOM that the readers use. The project is compiled without the browser's types.
import { parseHTML } from "linkedom";
import { oneLine } from "../../common/text.ts";
import type { DomElement } from "./to-markdown.ts";

export interface DomNode extends DomElement {
  innerHTML: string;
  childNodes: DomNode[];
  children: DomNode[];
  parentNode: DomNode | null;
  ownerDocument: { createElement(name: string): DomNode };
  closest(selector: string): DomNode | null;
  getAttributeNames(): string[];
  setAttribute(name: string, value: string): void;
  removeAttribute(name: string): void;
  insertAdjacentHTML(place: "afterbegin", html: string): void;
  querySelector(selector: string): DomNode | null;
  querySelectorAll(selector: string): DomNode[];
  remove(): void;
  replaceWith(node: DomNode): void;
}

export interface ParsedHtml {
  document: ReturnType<typeof parseHTML>["document"];
  /** Holds the whole page, its head included. */
  body: DomNode;
  nodes: DomNode[];
}

export function parse(html: string): ParsedHtml {
  // linkedom adds no missing <html> or <body>, so every page gets the same frame.
  // Some sites wrap the whole page in a form, which Readability would drop.
  const inside = html.replace(/<\/?(?:html|head|body|form)(?:\s[^<>]*)?>|<[!?](?:doctype|xml)[^<>]*>/gi, "");
  const { document } = parseHTML(`<html><head></head><body>${inside}</body></html>`);
  const body: DomNode = document.body;
  const nodes = body.querySelectorAll("*");
  for (const node of nodes) lowerAttributes(node);
  return { document, body, nodes };
}

/** linkedom treats `HREF` and `href` as different attributes. */
function lowerAttributes(node: DomNode): void {
  for (const name of node.getAttributeNames()) {
    if (name !== name.toLowerCase()) node.setAttribute(name.toLowerCase(), node.getAttribute(name) ?? "");
  }
}

export function nodeText(node: DomNode | null | undefined): string {
  return oneLine(node?.textContent ?? "");
}
