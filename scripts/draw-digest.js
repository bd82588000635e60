// Draws docs/digest.svg from the digest that the built Dove posts in the terminal chat, on its samples.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const COMMANDS = ["/dove stack room 2.7.2, coroutines, ksp", "/dove subscribe"];
const [WIDTH, MARGIN, LINE_HEIGHT, COLUMNS] = [860, 24, 21, 104];

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The lines between the replies to the two commands. */
function digestLines() {
  const cwd = mkdtempSync(join(tmpdir(), "dove-picture-"));
  try {
    const options = { cwd, env: { DOVE_DATA_DIR: cwd }, input: `${COMMANDS.join("\n")}\n`, encoding: "utf8" };
    const output = execFileSync(process.execPath, [inProject("dist/commands/dove.js"), "chat"], options);
    const [digest] = output.match(/^Sample issue.*(?=^This channel gets the digest)/ms) ?? [];
    if (!digest) throw new Error(`Dove posted no digest:\n${output}`);
    return digest.trim().split("\n");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** A line's words, each with its style. The terminal prints a link's address after its title, where chat hides it. */
function wordsOf(line) {
  const styled = (text, style) => (text?.match(/\s*\S+/g) ?? []).map((word) => ({ word, style }));
  const [, title, address, remark, summary] = line.match(/^• (.+?)( <\S+>)?( · .+?)?( — .+)?$/) ?? [];
  if (!title) return styled(line, "heading");
  return [...styled(title, address ? "link" : "heading"), ...styled(remark, "remark"), ...styled(summary, "plain")];
}

function wrapped(words) {
  const rows = [[]];
  for (const each of words) {
    const used = rows.at(-1).reduce((sum, { word }) => sum + word.length, 0);
    if (used + each.word.length > COLUMNS) rows.push([{ ...each, word: each.word.trim() }]);
    else rows.at(-1).push(each);
  }
  return rows;
}

const drawn = [];
let y = MARGIN + 12;
function write(x, words) {
  const runs = [];
  for (const { word, style } of words) {
    if (runs.at(-1)?.style === style) runs.at(-1).text += word;
    else runs.push({ text: word, style });
  }
  const joined = runs.map(({ text, style }) => `<tspan class="${style}">${escaped(text)}</tspan>`).join("");
  drawn.push(`<text x="${x}" y="${y}" xml:space="preserve">${joined}</text>`);
}

for (const command of COMMANDS) {
  write(MARGIN, [{ word: command, style: "typed" }]);
  y += LINE_HEIGHT;
}
for (const line of ["", ...digestLines()]) {
  const isItem = line.startsWith("•");
  if (isItem) write(MARGIN, [{ word: "•", style: "plain" }]);
  if (!line) y += LINE_HEIGHT / 2;
  for (const row of line ? wrapped(wordsOf(line)) : []) {
    write(MARGIN + (isItem ? 16 : 0), row);
    y += LINE_HEIGHT;
  }
}

const height = Math.round(y + MARGIN - 14);
writeFileSync(
  inProject("docs/digest.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img">
<title>A digest that starts with the news about a team's own libraries</title>
<style>
text { font: 14px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #c9cfdb; white-space: pre; }
.heading { font-weight: bold; fill: #fff; } .link { fill: #8ab4f8; } .remark { fill: #f0c674; }
.typed { font-family: ui-monospace, Menlo, Consolas, monospace; fill: #8891a0; }
</style>
<rect width="${WIDTH}" height="${height}" rx="8" fill="#1b1f27"/>
${drawn.join("\n")}
</svg>
`,
);
