import { keyOf, MOST_WORDS_IN_A_NAME } from "./spelling.ts";
import type { Stack } from "./stack.ts";

const MOST_TOLD = 20;

/** The key of every run of words. Names in code count too, so `RoomDatabase` has `room`. */
function keysIn(text: string): Set<string> {
  const words = text.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{N}+/gu) ?? [];
  const keys = new Set<string>();
  for (let start = 0; start < words.length; start++) {
    for (let length = 1; length <= MOST_WORDS_IN_A_NAME; length++) {
      keys.add(keyOf(words.slice(start, start + length).join("")));
    }
  }
  return keys;
}

/**
 * The libraries with a known version that the texts name, then those whose name starts with a word of the texts:
 * "compose" brings Compose UI. A wrong guess only costs the model a few words, so letter case does not matter here.
 */
export function librariesAskedAbout(texts: string[], stack: Stack): Stack {
  const keys = keysIn(texts.join("\n"));
  const versioned = stack.filter(({ version }) => version);
  const named = versioned.filter(({ name }) => keys.has(keyOf(name.replace(/^AndroidX /, ""))));
  const related = versioned.filter(({ name }) => keys.has(keyOf(name.replace(/^Android.*| .*/, ""))));
  return [...new Set([...named, ...related])].slice(0, MOST_TOLD);
}
