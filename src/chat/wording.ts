// What Dove says in more than one place.

import { type Block, bullet, code, heading, note, paragraph } from "../markdown/tree.ts";
import type { Source } from "../sources/source.ts";
import { isPersonal, TERMINAL_WORKSPACE } from "../workspaces/ids.ts";
import { type Command, usageOf } from "./command.ts";
import { LONGEST_QUESTION } from "./incoming.ts";
import { notice, type Reply } from "./reply.ts";

export const NOT_SERVED: Reply = notice("This Dove is not open to your workspace. Ask whoever runs it to allow it.");
export const OUTSIDER: Reply = notice(
  "I only work for members of the workspace that installed me. Ask one of them, or add Dove to your own.",
);
export const QUEUE_FULL: Reply = notice("Too many questions are waiting here right now. Please try again in a minute.");
export const TOO_LONG: Reply = notice(
  `That question is too long: the limit is ${LONGEST_QUESTION.toLocaleString("en")} characters. Shorten it and ask again.`,
);
export const KEY_IN_MESSAGE: Reply = notice(
  "That looks like a key, so I kept none of it. Delete your message, and replace the key if others could see it. To link one, run `/dove link` by itself, which opens a form.",
);
export const BROKEN: Reply = notice(
  "Something went wrong on my side. Please try again; if it keeps happening, tell whoever runs Dove.",
);
export const BARE_MENTION: Reply = notice(
  "Ask me something, such as *when does Compose skip a composable?*, and I answer with sources. `/dove search` finds articles, and `/dove help` lists the rest.",
);

export const WELCOME: Reply = notice(`Thanks for adding Dove. To get started:
1. Mention me in a channel that I am in, with a question, or try \`/dove search coroutines\`.
2. Have a Dove Letter subscription? Connect it with \`/dove link\`.
3. Run \`/dove subscribe\` in a channel for the weekly digest.

\`/dove help\` lists the rest.`);

/** Tells a workspace that reads only the library how to add Dove Letter. */
export function originNote(sources: Source[], workspace: string): Block[] {
  if (sources.some(({ kind }) => kind !== "library")) return [];
  if (isPersonal(workspace)) return [note("From the bundled library.")];
  const who = workspace === TERMINAL_WORKSPACE ? "Connect" : "An admin can connect";
  return [note(`From the bundled library. ${who} Dove Letter with `, code("/dove link"), ".")];
}

export function helpFor(commands: Command[], workspace: string): Reply {
  const list = (access: Command["access"]) =>
    commands.filter((each) => each.access === access).map((each) => bullet(code(usageOf(each)), ` ${each.summary}`));
  const how =
    workspace === TERMINAL_WORKSPACE ? "Type a question" : "Mention me with a question, or message me directly";
  return {
    blocks: [
      paragraph(`${how}, and I answer with sources.`),
      heading("Commands"),
      ...list("all"),
      heading("For admins"),
      ...list("admin"),
    ],
  };
}
