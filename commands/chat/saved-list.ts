// `/dove browse saved`: the workspace's saved answers, a page at a time.
import { randomUUID } from "node:crypto";
import type { Caller, Result } from "../../src/chat/command.ts";
import { type Button, notice, partsOf, type Reply } from "../../src/chat/reply.ts";
import { adminOf } from "../../src/chat/wording.ts";
import { clip, hashOf, oneLine } from "../../src/common/text.ts";
import { dayOf } from "../../src/common/time.ts";
import { type Block, heading, note, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import { NAMES } from "../../src/sources/source.ts";
import type { SavedAnswer } from "../../src/store/saved-answers.ts";

export type SavedListNeeds = Uses<"savedAnswers" | "conversations">;

interface ListView {
  /** The id of the stored look-up that holds the filter, which is too long for a button. Empty without a filter. */
  lookup: string;
  filter: string;
  page: number;
}

const PER_PAGE = 5;

function lineOf({ question, answer, url, createdAt }: SavedAnswer, number: number): Block {
  const title = { text: clip(oneLine(question), 150), url: url ?? undefined, bold: true };
  return { ...paragraph(title, ` · ${dayOf(createdAt)}\n${clip(oneLine(answer), 200)}`), marker: number };
}

async function listOf(caller: Caller, view: ListView, { savedAnswers }: SavedListNeeds): Promise<Reply> {
  const { lookup, filter } = view;
  const words = filter.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const found = (await savedAnswers.list(caller.place.workspace)).filter(({ question, answer }) => {
    const text = words.length ? `${question} ${answer}`.toLowerCase() : "";
    return words.every((word) => text.includes(word));
  });
  if (!found.length) {
    return notice(
      words.length
        ? "No saved answer has all of those words. `/dove browse saved` lists them all."
        : "There are no saved answers. An admin can choose **Save as answer** in a message's menu.",
    );
  }
  const lastPage = Math.ceil(found.length / PER_PAGE) - 1;
  const page = Math.min(view.page, lastPage);
  const start = page * PER_PAGE;
  const shown = found.slice(start, start + PER_PAGE);
  const action = (to: number, ...more: string[]) => ["browse", NAMES.saved, lookup, String(to), ...more];
  const removals = shown.map(({ id }, index) => ({
    label: `Remove ${start + index + 1}`,
    action: action(page, id),
    confirm: "Remove this saved answer for the whole workspace?",
  }));
  const buttons: Button[] = [
    ...((await caller.profile()).admin ? removals : []),
    ...(page > 0 ? [{ label: "Back", action: action(page - 1) }] : []),
    ...(page < lastPage ? [{ label: "More", action: action(page + 1) }] : []),
  ];
  const blocks = [
    heading("Saved answers", filter && `: ${clip(filter, 100)}`),
    ...shown.map((answer, index) => lineOf(answer, start + index + 1)),
    note(`${start + 1} to ${start + shown.length} of ${found.length.toLocaleString("en")}`),
  ];
  return { blocks, buttons };
}

export async function listSaved(caller: Caller, filter: string, services: SavedListNeeds): Promise<Reply> {
  const { place, person } = caller;
  const lookup = filter && hashOf(randomUUID());
  if (lookup) {
    const stored = { id: lookup, workspace: place.workspace, person, command: NAMES.saved, values: { filter } };
    await services.conversations.addLookup(stored);
  }
  return listOf(caller, { lookup, filter, page: 0 }, services);
}

/** Handles the More, Back and Remove buttons. */
export async function pressSaved(
  caller: Caller,
  [lookup = "", page, toRemove]: string[],
  services: SavedListNeeds,
): Promise<Result> {
  const { workspace } = caller.place;
  const filter = lookup && (await services.conversations.lookup(lookup, workspace, caller.person))?.values.filter;
  if (filter === undefined) return notice("This list has expired. Run the command again.");
  const done: Block[] = [];
  if (toRemove) {
    // `/dove browse` is open to everyone, so the router has not checked that the caller is an admin.
    if (!(await caller.profile(true)).admin) return notice(`Only ${adminOf(workspace)} can remove a saved answer.`);
    const wasThere = await services.savedAnswers.remove(workspace, toRemove);
    done.push(paragraph(wasThere ? "Removed." : "That one was removed already."));
  }
  const { blocks, buttons } = await listOf(caller, { lookup, filter, page: Math.max(0, Number(page) || 0) }, services);
  return { parts: partsOf({ blocks: [...done, ...blocks], buttons }, caller.dialect), replacesPressed: true };
}
