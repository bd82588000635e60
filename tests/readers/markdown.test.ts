import { describe, expect, it } from "vitest";
import { ESSAY, entryOf, read } from "./support.ts";

describe("a document's title", () => {
  it.each([
    ["YAML", '---\ntitle: "Cold flows"\n---\nText.'],
    ["YAML with a folded value", "---\ntitle: >\n  Cold\n  flows\ntags:\n- a\n---\nText."],
    ["YAML with a slip elsewhere", "\n---\nauthor: [open\nTitle: Cold flows\n---\nText."],
    ["a name", "---\nname: Cold flows\n---\nText."],
    ["TOML", '+++\ntitle = "Cold flows"\n[extra]\ntitle = "Other"\n+++\nText.'],
    ["bare fields", "Title: Cold flows\nAuthor: Ada\n\nText."],
    ["a comment", "[//]: # (title: Cold flows)\n\nText."],
    ["an H1", "<!-- # Not this -->\n# Cold *flows* {#cold}\n\nText."],
    ["a closed H1", "# [Cold flows](https://a.example) #\nText."],
    ["an underlined H1", "Cold flows\n==========\nText."],
    ["an HTML H1", '<h1 align="center">Cold flows</h1>\n\nText.'],
    ["a lone H2", "## Cold flows\n\nText."],
    ["both a field and an H1", "---\ntitle: Cold flows\nname: flows\n---\n# Cold flows\n\nText."],
  ])("comes from %s, and leaves the body", async (_, text) => {
    expect(await entryOf(text)).toMatchObject({ title: "Cold flows", body: "Text.", summary: "Text." });
  });

  it.each([
    ["Issue #3: flows", "Issue #3: flows"],
    ["! 'Issue #3'", "Issue #3"],
    ["1.10", "1.10"],
    ["[Draft] Flows", "[Draft] Flows"],
  ])("is kept as written in the field %s", async (written, title) => {
    expect(await entryOf(`---\ntitle: ${written}\n---\nText.`)).toMatchObject({ title });
  });

  it("keeps generics and identifiers", async () => {
    expect((await entryOf("# Flow<List<T>> &amp; `__init__` in snake_case_names\nText."))?.title).toBe(
      "Flow<List<T>> & __init__ in snake_case_names",
    );
  });

  it.each([
    ["/a/2026-01-05-cold_flows.MD", "Text.", "Cold flows"],
    ["/a/paging/README.md", "Text.", "Paging"],
    ["/a/setup.md", "```sh\n# install\n```\nText.", "Setup"],
    ["/a/setup.md", "## One\n\nText.\n\n## Two", "Setup"],
    ["/a/setup.md", `${ESSAY}\n\n# Afterword`, "Setup"],
    ["https://a.example/caf%C3%A9.md?token=secret", "Text.", "Café"],
  ])("falls back on the name %s", async (location, text, title) => {
    expect(await entryOf(text, location)).toMatchObject({ title, body: text });
  });
});

describe("a document", () => {
  it("takes its date, link, category and summary from its fields", async () => {
    const fields = "date: 4 March 2026\nurl: https://a.example/p/\ncategories: [Tips, x]\ndescription: In *short*.";
    expect(await entryOf(`---\n${fields}\n---\nText.`)).toMatchObject({
      kind: "article",
      date: "2026-03-04",
      url: "https://a.example/p/",
      category: "tips",
      summary: "In short.",
    });
  });

  it.each([
    ["/a/2026-03-04-note.md", "Text."],
    ["/a/2026/03/04/note.md", "Text."],
    ["/a/note.md", "# Note\n\n*March 4, 2026*\n\nText."],
    ["/a/note.md", "# Releases of March 4, 2026\n\nText."],
  ])("finds its date in %s or %j", async (location, text) => {
    expect(await entryOf(text, location)).toMatchObject({ date: "2026-03-04", summary: "Text." });
  });

  it("is read without an ambiguous date, which is named", async () => {
    const { entries, warnings } = await read("---\ndate: 03/04/2026\n---\nText.");
    expect([entries[0]?.date, warnings]).toEqual([null, [expect.stringContaining("03/04/2026")]]);
  });

  it("keeps a text that stands between two rules", async () => {
    expect((await entryOf("---\nJust words here.\n\n---\nMore."))?.body).toContain("Just words here.");
  });

  it("loses comments and template tags, but not inside code", async () => {
    const code = "`<!-- a -->`\n\n````xml\n<!-- b -->\n```\n{% c %}\n````\n\n    <!-- d -->";
    expect((await entryOf(`<!-- hidden\nnote -->\n{% include top.html %}\n${code}`))?.body).toBe(code);
  });

  it("resolves its links against its address, but not inside code", async () => {
    const entry = await entryOf("[a](b.md) `x[0](y)`\n\n[c]: /d", "/a/n.md", { url: "https://a.example/docs/n.md" });
    expect(entry?.body).toBe("[a](https://a.example/docs/b.md) `x[0](y)`\n\n[c]: https://a.example/d");
  });

  it("takes only a web address as its link, and never a password", async () => {
    expect((await entryOf("---\nurl: javascript:alert(1)\n---\nText."))?.url).toBeNull();
    expect((await entryOf("---\nurl: https://ada:pw@a.example/\n---\nText."))?.url).toBe("https://a.example/");
  });

  it("is summed up by whole sentences of its first real paragraph", async () => {
    const entry = await entryOf(
      `# T\n\n[![Build](https://a.example/b.svg)](https://a.example)\n\n- [Part](#part)\n\n## Part\n${ESSAY}`,
    );
    expect(entry?.summary).toBe(ESSAY.slice(0, 203));
  });

  it("is refused when only markup is in it", async () => {
    await expect(read("---\nlayout: post\n---\n<!-- to come -->")).rejects.toThrow(/no text/);
  });
});

