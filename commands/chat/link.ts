import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import { KnowledgeError } from "../../src/knowledge/errors.ts";
import { literal } from "../../src/markdown/parse.ts";
import type { Uses } from "../../src/services.ts";
import { keyIn } from "../../src/workspaces/keys.ts";

const UNCHANGED = "Nothing was changed.";
const LEFT: Record<string, string> = {
  library: "the bundled library",
  operator: "Dove Letter with the operator's key",
  saved: "your saved answers",
};

export const link: Command<Uses<"directory" | "digests" | "log">> = {
  name: "link",
  summary: "Connect a Dove Letter subscription",
  access: "admin",
  opensForm: true,

  // The command has no option, so a key that is typed after it is ignored.
  async run() {
    const hint = "From your Dove Letter account. It is tried first, stored encrypted, and never shown.";
    const fields = [{ label: "Subscription key", hint, secret: true }];
    return { command: "link", form: { title: "Link Dove Letter", submit: "Link", fields } };
  },

  async submit({ place: { workspace } }, typed, { directory, digests, log }) {
    const key = keyIn(typed);
    if (!key)
      return notice(`That is not a valid key: a key is one word. Copy it again, then use \`/dove link\`. ${UNCHANGED}`);
    try {
      await directory.link(workspace, key);
    } catch (error) {
      if (!(error instanceof KnowledgeError)) throw error;
      log.info({ workspace, fault: error.fault, detail: error.detail }, "a key was not linked");
      return notice(
        error.fault === "rejected"
          ? `The knowledge server rejected that key. Check that it is whole and current, then use \`/dove link\` again. ${UNCHANGED}`
          : error.fault === "incompatible"
            ? `${error.message} ${UNCHANGED}`
            : `I couldn't reach the knowledge server to try that key. Please try again in a minute. ${UNCHANGED}`,
      );
    }
    await digests.resume(workspace);
    return notice(
      "Linked. Searches, answers and digests here now include your subscription. `/dove sources` lists all that I read.",
    );
  },
};

export const unlink: Command<Uses<"keys" | "directory" | "digests">> = {
  name: "unlink",
  summary: "Erase this workspace's key",
  access: "admin",
  async run({ place: { workspace } }, _values, { keys, directory, digests }) {
    if (!(await keys.remove(workspace)))
      return notice("This workspace has no key of its own. Add one with `/dove link`.");
    await digests.resume(workspace);
    const names = (await directory.ofWorkspace(workspace)).map(({ name, kind }) => LEFT[kind] ?? literal(name));
    return notice(`Unlinked: the key is erased. I now read ${new Intl.ListFormat("en").format(names)}.`);
  },
};
