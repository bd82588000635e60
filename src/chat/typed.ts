import { closest, distance } from "fastest-levenshtein";
import { clip } from "../common/text.ts";
import { literal } from "../markdown/parse.ts";
import type { Command, Values } from "./command.ts";
import { notice, type Reply } from "./reply.ts";

export interface Invocation {
  name: string;
  values: Values;
}

/** Parses the free text after `/dove`. It first undoes smart quotes and the invisible characters that phones add. */
export function readTyped(line: string, commands: Command[]): Invocation {
  const text = line
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/[^\S\n]/g, " ")
    .replace(/[“”„«»]/g, '"')
    .replace(/[‘’]/g, "'")
    .trim();
  const [word = ""] = text.split(/\s/, 1);
  const name = word.toLowerCase().replace(/^[-*_`]+|[*_`:,.]+$/g, "") || "help";
  const rest = text.slice(word.length).trim();
  const command = commands.find((each) => each.name === name);
  const [first] = command?.options ?? [];
  // `/dove search help` searches for "help". `/dove forget help` must show the help, and erase nothing.
  const asksForHelp = /^(?:--?h(?:elp)?|—help|\?)$/i.test(rest) || (/^help$/i.test(rest) && !command?.isQuestion);
  if (command && asksForHelp) return { name: "help", values: { command: name } };
  const unquoted = rest.replace(/^(["'])([^"]*)\1$/, "$2").trim();
  return { name, values: command?.read?.(rest) ?? (first && unquoted ? { [first.name]: unquoted } : {}) };
}

/** A whole command line that works. With `named`, each option is written as Discord shows it. */
export function exampleOf(command: Command, named = false): string {
  const line = `${command.name} ${command.example ?? ""}`.trim();
  if (!named) return `/dove ${line}`;
  const options = Object.entries(readTyped(line, [command]).values).map(([name, value]) => `${name}:${value}`);
  return ["/dove", command.name, ...options].join(" ");
}

export function unknownCommand(name: string, commands: Command[]): Reply {
  const names = commands.map((each) => each.name);
  const typed = name.slice(0, 40);
  const nearest = names.find((each) => typed.length > 2 && each.startsWith(typed)) ?? closest(typed, names);
  const isNear = nearest.startsWith(typed) || distance(typed, nearest) <= Math.max(2, nearest.length / 3);
  // A word longer than any command's name may be a pasted key, so the reply does not repeat it.
  const shown = name.length > 15 ? "such command" : `command called "${literal(clip(name, 15))}"`;
  const advice = isNear ? `Did you mean \`/dove ${nearest}\`?` : "To ask a question, start with `/dove ask`.";
  return notice(`There is no ${shown}. ${advice} \`/dove help\` lists them all.`);
}