describe("plain text", () => {
  it("has a short first line as its title", async () => {
    expect(await entryOf("Cold flows\n\nThey start anew.", "/a/n.TXT")).toMatchObject({
      title: "Cold flows",
      body: "They start anew.",
    });
    expect(await entryOf("They start anew.\nEach time.", "/a/n.txt")).toMatchObject({ title: "N" });
  });

  it("gets back its headings, fences and indents", async () => {
    const text =
      "Jobs\nA job can be cancelled.\nHow to stop\nCall it like this:\nfun stop() {\nif (job.isActive) {\njob.cancel()\n}\n}\nThat is all there is to it.";
    expect((await entryOf(`Cancelling\n${text.slice(5)}`, "/a/n.txt"))?.body).toBe(
      "A job can be cancelled.\n\n## How to stop\n\nCall it like this:\n\n```kotlin\nfun stop() {\n    if (job.isActive) {\n        job.cancel()\n    }\n}\n```\n\nThat is all there is to it.",
    );
  });

  it("keeps a wrapped paragraph whole", async () => {
    const paragraph =
      "A flow is cold, which means that nothing at all runs until a\nCollector asks for values, and that it all runs again for the\nnext one.";
    expect((await entryOf(`Flows\n\n${paragraph}\n\nDone.`, "/a/n.txt"))?.body).toBe(`${paragraph}\n\nDone.`);
  });

  it("mends quotes that a wrong code page broke, and leaves real words alone", async () => {
    expect((await entryOf("Itβs a βcoldβ flow β youβll see.", "/a/n.txt"))?.body).toBe(
      "It’s a “cold” flow — you’ll see.",
    );
    for (const text of ["Le mât et le β du modèle.", "Il parlât du dégât."])
      expect((await entryOf(text, "/a/n.txt"))?.body).toBe(text);
  });
});

describe("a changelog", () => {
  const versions = "## 2.10.0 (2026-03-04)\n\nNew.\n\n## 2.9.0 (2025-01-01)\n\nOld.";

  it.each([
    ["/widgets/CHANGELOG.md", `# Change Log\n\n${versions}`],
    ["/widgets/docs/release-notes.md", versions],
    ["/widgets/HISTORY.md", "2.10.0 / 2026-03-04\n===\n\nNew.\n\n2.9.0 / 2025-01-01\n===\n\nOld."],
    ["/checkout/CHANGELOG.md", `# widgets\n\n${versions}`],
    ["https://code.example/acme/widgets/main/CHANGELOG.md", versions],
  ])("at %s is titled by its project, and dated by its latest version", async (location, text) => {
    const body = expect.stringMatching(/^#+ 2\.10\.0/);
    expect(await entryOf(text, location)).toMatchObject({ title: "widgets changelog", date: "2026-03-04", body });
  });

  it("is not any page that is called history", async () => {
    expect((await entryOf("# Our history\n\n## 1.1 The garage", "/a/history.md"))?.title).toBe("Our history");
  });
});
