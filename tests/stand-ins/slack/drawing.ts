import type { Content } from "../chat/chat.ts";
import {
  content,
  joined,
  liveLinks,
  mapOutsideCode,
  outsideCode,
  plain,
  withoutBackslashes,
  withoutEntities,
  withoutInvisibles,
} from "../chat/markup.ts";
import type { Block, ButtonElement, TextObject } from "./blocks.ts";

const EXPLICIT_PING = /<[!@](channel|here|everyone|subteam\^\w+|[UW][A-Z0-9]+)(?:\|[^>]*)?>/g;
const BARE_PING = /(?<!\w)@(channel|here|everyone)\b/g;

const pingsIn = (markup: string, pattern: RegExp): string[] =>
  Array.from(markup.matchAll(pattern), ([, who]) => `@${who}`);

/** In mrkdwn, `<!channel>` works even inside code, and a bare `@channel` wherever Slack parses names. */
export function drawMrkdwn(markup: string, parsesNames: boolean): Content {
  const pings = [...pingsIn(markup, EXPLICIT_PING), ...(parsesNames ? pingsIn(outsideCode(markup), BARE_PING) : [])];
  return content({ markup, text: withoutInvisibles(withoutEntities(markup)), links: liveLinks(markup), pings });
}

/** Slack does not say what pings in Markdown, so both forms count. */
export function drawMarkdown(markup: string): Content {
  const text = withoutInvisibles(mapOutsideCode(markup, (prose) => withoutEntities(withoutBackslashes(prose))));
  const pings = [EXPLICIT_PING, BARE_PING].flatMap((pattern) => pingsIn(outsideCode(markup), pattern));
  return content({ markup, text, links: liveLinks(markup), pings });
}

const drawText = (text: TextObject): Content =>
  text.type === "mrkdwn" ? drawMrkdwn(text.text, !text.verbatim) : plain(text.text);

function drawButton({ text, action_id, value, url }: ButtonElement, block: string): Content {
  return content({ buttons: [{ label: text.text, id: action_id, value, url, block }], links: url ? [url] : [] });
}

interface RichText {
  type: string;
  elements?: RichText[];
  text?: string;
  url?: string;
  range?: string;
  user_id?: string;
  usergroup_id?: string;
}

function drawRichText(node: RichText): Content {
  const pinged = node.range ?? node.user_id ?? node.usergroup_id;
  if (pinged) return { ...plain(`@${pinged}`), pings: [`@${pinged}`] };
  if (!node.elements) return { ...plain(node.text ?? node.url), links: node.url ? [node.url] : [] };
  const parts = node.elements.map(drawRichText);
  const isRun = node.elements.every((child) => !child.elements);
  const text = parts.map((part) => part.text).join(isRun ? "" : "\n");
  return { ...joined(parts), text, markup: text };
}

function drawBlock(block: Block, index: number): Content[] {
  const id = block.block_id ?? `block${index}`;
  switch (block.type) {
    case "section": {
      const texts = [block.text ?? [], block.fields ?? []].flat().map(drawText);
      return block.accessory ? [...texts, drawButton(block.accessory, id)] : texts;
    }
    case "header":
      return [drawText(block.text)];
    case "context":
      return block.elements.map(drawText);
    case "actions":
      return block.elements.map((element) => drawButton(element, id));
    case "context_actions":
      return block.elements.flatMap(({ action_id, positive_button, negative_button }) =>
        [positive_button, negative_button].map(({ text, value }) =>
          content({ buttons: [{ label: text.text, id: action_id, value, block: id, isFeedback: true }] }),
        ),
      );
    case "markdown":
      return [drawMarkdown(block.text)];
    case "rich_text":
      return [drawRichText(block)];
    case "input":
      return [plain(block.label.text), plain(block.hint?.text)];
    case "divider":
      return [];
  }
}

export const drawBlocks = (blocks: Block[]): Content => joined(blocks.flatMap(drawBlock));
