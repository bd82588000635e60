// What Dove says in more than one place.

import { type Block, bullet, code, heading, note, paragraph } from "../markdown/tree.ts";
import type { Source } from "../sources/source.ts";
import { isPersonal, platformOf, TERMINAL_WORKSPACE } from "../workspaces/ids.ts";
import { type Command, usageOf } from "./command.ts";
import { type Asked, LONGEST_QUESTION } from "./incoming.ts";
import { notice, type Reply } from "./reply.ts";

export const NOT_SERVED: Reply = notice("This Dove is not open to your workspace. Ask whoever runs it to allow it.");
export const OUTSIDER: Reply = notice(
  "I only work for members of the workspace that installed me. Ask one of them, or add Dove to your own.",
);
export const QUEUE_FULL: Reply = notice("Too many questions are waiting here right now. Please try again in a minute.");
export const TOO_LONG: Reply = notice(
  `That question is too long: the limit is ${LONGEST_QUESTION.toLocaleString("en")} characters. Shorten it, or attach it as a file.`,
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

export const CANNOT_SEE: Reply = notice(
  "I can't see the message that you mean. Open its menu and choose **Ask Dove**, or paste its text here with a mention.",
);
const ROLE_MENTION = notice("You picked my role, so I can't see what you wrote. Mention me from the list of members.");

export const WHY_DROPPED: Record<NonNullable<Asked["dropped"]>, Reply> = {
  "too long": TOO_LONG,
  "a key": KEY_IN_MESSAGE,
  unreadable: ROLE_MENTION,
  "role mention": ROLE_MENTION,
  "hidden forward": CANNOT_SEE,
  "silent reply": notice(
    "I can't see a reply whose ping is off. Press **Follow up** under my answer, or send it again with a mention.",
  ),
};

export const adminOf = (workspace: string): string =>
  platformOf(workspace) === "discord" ? "an admin with Manage Server" : "a workspace admin";

/** Discord's commands take named options, and not free text. */
export const namesOptions = (workspace: string): boolean => platformOf(workspace) === "discord";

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

const MORE_WAYS =
  "You can attach logs, screenshots and PDFs. A message's menu has Ask Dove and, for admins, Save as answer.";

export function helpFor(commands: Command[], workspace: string): Reply {
  const list = (access: Command["access"]) =>
    commands
      .filter((each) => each.access === access)
      .map((each) => bullet(code(usageOf(each, namesOptions(workspace))), ` ${each.summary}`));
  const how =
    workspace === TERMINAL_WORKSPACE ? "Type a question" : "Mention me with a question, or message me directly";
  return {
    blocks: [
      paragraph(`${how}, and I answer with sources.`),
      ...(workspace === TERMINAL_WORKSPACE ? [] : [paragraph(MORE_WAYS)]),
      heading("Commands"),
      ...list("all"),
      heading("For admins"),
      ...list("admin"),
    ],
  };
}
