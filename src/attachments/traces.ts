// Recognises the lines of stack traces and logs.
import { anyOf, inOrder } from "../common/patterns.ts";
import { clip, oneLine } from "../common/text.ts";

/** One frame of a stack trace. A paste may have lost its line breaks, so this also matches inside a line. */
const FRAME = anyOf(
  "g",
  /(?<!\w)at [\w$<>/@-]{1,120}(?:\.[\w$<>/@`-]{1,200}){1,20} ?\([^()\n]{0,300}\)/, // at a.B.c(B.kt:1)
  /(?<!\w)at (?:[^\s()]{1,200} ){0,3}\(?[^\s()]{1,300}:\d+:\d+\)?/, // at run (app.js:1:2)
  /(?<!\w)at \d+ +\S{1,100} +0x[\da-f]+ .*/, // at 3 Shared 0x1a2b kfun:…
  /#\d\d +pc [\da-f]{6,}.*/, // #00 pc 0001a2b3 /system/lib/libc.so
  /File "[^"\n]{1,300}", line \d+.*/, // File "app.py", line 3
  /\.\.\. \d+ (?:more|common frames omitted)/, // ... 12 more
);
const EXCEPTION = inOrder(
  "",
  /(?<![\w.$])(?:(?:[a-z]\w{0,40}\.){1,12}|(?=\w{1,80}: ))/, // a package before the name, or else a colon after it
  /(?<name>[A-Z][\w$]{0,80}(?:Exception|Error|Throwable))\b(?![.(])/,
  /(?::[ \t]*(?<message>.*))?/,
);
const ERROR = anyOf(
  "",
  /^\d\d-\d\d [\d:.]+ +\d+ +\d+ [EF] /, // logcat: 03-04 10:11:12.345 4711 4711 E
  /^\d{4}-\d\d-\d\d [\d:.]+ +\d+-\d+ .{0,120}? [EF] {2}/, // Android Studio's logcat
  /(?:^|\s)[EF]\/[\w.-]{1,60}(?:\( *\d+\))?:/, // E/AndroidRuntime:
  /^e: |\berror(?:\[\w+\])?:/, // a compiler
  /\b(?:ERROR|FATAL|SEVERE|FAILED|FAILURE|ANR in)\b|Fatal signal \d/,
  /^\* What went wrong|^Execution failed for task/, // Gradle
);

export const isFrame = (line: string): boolean => line.slice(0, 1000).search(FRAME) >= 0;
export const isError = (line: string): boolean => ERROR.test(line.slice(0, 500));
export const isException = (line: string): boolean =>
  /Exception|Error|Throwable/.test(line) && EXCEPTION.test(line.slice(0, 1000));

const LONGEST_MESSAGE = 150;

/** Removes times, paths, memory addresses and ids, which differ for everyone who gets this error. */
function withoutParticulars(message: string): string {
  const particulars = anyOf(
    "gi",
    /^[\d\s:.-]{14,}(?:[a-z] )?/, // 03-04 10:11:12.345 4711 4711 E
    /(?:file:\/\/)?(?:[a-z]:)?(?:[/\\][\w.@~-]+){2,}(?::\d+){0,2}:?/, // /src/Main.kt:3:14
    /@[\da-f]{5,}\b|\b0x[\da-f]+\b|\{[^{}]*\}|`{3}|^e: /,
  );
  return clip(oneLine(message.replace(particulars, " ")), LONGEST_MESSAGE).replace(/…$/, "");
}

/** What to search for in a crash or a failed build: the root cause of the main exception, or else the first error. */
export function failureIn(text: string): string | undefined {
  const lines = text.replace(FRAME, "\n").split("\n");
  // A log may hold harmless exceptions before the one that ended the app.
  const rest = lines.slice(
    Math.max(
      0,
      lines.findLastIndex((line) => line.includes("FATAL EXCEPTION")),
    ),
  );
  const [first, ...later] = rest.filter((line) => isException(line) && !line.includes("Suppressed:"));
  const end = later.findIndex((line) => !line.includes("Caused by"));
  const cause = (end < 0 ? later : later.slice(0, end)).at(-1) ?? first;
  const { name, message = "" } = cause?.slice(0, 1000).match(EXCEPTION)?.groups ?? {};
  if (name) return `${name} ${withoutParticulars(message)}`.trim();
  const wentWrong = rest.findIndex((line) => line.startsWith("* What went wrong"));
  const error =
    rest.find((line) => /^e: |\berror:/.test(line)) ?? (wentWrong < 0 ? rest.find(isError) : rest[wentWrong + 1]);
  return withoutParticulars(error?.slice(0, 1000) ?? "") || undefined;
}

/** A person's own words, without the trace or log that they pasted. Undefined if they pasted neither. */
export function wordsAroundPaste(text: string): string | undefined {
  const isPasted = (line: string) => isFrame(line) || isError(line) || isException(line);
  const lines = text.split("\n");
  if (text.search(FRAME) < 0 && (lines.length < 4 || !lines.some(isPasted))) return undefined;
  const [before = ""] = text.split(anyOf("", /```/, FRAME, EXCEPTION), 1);
  const own = before.split("\n").filter((line) => !isPasted(line) && !/^\d\d/.test(line));
  const last = lines.at(-1)?.split("```").at(-1) ?? "";
  return oneLine([...own.slice(0, 5), isPasted(last) || before.includes(last) ? "" : last].join(" "));
}
