import { expect, test } from "vitest";
import { read, sources } from "./sources.ts";

const edges = sources.flatMap(({ path, imports }) => imports.map((each) => ({ path, ...each })));
const folderOf = (path: string) => path.match(/^src\/(\w+)\//)?.[1];
const named = (some: typeof edges) => some.map(({ path, target }) => `${path} → ${target}`);

/** A folder imports only from those after it. */
const LAYERS = [
  "platforms",
  "digests",
  "chat",
  "answers",
  "attachments",
  "sources",
  "retrieval",
  "workspaces",
  "knowledge",
  "jobs",
  "store",
  "library",
  "readers",
  "http",
  "stack",
  "markdown",
  "words",
  "common",
];

test("imports run one way", () => {
  expect(new Set(sources.flatMap(({ path }) => folderOf(path) ?? []))).toEqual(new Set(LAYERS));
  const upward = edges.filter(({ path, target }) => {
    const [from, to] = [folderOf(path), folderOf(target)];
    return from && to
      ? LAYERS.indexOf(to) < LAYERS.indexOf(from)
      : path.startsWith("src/") && target.startsWith("commands/");
  });
  expect(named(upward)).toEqual([]);
});

test("no file imports itself through others, not even for a type", () => {
  const remaining = new Set(sources.map(({ path }) => path));
  const importsAny = (path) => edges.some((edge) => edge.path === path && remaining.has(edge.target));
  for (let before = 0; before !== remaining.size; ) {
    before = remaining.size;
    for (const path of remaining) if (!importsAny(path)) remaining.delete(path);
  }
  expect([...remaining]).toEqual([]);
});

/** The declarations whose name another one has too. */
function namesakes(declaration, files) {
  const declared = files.flatMap(({ path, text }) =>
    [...text.matchAll(declaration)].map(([, name]) => ({ name, path })),
  );
  const twice = declared.filter(({ name }) => declared.filter((other) => other.name === name).length > 1);
  return twice.map(({ name, path }) => `${name} in ${path}`).sort();
}

test("no type's name is declared twice", () => {
  expect(namesakes(/^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm, sources)).toEqual([]);
});

// Slack and Discord use the same name for the same job, and a command's function has the command's name.
test.each(["slack", "discord"])("no function's name is exported twice, apart from %s's own", (platform) => {
  const files = sources.filter(({ path }) => path.startsWith("src/") && !path.startsWith(`src/platforms/${platform}/`));
  expect(namesakes(/^export (?:async )?(?:function\*? |const (?=\w+ = (?:async )?\())(\w+)/gm, files)).toEqual([]);
});

test("the library knows nothing of the bot, and the bot reaches it only through MCP", () => {
  const across = edges.filter(({ path, target }) => {
    const [from, to] = [folderOf(path), folderOf(target)];
    return (
      from &&
      to &&
      from !== to &&
      (to === "library" || (from === "library" && !["readers", "http", "markdown", "words", "common"].includes(to)))
    );
  });
  expect(named(across)).toEqual([]);
});

test.each([
  [/^@slack\//, /^src\/platforms\/slack\//],
  [/^discord\.js/, /^src\/platforms\/discord\//],
  [/^@anthropic-ai\//, /^src\/answers\//],
  [/^drizzle-orm/, /^src\/(store|library)\//],
  [/^graphile-worker/, /^src\/jobs\//],
])("%s is used only in %s", (sdk, home) => {
  const users = edges.filter(({ target }) => sdk.test(target));
  expect(users).not.toEqual([]);
  expect(named(users.filter(({ path }) => !home.test(path)))).toEqual([]);
});

test("only config.ts reads the environment", () => {
  expect(sources.filter(({ text }) => text.includes("process.env")).map(({ path }) => path)).toEqual(["src/config.ts"]);
});

test("`dove search` loads no SDK", () => {
  const loaded = new Set(["commands/dove.ts", "commands/cli/bot/search.ts"]);
  for (const path of loaded) {
    for (const edge of edges) if (edge.path === path && !edge.typeOnly && !edge.lazy) loaded.add(edge.target);
  }
  expect([...loaded].filter((name) => /slack|discord|anthropic|modelcontextprotocol|drizzle|pino/.test(name))).toEqual(
    [],
  );
});

test("every dependency is used, and every package used is a dependency", () => {
  const code = sources.map(({ text }) => text).join("\n");
  const declared = Object.keys(JSON.parse(read("package.json")).dependencies);
  const packages = edges.filter(({ target }) => !/^(node:|src\/|commands\/)/.test(target));
  expect(declared.filter((name) => !code.includes(`"${name}"`) && !code.includes(`"${name}/`))).toEqual([]);
  expect(named(packages.filter(({ target }) => !declared.some((name) => `${target}/`.startsWith(`${name}/`))))).toEqual(
    [],
  );
});
