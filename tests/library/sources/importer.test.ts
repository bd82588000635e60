import { renameSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { remove } from "../../../src/library/sources/remove.ts";
import { libraryOf, note, toolsOn } from "../support.ts";

const files = { "a.md": note("Almonds", "Toast them first."), "deep/b.md": note("Basil", "Tear the leaves.") };
const links = (...titles) => titles.map((title) => `- [${title}](https://a.example/${title}): About it.`).join("\n");
const issue = (...titles) => note("Issue", `## Articles\n\n${links(...titles)}`, { kind: "issue" });

describe("add", () => {
  test("walks a folder once, without hidden folders, node_modules or JSON that is no feed", async () => {
    const { add, folder, titles, failures, write } = await libraryOf();
    const others = { ".git/c.md": "# C\n\nc", "node_modules/d.md": "# D\n\nd", "package.json": '{"name":"x"}' };
    for (const [name, text] of Object.entries({ ...files, ...others })) write(name, text);
    symlinkSync(folder, join(folder, "loop"));
    await add([folder]);
    expect({ titles: titles(), failures }).toEqual({ titles: ["Almonds", "Basil"], failures: [] });
  });

  test("updates in place, keeping the slug and forgetting the old words", async () => {
    const { add, folder, write, rows, found } = await libraryOf(files);
    write("a.md", note("Almond flour", "Grind finely."));
    expect(await add([folder])).toEqual({ added: 0, updated: 1, unchanged: 1, removed: 0 });
    expect(rows()[0]).toMatchObject({ slug: "almonds", title: "Almond flour" });
    expect([found("toast"), found("grind")]).toEqual([[], ["Almond flour"]]);
  });

  test("gives equal titles different slugs", async () => {
    const { rows } = await libraryOf({ "a.md": note("Same", "One."), "b.md": note("Same", "Two.") });
    expect(rows().map(({ slug }) => slug)).toEqual(["same", expect.stringMatching(/^same-\w{6}$/)]);
  });

  test("names each file that can't be read, and adds the rest", async () => {
    const { add, write, folder, failures, titles } = await libraryOf();
    const huge = write("huge.md", "# Huge");
    truncateSync(huge, 21 * 2 ** 20);
    const bad = [write("binary.md", Buffer.from([0x89, 0x50, 0, 0, 1, 2])), huge, join(folder, "missing.md")];
    await add([...bad, write("a.md", files["a.md"])]);
    expect(failures.map(({ location }) => location)).toEqual(bad);
    expect(failures.map(({ cause }) => cause).join()).toMatch(/20 MB.*no such file/);
    expect(titles()).toEqual(["Almonds"]);
  });

  test("turns paths into links, and remembers the base for later files", async () => {
    const { add, sync, write, folder, rows } = await libraryOf(files);
    await add([folder], { baseUrl: "https://docs.example/v1/" });
    write("new #1.md", note("New", "Text."));
    await sync();
    const urls = ["a.md", "deep/b.md", "new%20%231.md"].map((path) => `https://docs.example/v1/${path}`);
    expect(rows().map(({ url }) => url)).toEqual(urls);
  });

  test("includes files from the added folder, but none from outside it", async () => {
    const { add, write, folder, found } = await libraryOf();
    write("docs/parts/steps.inc", "Whisk the eggs.");
    symlinkSync(write("private.inc", "Salaries."), join(folder, "docs/linked.inc"));
    const includes = ["parts/steps.inc", "../private.inc", "linked.inc"].map((path) => `{% include "${path}" %}`);
    write("docs/a.md", note("Omelette", includes.join("\n\n")));
    await add([join(folder, "docs")]);
    expect([found("whisk"), found("salaries")]).toEqual([["Omelette"], []]);
  });

  test("replaces a source whole or not at all", async () => {
    const { library, write, sync, titles } = await libraryOf({ "1.md": issue("One", "Two") });
    library.db.exec(
      "CREATE TRIGGER fault BEFORE INSERT ON entries WHEN new.title = 'Four' BEGIN SELECT raise(ABORT, 'fault'); END",
    );
    write("1.md", issue("Three", "Four"));
    await expect(sync()).rejects.toThrow();
    expect(titles()).toEqual(["Issue", "One", "Two"]);
  });
});

describe("sync", () => {
  test("follows new, changed, moved and deleted files", async () => {
    const { sync, write, folder, rows, found } = await libraryOf({ ...files, "c.md": note("Cocoa", "Sift.") });
    rmSync(join(folder, "a.md"));
    renameSync(join(folder, "c.md"), join(folder, "moved.md"));
    write("deep/b.md", note("Basil", "Chop it."));
    write("g.md", note("Ginger", "Peel."));
    await sync();
    expect(rows().map(({ slug }) => slug)).toEqual(["basil", "ginger", "cocoa"]);
    expect([found("toast"), found("chop")]).toEqual([[], ["Basil"]]);
  });

  test("drops a deleted file that was added by name", async () => {
    const { add, sync, write, titles, failures } = await libraryOf();
    const paths = Object.entries(files).map(([name, text]) => write(name, text));
    await add(paths);
    rmSync(paths[0]);
    await sync();
    expect({ titles: titles(), failures }).toEqual({ titles: ["Basil"], failures: [] });
  });

  test("keeps the entries of a file that is there but can't be looked at", async () => {
    const { add, sync, write, titles, failures } = await libraryOf();
    const path = write("a.md", files["a.md"]);
    await add([path]);
    rmSync(path);
    symlinkSync(path, path);
    await sync();
    expect({ titles: titles(), failures }).toMatchObject({ titles: ["Almonds"], failures: [{ location: path }] });
  });

  test("keeps the entries of a file that broke, and of a folder that vanished", async () => {
    const { sync, write, folder, titles, failures } = await libraryOf(files);
    write("a.md", Buffer.from([0x89, 0x50, 0, 0, 1, 2]));
    await sync();
    rmSync(folder, { recursive: true });
    await sync();
    expect(failures.map(({ location }) => location)).toEqual([join(folder, "a.md"), folder]);
    expect(titles()).toEqual(["Almonds", "Basil"]);
  });
});

describe("remove", () => {
  test("keeps a document and an issue's item out of later syncs, until they are added again", async () => {
    const { library, sync, add, folder, titles } = await libraryOf({ ...files, "1.md": issue("One", "Two") });
    expect([await remove(library.db, "almonds"), await remove(library.db, "one")]).toEqual([1, 1]);
    await sync();
    expect(titles()).toEqual(["Basil", "Issue", "Two"]);
    await add([folder]);
    expect(titles()).toHaveLength(5);
  });

  test("of the last source brings the samples back", async () => {
    const { library, folder, found } = await libraryOf(files);
    expect([library.isEmpty(), found("recomposition")]).toEqual([false, []]);
    expect(await remove(library.db, folder)).toBe(2);
    expect(library.isEmpty()).toBe(true);
    expect(found("recomposition")[0]).toMatch(/recomposition.*\(sample\)/);
  });

  test.each(["", "unknown"])("refuses %j and removes nothing", async (target) => {
    const { library, titles } = await libraryOf(files);
    await expect(remove(library.db, target)).rejects.toThrow(/dove library list/);
    expect(titles()).toHaveLength(2);
  });
});

test("issues without dates are ordered by their numbers", async () => {
  const issue = "---\nkind: issue\n---\n- [Flows](https://a.example/)";
  const { call } = await toolsOn({ "issue-99.md": issue, "issue-100.md": issue });
  expect((await call("list_issues")).titles).toEqual(["Issue 100", "Issue 99"]);
});
