import { stripVTControlCharacters } from "node:util";

const widthOf = (text: string): number => stripVTControlCharacters(text).length;

/** Breaks prose between words. More text never moves an earlier break, so it works for a streamed answer too. */
export function wrap(text: string, columns: number): string {
  return text.replace(/^.+$/gm, (line) => {
    // A code block is left as it is, so that it can be copied.
    if (line.startsWith("    ")) return line;
    const [lead = ""] = line.match(/^ *(?:[•│] |\d+\. )?/) ?? [];
    const [first = "", ...words] = line.slice(lead.length).split(" ");
    const lines = [lead + first];
    for (const word of words) {
      const longer = `${lines.at(-1)} ${word}`;
      if (widthOf(longer) <= columns) lines[lines.length - 1] = longer;
      else lines.push(lead.replace(/[^│]/g, " ") + word);
    }
    return lines.join("\n");
  });
}
