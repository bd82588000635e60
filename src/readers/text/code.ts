// Finds source code in text that has lost its fences, and often its indents.

const CODE = [
  /^(\/\/|\/\*|\*\/|#!\/|\$ \w|[})\]]|\.\w+ ?[({]|[│├└]|[βâ]{3}|[βâ—] [βâ]{3})/,
  /[{(]$|[\w)\]"'];$|\{ ?\}$|\) \{|\{.*\}$|(->|=>|&&|\|\||[\w)] =)$/,
  /^@[A-Za-z][\w.:]*(\(.*| (lateinit|va[lr]|fun|private|internal|public|class|[A-Z]\w+ \w+;).*)?$/,
  /^(import|package) [\w.*]+( as \w+)?$|^from [\w.]+ import /,
  /^((public|private|protected|internal|override|open|abstract|data|sealed|suspend|lateinit|const|inline|static|export|async|pub) )*(fun [\w<].*\(|(va[lr]|let|const) \w+ ?(:|=|by )|(class|interface|object|enum) [A-Z_]\w*($| ?[(:<{])|(def|fn|func|function) \w+\()/,
  /^[a-zA-Z_][\w.?]*(\[.*\])? [+-]?= \S|^[a-zA-Z_][\w.?]*(<.*>)?\(.*\),?( \/\/.*)?$/,
  /^<\/?[a-zA-Z][\w.:-]*( [\w:]+=".*|\/?>(.*>)?)$/,
];
const LANGUAGES: [string, RegExp][] = [
  ["xml", /^</],
  ["kotlin", /\b(fun|val|lateinit|object) \w|::class\b|^(plugins|dependencies|android) \{/m],
  ["java", /^(public|package) .*[;{]$/m],
];

function isSentence(line: string): boolean {
  return (
    !/^(\/[/*]|\*|")/.test(line) &&
    /[.:!?]$/.test(line) &&
    /(?:[\p{L}’',]+ ){4}/u.test(line.replace(/".*"|\/\/.*/g, ""))
  );
}

function looksLikeCode(line: string): boolean {
  return !isSentence(line) && !/^([-*•]|\d+\.) /.test(line) && CODE.some((pattern) => pattern.test(line));
}

/** How many more brackets a line opens than it closes. */
function opened(line: string): number {
  const code = line.replace(/"[^"]*"|\/\/.*/g, "");
  return (code.match(/[{([]/g)?.length ?? 0) - (code.match(/[})\]]/g)?.length ?? 0);
}

function trimmed(line = ""): string {
  return line.trim().slice(0, 400);
}

/** Where the code that starts at `start` ends, which is `start` itself if there is none. */
export function endOfCode(lines: string[], start: number): number {
  let [end, depth] = [start, 0];
  for (let at = start; at < lines.length; at++) {
    const line = trimmed(lines[at]);
    if (!line && at > start) continue;
    const continues =
      at > start && !isSentence(line) && (depth > 0 || /^(extends|implements)\b|^\w+,( \/\/.*)?$/.test(line));
    if (!continues && !looksLikeCode(line)) break;
    depth = Math.max(0, depth + opened(line));
    end = at + 1;
  }
  return end;
}

export function fence(lines: string[]): string {
  const code = (lines.some((line) => /^\s+\S/.test(line)) ? lines : indent(lines)).join("\n");
  const language = LANGUAGES.find(([, signs]) => signs.test(code.slice(0, 2000)))?.[0] ?? "";
  return `\`\`\`${language}\n${code}\n\`\`\``;
}

function indent(lines: string[]): string[] {
  let depth = 0;
  return lines.map((line) => {
    const level = depth - Number(/^[})\]]/.test(line)) + Number(line.startsWith("."));
    depth = Math.max(0, depth + Math.sign(opened(trimmed(line))));
    return line && "    ".repeat(Math.min(12, Math.max(0, level))) + line;
  });
}
