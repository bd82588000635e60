import { describe, expect, test } from "vitest";
import { chat } from "../../commands/chat/index.ts";
import { usageOf } from "../../src/chat/command.ts";
import { readTyped } from "../../src/chat/typed.ts";
import { definitionOf } from "../../src/platforms/discord/registration.ts";
import { EVENT_SCOPES, METHOD_SCOPES, manifestOf } from "../../src/platforms/slack/manifest.ts";
import { settings } from "../../src/settings.ts";
import { read, sources } from "./sources.ts";

const rowsOf = (path: string, start: RegExp) =>
  read(path)
    .split("\n")
    .filter((line) => start.test(line));

describe("the commands", () => {
  test("fit Discord's limits", () => {
    const subcommands = definitionOf(chat.commands).options;
    expect(new Set(subcommands.map(({ name }) => name)).size).toBe(chat.commands.length);
    expect(subcommands.length).toBe(25);
    for (const { name, description } of subcommands.flatMap((each) => [each, ...each.options])) {
      expect(name).toMatch(/^[a-z_]{1,32}$/);
      expect(description).toMatch(/^.{1,100}$/);
    }
  });

  test.each(chat.commands.filter(({ options }) => options))(
    "$name has an example that fills its options",
    ({ name, example, options }) => {
      expect(Object.keys(readTyped(`${name} ${example ?? ""}`, chat.commands).values)).toEqual(
        options.map((option) => option.name),
      );
    },
  );

  test("that change a workspace are for admins", () => {
    const forAdmins = chat.commands.filter(({ access }) => access === "admin").map(({ name }) => name);
    expect(forAdmins).toEqual([
      "link",
      "unlink",
      "subscribe",
      "unsubscribe",
      "sources",
      "instructions",
      "stack",
      "budget",
      "autoanswer",
      "stats",
    ]);
  });

  test("stand in the reference as they are declared", () => {
    expect(rowsOf("docs/commands.md", /^\| `\/dove /)).toEqual(
      chat.commands.map(
        (each) =>
          `| \`${usageOf(each).replace("|", "\\|")}\` | ${each.access === "all" ? "all" : "admins"} | ${each.summary} |`,
      ),
    );
  });
});

describe("the settings", () => {
  test("stand in the reference as they are declared", () => {
    expect(rowsOf("docs/settings.md", /^\| `[A-Z_]+` /)).toEqual(
      Object.entries(settings).map(
        ([name, each]) => `| \`${name}\` | ${each.meaning} | ${each.default ? `\`${each.default}\` ` : ""}|`,
      ),
    );
  });

  test("are all in .env.example, with their defaults", () => {
    const listed = [...read(".env.example").matchAll(/^(?:# )?([A-Z_]+)=(.*)$/gm)].map(([, name, value]) => [
      name,
      value,
    ]);
    expect(Object.fromEntries(listed)).toEqual(
      Object.fromEntries(Object.entries(settings).map(([name, each]) => [name, each.example ?? each.default ?? ""])),
    );
  });
});

describe("Slack's manifest", () => {
  const code = sources
    .filter(({ path }) => /platforms\/slack\/(?!manifest)/.test(path))
    .map(({ text }) => text)
    .join("\n");

  test("has scopes for exactly the methods that the code calls", () => {
    const called = [...code.matchAll(/\bweb\s*\.((?:\w+\.)*\w+)\(/g)].map(([, method]) => method);
    expect(new Set(called)).toEqual(new Set(Object.keys(METHOD_SCOPES)));
    expect(manifestOf().oauth_config.scopes.bot).toEqual(expect.arrayContaining(Object.values(METHOD_SCOPES).flat()));
  });

  test("asks for exactly the events that the code listens to", () => {
    const heard = [...code.matchAll(/app\.event\("(\w+)"|for \(const type of \[(.+)\] as const/g)];
    const events = heard.flatMap(([, one, several]) => one ?? JSON.parse(`[${several}]`));
    expect(new Set(events)).toEqual(new Set(Object.keys(EVENT_SCOPES).map((event) => event.split(".")[0])));
  });

  test("names no address in Socket Mode, and every address over HTTP", () => {
    expect(JSON.stringify(manifestOf())).not.toMatch(/url/);
    expect(JSON.stringify(manifestOf("https://dove.example")).match(/https:\/\/dove\.example\/slack\//g)).toHaveLength(
      4,
    );
  });
});
