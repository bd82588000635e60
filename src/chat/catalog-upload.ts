// A version catalog is too long for a command, so an admin attaches it to a mention with the word `stack`.
import { textOfAttachment } from "../attachments/attachments.ts";
import type { Caller } from "./command.ts";
import type { Asked } from "./incoming.ts";
import { looksLikeQuestion } from "./intent.ts";
import type { FileReference, Platform } from "./platform.ts";
import type { Reply } from "./reply.ts";
import type { Router } from "./router.ts";

const ONLY_STACK = /^\W*(?:dove\s+)?stack\W*$/i;
const NAMES_STACK = /\bstack\b(?![ -]?(?:trace|overflow))/i;

/** The attached catalog, if the message sets the stack. A question such as "What is wrong with my stack?" does not. */
export function catalogIn({ text, files = [], unasked, picked }: Asked): FileReference | undefined {
  if (unasked || picked || !NAMES_STACK.test(text) || looksLikeQuestion(text)) return undefined;
  return files.find(({ name }) => /\.toml\b/i.test(name)) ?? (ONLY_STACK.test(text) ? files[0] : undefined);
}

export function submitCatalog(
  { id, payload: { place, setting, person } }: { id: string; payload: Asked },
  file: FileReference,
  platform: Platform,
  router: Pick<Router, "submitFile">,
): Promise<Reply> {
  const caller: Caller = {
    id,
    place,
    setting,
    person,
    name: "Someone",
    dialect: platform.dialect,
    // The question's job has already refused outsiders.
    profile: async () => ({ admin: await platform.isAdmin(place.workspace, person), outsider: false }),
    whyNotPostable: async () => undefined,
  };
  const read = () => textOfAttachment({ ...file, fetch: () => platform.download(place.workspace, file) });
  return router.submitFile("stack", read, caller);
}
