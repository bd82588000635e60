import { execFileSync, spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { PlainError } from "../../../src/common/errors.ts";
import { parseGitAddress, withoutLogin } from "../../../src/library/sources/git/address.ts";
import { pageLinkOf } from "../../../src/library/sources/git/links.ts";
import { remove } from "../../../src/library/sources/remove.ts";
import { temporaryFolder } from "../../temporary.ts";
import { libraryOf, note, serving } from "../support.ts";

const files = {
  "README.md": note("Overview", "Start here."),
  "docs/a.md": note("Almonds", "Toast them first."),
  "docs/deep/b.md": note("Basil", "Tear the leaves."),
};

let home = "";
/** The operator's own git settings. */
const configure = (text) =>
  writeFileSync(join(home, "gitconfig"), `[user]\nname = Docs\nemail = docs@example.com\n${text}`);
beforeEach(() => {
  home = temporaryFolder();
  vi.stubEnv("GIT_CONFIG_GLOBAL", join(home, "gitconfig"));
  vi.stubEnv("GIT_CONFIG_NOSYSTEM", "1");
  vi.stubEnv("no_proxy", "127.0.0.1");
  configure("");
});
afterEach(() => vi.unstubAllEnvs());

function repositoryOf(first) {
  const folder = join(temporaryFolder(), "kitchen");
  mkdirSync(folder);
  const git = (...args) =>
    execFileSync("git", ["-C", folder, ...args], { stdio: "pipe" })
      .toString()
      .trim();
  /** `null` deletes a file, and `{ linkTo }` makes a symbolic link. */
  function commit(changes = {}) {
    for (const [name, content] of Object.entries(changes)) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path, { recursive: true });
      else if (content.linkTo) symlinkSync(content.linkTo, path);
      else writeFileSync(path, content);
    }
    git("add", "--all");
    git("commit", "--allow-empty", "--message", "Change");
  }
  git("init", "--initial-branch", "trunk");
  commit(first);
  return { folder, git, commit, address: `git+file://${folder}` };
}

const copiesIn = (dataDir) =>
  readdirSync(join(dataDir, "repositories")).map((name) => join(dataDir, "repositories", name));
const everythingIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"))
    .join();

test("a folder of a repository is followed through its commits, from a copy of one commit", async () => {
  const { address, commit } = repositoryOf({ ...files, "docs/costs.xlsx": "PK", "docs/.hidden/c.md": "# C\n\nc" });
  commit();
  const { add, sync, refresh, rows, dataDir, skipped, found } = await libraryOf();
  await add([address], { path: "./docs/" });
  expect(rows().map(({ source }) => source)).toEqual([`${address}#HEAD:docs/a.md`, `${address}#HEAD:docs/deep/b.md`]);
  expect(skipped).toEqual(["xlsx"]);
  expect(execFileSync("git", ["--git-dir", ...copiesIn(dataDir), "rev-list", "--count", "--all"]).toString()).toBe(
    "1\n",
  );
  expect(await refresh()).toEqual({ added: 0, updated: 0, unchanged: 0, removed: 0 });

  commit({ "docs/a.md": null, "docs/nuts.md": files["docs/a.md"], "docs/deep/b.md": note("Basil", "Chop it.") });
  await refresh();
  expect([rows().map(({ slug }) => slug), found("chop")]).toEqual([["basil", "almonds"], ["Basil"]]);
  // A backup holds no copy.
  rmSync(join(dataDir, "repositories"), { recursive: true });
  expect(await sync()).toMatchObject({ unchanged: 2, removed: 0 });
  commit({ "docs/g.md": note("Ginger", "Peel.") });
  writeFileSync(join(copiesIn(dataDir)[0], "shallow.lock"), "");
  expect(await sync()).toMatchObject({ added: 1 });
});

test("#REF takes a branch, a tag or a commit", async () => {
  const { address, commit, git } = repositoryOf({ "a.md": note("First", "One.") });
  const id = git("rev-parse", "HEAD");
  git("tag", "--annotate", "--message", "Tagged", "old");
  git("switch", "--create", "team/next");
  commit({ "a.md": note("Second", "Two.") });
  git("switch", "trunk");
  const { add, titles, failures, library } = await libraryOf();
  await add(["old", "team/next", id, "missing"].map((ref) => `${address}#${ref}`));
  expect(titles()).toEqual(["First", "First", "Second"]);
  expect(failures).toMatchObject([{ cause: expect.stringContaining('no branch or tag named "missing"') }]);
  expect([await remove(library.db, `${address}#old`), await remove(library.db, address)]).toEqual([1, 2]);
});

