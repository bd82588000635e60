import type { ServerResponse } from "node:http";
import { escapeUTF8 as escapeHtml } from "entities/escape";

export interface Link {
  label: string;
  url: string;
}

/** Its text is plain text, except for `code` between backticks. */
export interface Page {
  title: string;
  lead: string;
  steps?: string[];
  links?: Link[];
}

const STYLE = `
:root { color-scheme: light dark; --accent: #3b5bdb; }
body { font: 17px/1.55 system-ui, sans-serif; margin: 0; }
main { max-width: 36rem; margin: 12vh auto 3rem; padding: 0 1.25rem; }
h1 { font-size: 2rem; line-height: 1.2; margin: 0 0 0.75rem; }
ol { padding-left: 1.4rem; } li { margin: 0.5rem 0; }
code { background: #8882; border-radius: 4px; padding: 0.1em 0.35em; font-size: 0.9em; white-space: nowrap; }
nav { display: flex; flex-wrap: wrap; gap: 0.75rem; margin: 1.75rem 0; }
nav a { flex: 1 1 12rem; background: var(--accent); color: #fff; border-radius: 8px; padding: 0.7rem 1.2rem;
  font-weight: 600; text-align: center; text-decoration: none; }
nav a:hover { filter: brightness(1.1); }
footer { margin-top: 2.5rem; font-size: 0.85rem; opacity: 0.7; }`;

const inline = (text: string): string => escapeHtml(text).replace(/`([^`]+)`/g, "<code>$1</code>");

export function sendPage(response: ServerResponse, status: number, { title, lead, steps, links }: Page): void {
  const buttons = links?.map(({ label, url }) => `<a href="${escapeHtml(url)}">${escapeHtml(label)}</a>`).join("");
  response.writeHead(status, {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
    // The address that Slack redirects to holds an OAuth code, which must not leak.
    "referrer-policy": "no-referrer",
  });
  response.end(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<main>
<h1>${escapeHtml(title)}</h1>
<p>${inline(lead)}</p>
${steps ? `<ol>${steps.map((step) => `<li>${inline(step)}</li>`).join("")}</ol>` : ""}
${buttons ? `<nav>${buttons}</nav>` : ""}
<footer>Dove is open source, and is not affiliated with Dove Letter.</footer>
</main>
</html>
`);
}
