import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { document, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { inOwnWorld } from "./own-world.ts";
import { SERVER_URL, scratchDatabase } from "./postgres.ts";
import { DOVE } from "./process.ts";
import { link, run } from "./steps.ts";

const PAID = document("tips", "Compose for subscribers");

async function failure(world, args, env = {}, code = 1) {
  const process = world.launch(args, { env });
  expect(await process.exited).toBe(code);
  expect(process.stderr).not.toMatch(/\n\s+at /);
  return process.stdout + process.stderr;
}

async function linkAndStop(world, whileRunning = async () => {}) {
  await world.start();
  await link(world.slack, world.slack.home, world.knowledge.addAccount({ documents: [PAID] }).key);
  await whileRunning();
  await world.stop();
}

inOwnWorld(
  "doctor describes the knowledge server, and shows neither keys nor content",
  { slack: "socket", discord: true },
  async (world) => {
    const report = await world.dove(["doctor"]);
    expect(report).toMatch(/search_knowledge_base: text → query, limit → limit.*A search gave.*A digest can be read/s);
    const { DOVE_MCP_KEY, SLACK_BOT_TOKEN, DISCORD_TOKEN } = world.env;
    for (const hidden of [DOVE_MCP_KEY, SLACK_BOT_TOKEN, DISCORD_TOKEN, SKIPPING.title, SKIPPING.url])
      expect(report).not.toContain(hidden);
  },
);

inOwnWorld("doctor names every setting at fault in one run", { slack: "socket", discord: true }, async (world) => {
  world.slack.installationOf().scopes.delete("reactions:write");
  world.discord.state.contentAllowed = false;
  const report = await failure(world, ["doctor"], { DOVE_MODEL: "no-such-model", DOVE_MCP_KEY: "lapsed" });
  expect(report.match(/^FAIL .*/gm)).toEqual(
    [/SLACK_BOT_TOKEN lacks the scopes reactions:write/, /DISCORD_MESSAGE_CONTENT/, /DOVE_MODEL/, /DOVE_MCP_KEY/].map(
      (cause) => expect.stringMatching(cause),
    ),
  );
});

inOwnWorld("setup prints only the manifest, or only the link, on standard output", { discord: true }, async (world) => {
  const slack = world.launch(["setup", "slack", "--url", "https://dove.example/"]);
  await slack.exited;
  const filledIn = new URL(slack.stderr.match(/https:\/\/api\.slack\.com\S+/)[0]).searchParams.get("manifest_json");
  expect(JSON.parse(filledIn)).toEqual(JSON.parse(slack.stdout));
  expect(JSON.parse(slack.stdout).settings.interactivity.request_url).toBe("https://dove.example/slack/events");
  expect(await world.dove(["setup", "discord"])).toMatch(
    /^https:\/\/discord\.com\/oauth2\/authorize\?client_id=\d+&\S+permissions=309237730304\n$/,
  );
});

inOwnWorld(
  "a rejected Anthropic key is named, and spends no budget",
  { env: { ANTHROPIC_API_KEY: "lapsed" } },
  async (world) => {
    const said = await world.dove(["chat"], { input: "when does Compose skip?\ndove budget\n/more\n" });
    expect(said).toMatch(/dove doctor.*Budget: 0 of 200.*no such button/s);
    expect(world.logs).not.toContain('"level"');
  },
);

inOwnWorld("doctor points out a misspelt setting", {}, async (world) => {
  world.write(".env", "DISCORD_BOT_TOKEN=a-token\n");
  expect(await world.dove(["doctor"])).toContain(
    "sets DISCORD_BOT_TOKEN, which Dove does not read. Did you mean DISCORD_TOKEN?",
  );
});

inOwnWorld("wrong usage exits 2, and every level answers --version", {}, async (world) => {
  expect(await failure(world, ["search", "x", "--limit", "0"], {}, 2)).toContain("1 or more");
  expect(await failure(world, ["serch"], {}, 2)).toContain("Did you mean search?");
  expect(await world.dove(["library", "key", "--version"])).toMatch(/^\d+\.\d+\.\d+\n$/);
});

inOwnWorld("a backup taken while Dove runs restores its link and its library", { slack: "http" }, async (world) => {
  const copy = join(world.folder, "copy");
  await world.dove(["library", "add", world.write("notes/oncall.md", "# The on-call rota\n\nHand over on Fridays.")]);
  await linkAndStop(world, () => world.dove(["backup", copy]));
  Object.assign(world.env, { DOVE_DATA_DIR: copy, DOVE_MCP_KEY: undefined });
  // The executable as it ships, and not the bundle that the other tests start.
  await world.start({ script: DOVE });
  expect((await run(world.slack, "search compose", {})).text()).toContain(PAID.title);
  expect(await world.dove(["search", "rota"])).toContain("The on-call rota");
});

describe.skipIf(!SERVER_URL)("on PostgreSQL", () => {
  inOwnWorld(
    "migrate-to-postgres asks for the right secret, and leaves the source as it was",
    { slack: "http" },
    async (world) => {
      const { env, drop } = await scratchDatabase();
      try {
        await linkAndStop(world, async () =>
          expect(await failure(world, ["migrate-to-postgres"], env)).toContain("Another Dove is running"),
        );
        const before = readFileSync(join(world.dataFolder, "dove.db"));
        expect(await failure(world, ["migrate-to-postgres"], env)).toMatch(/DOVE_SECRET.*contents of .*secret/);
        Object.assign(world.env, env, { DOVE_SECRET: readFileSync(join(world.dataFolder, "secret"), "utf8") });
        expect(await world.dove(["migrate-to-postgres"])).toMatch(/^workspaces +1$/m);
        expect(readFileSync(join(world.dataFolder, "dove.db")).equals(before)).toBe(true);
        await world.start({ env: { DOVE_DATA_DIR: "elsewhere" } });
        expect((await run(world.slack, "search compose", {})).text()).toContain(PAID.title);
      } finally {
        await world.stop("SIGKILL").then(drop);
      }
    },
  );
});
