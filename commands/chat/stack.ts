import type { Caller, Command } from "../../src/chat/command.ts";
import { notice, type Reply } from "../../src/chat/reply.ts";
import { PlainError } from "../../src/common/errors.ts";
import { plural } from "../../src/common/text.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import { describeStack, type Stack } from "../../src/stack/stack.ts";
import { readTypedStack } from "../../src/stack/typed-list.ts";
import { readVersionCatalog } from "../../src/stack/version-catalog.ts";

type StackNeeds = Uses<"channels">;

const MOST_LIBRARIES = 500;
const HOW_TO_SET =
  "To set it, type `/dove stack room 2.8.3, coil, okhttp`, or mention me with the word `stack` and attach `libs.versions.toml`.";
const WHAT_IT_DOES = "Digests here lead with news of them, and answers know their versions.";

const libraries = (stack: Stack): string => plural(stack.length, "library", "libraries");

function listed(before: string, stack: Stack, after: string): Reply {
  return { blocks: [...parseMarkdown(before), paragraph(describeStack(stack)), ...parseMarkdown(after)] };
}

/** Stores what `read` returns. If it refuses the input, the reply says why. */
async function replace({ place }: Caller, { channels }: StackNeeds, read: () => [Stack, string?]): Promise<Reply> {
  try {
    const [stack, origin = ""] = read();
    if (!stack.length) throw new PlainError(`That names no library. ${HOW_TO_SET}`);
    if (stack.length > MOST_LIBRARIES) {
      throw new PlainError(`That is ${libraries(stack)}, and a stack holds at most ${MOST_LIBRARIES}.`);
    }
    await channels.set(place, { stack });
    return listed(`${origin} This channel's stack now has ${libraries(stack)}:`.trim(), stack, WHAT_IT_DOES);
  } catch (error) {
    if (error instanceof PlainError) return notice(`${error.message} Nothing was changed.`);
    throw error;
  }
}

function fromCatalog(text: string): [Stack, string] {
  const { stack, artifacts, ownPlugins } = readVersionCatalog(text);
  const leftOut = ownPlugins ? `, and left out ${plural(ownPlugins, "plugin")} with no version` : "";
  return [stack, `I read ${plural(artifacts, "entry", "entries")} of the catalog${leftOut}.`];
}

export const stack: Command<StackNeeds> = {
  name: "stack",
  summary: "Show or set the libraries that this channel's team uses",
  access: "admin",
  options: [{ name: "libraries", description: "Such as `room 2.8.3, coil, okhttp`, or `none`" }],
  example: "room 2.8.3, coil, okhttp",

  async run(caller, { libraries: typed = "" }, services) {
    if (/^\W*(?:none|clear)\W*$/i.test(typed)) {
      await services.channels.set(caller.place, { stack: null });
      return notice("This channel has no stack now.");
    }
    const isCatalog = /^\s*\[(?:versions|libraries|plugins)\]/m.test(typed);
    if (typed.trim())
      return replace(caller, services, () => (isCatalog ? fromCatalog(typed) : [readTypedStack(typed)]));
    const current = (await services.channels.get(caller.place)).stack;
    if (!current?.length) return notice(`This channel has no stack. ${HOW_TO_SET}`);
    const how = `${HOW_TO_SET} \`/dove stack none\` clears it.`;
    return listed(`This channel's stack has ${libraries(current)}:`, current, how);
  },

  /** Takes the text of a version catalog. */
  submit: (caller, text, services) => replace(caller, services, () => fromCatalog(text)),
};