test("a repository that is gone, or has lost its folder, removes nothing", async () => {
  const { address, folder, commit } = repositoryOf(files);
  const { add, sync, titles, failures } = await libraryOf();
  await add([address], { path: "docs" });
  commit({ docs: null });
  await sync();
  renameSync(folder, `${folder}-moved`);
  await sync();
  expect(failures.map(({ cause }) => cause).join()).toMatch(/no folder "docs".*Git could not fetch it/);
  expect(titles()).toEqual(["Almonds", "Basil"]);
});

test("a removed file stays out, and the copy goes with the repository's last folder", async () => {
  const { address } = repositoryOf({ ...files, "more/g.md": note("Ginger", "Peel.") });
  const { add, sync, titles, library, dataDir } = await libraryOf();
  for (const path of ["docs", "more", "missing"]) await add([address], { path });
  await remove(library.db, "almonds");
  await remove(library.db, `${address}#HEAD:more`);
  await sync();
  expect([titles(), copiesIn(dataDir).length]).toEqual([["Basil"], 1]);
  await remove(library.db, address);
  await sync();
  expect([titles(), copiesIn(dataDir)]).toEqual([[], []]);
});

test("no hook, filter or submodule runs, and no link leads out", async () => {
  const [ran, outside] = [join(home, "ran"), join(home, "outside.md")];
  writeFileSync(outside, note("Outside", "Private."));
  const { address, git } = repositoryOf({
    ...files,
    ".gitattributes": "*.md filter=mark",
    "docs/start.md": { linkTo: "../README.md" },
    "docs/again.md": { linkTo: "a.md" },
    "docs/absolute.md": { linkTo: outside },
    "docs/relative.md": { linkTo: `${"../".repeat(12)}${outside}` },
    "docs/circle": { linkTo: "circle" },
    "docs/self": { linkTo: "." },
  });
  git("update-index", "--add", "--cacheinfo", `160000,${git("rev-parse", "HEAD")},docs/vendor`);
  git("commit", "--message", "Submodule");
  for (const hook of ["reference-transaction", "post-checkout"])
    writeFileSync(join(home, hook), `#!/bin/sh\ntouch ${ran}`, { mode: 0o755 });
  configure(`[core]\nhooksPath = ${home}\n[filter "mark"]\nsmudge = touch ${ran}`);
  const { add, titles, warnings } = await libraryOf();
  await add([address], { path: "docs" });
  expect([titles(), existsSync(ran)]).toEqual([["Almonds", "Basil", "Overview"], false]);
  expect(warnings.join()).toMatch(/vendor: It is a submodule.*absolute\.md.*circle.*relative\.md/);
});

test("a page includes files from anywhere in its repository, but none from outside it", async () => {
  const page = note("Omelette", '{% include "../parts/steps.inc" %}\n\n{% include "../../private.inc" %}');
  const { address, folder } = repositoryOf({ "docs/a.md": page, "parts/steps.inc": "Whisk the eggs." });
  writeFileSync(join(folder, "../private.inc"), "Salaries.");
  const { add, found } = await libraryOf();
  await add([address], { path: "docs" });
  expect([found("whisk"), found("salaries")]).toEqual([["Omelette"], []]);
});

test("pages on a known host get links to the default branch, unless a base address is given", async () => {
  const { folder } = repositoryOf(files);
  configure(
    `[url "file://${folder}"]\ninsteadOf = git@forge.example:acme/kitchen.git\ninsteadOf = git@github.com:acme/kitchen.git`,
  );
  const { add, rows } = await libraryOf();
  await add(["git@github.com:acme/kitchen.git", "git@forge.example:acme/kitchen.git"], { path: "docs/deep" });
  expect(rows().map(({ url }) => url)).toEqual([null, "https://github.com/acme/kitchen/blob/trunk/docs/deep/b.md"]);
  await add(["git@github.com:acme/kitchen.git"], { path: "docs/deep", baseUrl: "https://docs.example" });
  expect(rows()[1].url).toBe("https://docs.example/b.md");
});

test.each([
  ["https://gitlab.com/a/b/c.git", "https://gitlab.com/a/b/c/-/blob/team/next/docs/a%20%231.md"],
  ["git@bitbucket.org:a/b.git", "https://bitbucket.org/a/b/src/team/next/docs/a%20%231.md"],
  ["ssh://git@ssh.github.com:443/a/b", "https://github.com/a/b/blob/team/next/docs/a%20%231.md"],
  ["https://github.com/a/b.wiki.git", "https://github.com/a/b/wiki/a%20%231"],
  ["https://github.com.example/a/b.git", undefined],
  ["file:///srv/b.git", undefined],
])("a page of %s is at %s", (remote, link) =>
  expect(pageLinkOf(remote, "refs/heads/team/next", "docs/a #1.md")).toBe(link),
);

describe("a private repository", () => {
  const PASSWORD = "hush/0123456789";

  /** Serves the repository with git's own HTTP server program, behind a login. */
  async function privateAddress() {
    const { folder } = repositoryOf(files);
    const base = await serving((request, response) => {
      if (request.headers.authorization !== `Basic ${btoa(`cook:${PASSWORD}`)}`) {
        return response.writeHead(401, { "www-authenticate": "Basic" }).end();
      }
      const [PATH_INFO, QUERY_STRING = ""] = request.url.split("?");
      const asked = {
        PATH_INFO,
        QUERY_STRING,
        REQUEST_METHOD: request.method,
        CONTENT_TYPE: request.headers["content-type"],
      };
      const env = { ...process.env, ...asked, GIT_PROJECT_ROOT: folder, GIT_HTTP_EXPORT_ALL: "1" };
      const backend = spawn("git", ["http-backend"], { env });
      request.pipe(backend.stdin);
      request.socket.write("HTTP/1.0 200 OK\r\n");
      backend.stdout.pipe(request.socket);
    });
    return `${base}/.git`;
  }

  test("fails without a prompt, and is read with the operator's credential helper", async () => {
    const address = await privateAddress();
    const { add, titles, failures } = await libraryOf();
    await add([address]);
    expect(failures).toMatchObject([{ cause: expect.stringContaining("can't answer a prompt") }]);
    configure(`[credential]\nhelper = "!f() { echo username=cook; echo password=${PASSWORD}; }; f"`);
    await add([address]);
    expect(titles()).toHaveLength(3);
  });

  test("is read with a login in its address, which is neither stored nor shown", async () => {
    const address = await privateAddress();
    configure(`[credential]\nhelper = store --file ${join(home, "saved")}`);
    const { add, sync, rows, failures, warnings, dataDir } = await libraryOf();
    const logins = [`cook:${encodeURIComponent(PASSWORD)}`, `cook:${PASSWORD}`, "cook:hush-wrong", "hush-token"];
    for (const login of logins) await add([address.replace("//", `//${login}@`)]);
    await sync();
    expect([rows().length, failures.length, warnings]).toEqual([3, 4, [expect.stringContaining("is not stored")]]);
    expect(JSON.stringify([rows(), failures, warnings]) + everythingIn(dataDir) + everythingIn(home)).not.toContain(
      "hush",
    );
  });
});

describe("an address", () => {
  test.each([
    "git+ext::some-command",
    "git+--upload-pack=x",
    "git+ssh://-oOption/x.git",
    "git@-oOption:x.git",
    "git@host.example:-x.git",
    "git+https://host.example/x.git#--option",
    "git+https://host.example/x.git#a..b",
    "git+https://host.example/x.git#HEAD:../x",
    "git+https://host.example/x?token=hush",
    "https://me:12#hush@host.example/x.git",
    "git+ftp://host.example/x.git",
  ])("such as %s is refused", (typed) => expect(() => parseGitAddress(typed)).toThrow(PlainError));

  test("gives a stored form that parses to itself, and never shows its password", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab1/:@#?%-. ") });
    fc.assert(
      fc.property(fc.constantFrom("https", "git+https", "git+ssh"), text, text, (scheme, password, end) => {
        const typed = `${scheme}://me:hush${password}hush@host.example/x.git${end}`;
        let parsed = "";
        try {
          parsed = parseGitAddress(typed).location;
        } catch (error) {
          expect(error).toBeInstanceOf(PlainError);
          expect(withoutLogin(typed) + error.message).not.toContain("hush");
          return;
        }
        expect(parsed).not.toContain("hush");
        expect(parseGitAddress(parsed).location).toBe(parsed);
      }),
      { numRuns: 2000 },
    );
  });
});
