import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { entryOf, read, readAmong } from "./support.ts";

const bodyOf = async (text: string, name = "/docs/page.md") => (await entryOf(`# Page\n\n${text}`, name)).body;
const indented = (text: string) => text.replace(/^(?=.)/gm, "    ");
const CODE = "```sh\nif up; then\n  ping stage.example\nfi\n```";
const PROD = "Use prod.example.";

describe("tabs", () => {
  it.each([
    ["MkDocs", `=== "Staging"\n\n${indented(CODE)}\n\n=== ":material-cloud: Production"\n    ${PROD}`],
    ["MkDocs, with tabs for indents", `=== "Staging"\n${CODE.replace(/^/gm, "\t")}\n=== "Production"\n\t${PROD}`],
    ["MkDocs blocks", `/// tab | Staging\n${CODE}\n///\n\n/// tab | Production\n${PROD}\n///`],
    [
      "GitBook",
      `{% tabs %}\n{% tab title="Staging" %}\n${CODE}\n{% endtab %}\n\n{% tab title='Production' %}\n${PROD}\n{% endtab %}\n{% endtabs %}`,
    ],
    [
      "Jekyll",
      `{% tabs env %}\n{% tab env Staging %}\n${CODE}\n{% endtab %}\n{% tab env Production %}\n${PROD}\n{% endtab %}\n{% endtabs %}`,
    ],
    [
      "Docusaurus",
      `import Tabs from '@theme/Tabs';\nimport {\n  TabItem,\n} from "@theme/TabItem"\n\n<Tabs\n  groupId="env"\n  values={[{ label: 'a > b', value: 's' }]}>\n  <TabItem value="s" label="Staging" default>\n\n${indented(CODE)}\n\n  </TabItem>\n  <TabItem value="Production">\n    ${PROD}\n  </TabItem>\n</Tabs>`,
    ],
    [
      "Writerside",
      `<tabs group="env">\n<tab title="Staging">\n    <code-block lang="sh">\n${indented(indented(CODE.slice(6, -4)))}\n    </code-block>\n</tab> <tab title="Production">\n<p>${PROD}</p>\n</tab>\n</tabs>`,
    ],
    [
      "Hugo",
      `{{< tabpane >}}\n{{< tab header="Staging" lang="sh" >}}\n${CODE.slice(6, -4)}\n{{< /tab >}}\n{{% tab "Production" %}}\n${PROD}\n{{% /tab %}}\n{{< /tabpane >}}`,
    ],
    ["MyST", `::::{tab-set}\n:::{tab-item} Staging\n${CODE}\n:::\n:::{tab-item} Production\n${PROD}\n:::\n::::`],
  ])("of %s keep their labels, and their code keeps its lines", async (_, text) => {
    expect(await bodyOf(text)).toBe(`**Staging:**\n${CODE}\n\n**Production:**\n${PROD}`);
  });

  it("stay inside their list item and inside each other", async () => {
    const text = `1. Pick one.\n\n    === "Linux"\n        !!! tip\n            Use apt.\n\n        Then wait.\n\n2. Done.`;
    expect(await bodyOf(text)).toBe(
      "1. Pick one.\n\n    **Linux:**\n    **Tip:**\n    Use apt.\n\n    Then wait.\n\n2. Done.",
    );
  });

  it("keep any code unchanged, however it is wrapped", async () => {
    const line = fc.constantFrom(
      "a()",
      "  b",
      "",
      "",
      "{% if a %}",
      "<tab title='x'>",
      "</tab>",
      "!!! note",
      ":::",
      "[[a]]",
      "<!-- c -->",
      'import a from "a"',
    );
    const wraps = [
      (code: string) => code,
      (code: string) => `=== "A"\n${indented(code)}`,
      (code: string) => `:::note\n${code}\n:::`,
      (code: string) => `<Tabs>\n<TabItem label="A">\n${indented(code)}\n</TabItem>\n</Tabs>`,
      (code: string) => `{% hint style="info" %}\n${code}\n{% endhint %}`,
    ];
    const property = fc.asyncProperty(fc.array(line), fc.constantFrom(...wraps), async (lines, wrap) => {
      const code = ["```js", ...lines, "```"].join("\n");
      expect(await bodyOf(wrap(code))).toContain(code);
    });
    await fc.assert(property);
  });
});

describe("an admonition", () => {
  it.each([
    '!!! warning "Data loss"\n\n    Back up first.',
    '???+ warning "Data loss"\n    Back up first.',
    ":::warning[Data loss]\n\nBack up first.\n\n:::",
    "::: warning Data loss\nBack up first.\n:::",
    "```{warning} Data loss\nBack up first.\n```",
    '{% hint style="warning" title="Data loss" %}\nBack up first.\n{% endhint %}',
    '{{% alert title="Data loss" color="warning" %}}\nBack up first.\n{{% /alert %}}',
    '<Callout type="warning" title="Data loss">\n  Back up first.\n</Callout>',
    '<warning title="Data loss">\n    <p>Back up first.</p>\n</warning>',
    "> [!WARNING]- Data loss\n> Back up first.",
    '> Back up first.\n{style="warning" title="Data loss"}',
    '{: .warning title="Data loss" }\nBack up first.',
  ])("keeps its label, and is not the summary: %j", async (text) => {
    const { body, summary } = await entryOf(`# Page\n\n${text}\n\nThe ledger moves at night.`);
    expect(body.replace(/^> /gm, "")).toBe("**Warning: Data loss:**\nBack up first.\n\nThe ledger moves at night.");
    expect(summary).toBe("The ledger moves at night.");
  });
});

describe("a summary", () => {
  it.each([
    "import Chart from '../chart.js';\nexport const meta = {\n  a: 1,\n};\n\n<Chart data={[1, 2]} />\n\n{/* later */}\nThe ferry sails at dawn.",
    "#ops #on-call\nThe [[Boats/Ferry|ferry]] sails at [[dawn]]. #todo",
    "tags:: #ops\nowner:: Platform\n\n![[map.png]]\n\nThe ferry %%check this%% sails at dawn. ^a1b2c3",
    '<show-structure depth="2"/>\n<tldr>\n<p>It is a boat, with a timetable that is easy to learn.</p>\n<p>It is green.</p>\n</tldr>\n\nThe <control>ferry</control> sails at dawn.',
    "<web-summary>The ferry sails at dawn.</web-summary>\n\nOther words stand here.",
    "* Contents\n{:toc}\n\n{% comment %}\nDraft words.\n{% endcomment %}\nThe [ferry]({{ site.baseurl }}/f){: .btn } sails at dawn.",
    'The {{< glossary_tooltip text="ferry" term_id="f" >}} sails at [dawn]({{< ref "d.md" >}}).',
  ])("shows no markup: %j", async (text) => {
    expect((await entryOf(`# Page\n\n${text}`)).summary).toBe("The ferry sails at dawn.");
  });
});

it.each([
  "Return a List<Tab> or a Flow<Note>, and write `{% tab %}` or `[[a]]`.",
  'Lay it out:\n\n    <LinearLayout>\n        <include layout="@layout/bar"/>\n        <path>a</path>\n    </LinearLayout>',
  "The matrix [[1, 2], [3, 4]] is 50%% full, and a[[0]] is its start.",
  "import duties are paid from 'the budget' each year.",
  "::: ferry.timetable.Route",
  `Set \${{ secrets.TOKEN }} and {{ unknown }} and %PATH%.`,
])("what only looks like a generator's markup stays: %j", async (text) => {
  expect(await bodyOf(text)).toBe(text);
});

describe("variables", () => {
  it.each([
    [{ "t/a.md": '<var name="n" value="Ferry %v%"/>\n<var name="v" value="1.10"/>\n\nGet %n%.' }],
    [{ "t/a.md": "Get %n% %v%.", "v.list": '<vars><var name="n" value="Ferry"/><var name="v" value="1.10"/></vars>' }],
    [
      {
        "t/a.md": "---\nname2: Ferry\n---\nGet {{ page.name2 }} {{site.app.version}}.",
        "_config.yml": "app:\n  version: 1.10",
      },
    ],
    [
      {
        "t/a.md": "Get {{ app }} {{ site.data.v.now }}.",
        "mkdocs.yml": "x: !!python/name:a.b\nextra:\n  app: Ferry",
        "_data/v.yml": "now: 1.10",
      },
    ],
    [{ "t/a.md": '{% assign n = "Ferry" %}\nGet {{ n }} {{< param "v" >}}.', "hugo.toml": '[params]\nv = "1.10"' }],
    [{ "t/a.mdx": "---\nv: 1.10\n---\nexport const n = 'Ferry';\n\nGet {n} {frontMatter.v}." }],
  ])("are filled: %j", async (files) => {
    expect((await readAmong(files)).body).toBe("Get Ferry 1.10.");
  });

  it("stop being filled before they fill the memory", async () => {
    const text = `<var name="a" value="${"%b% ".repeat(100)}"/>\n<var name="b" value="${"word ".repeat(90)}"/>\n\n${"%a%\n".repeat(5000)}`;
    expect((await readAmong({ "a.md": text })).body.length).toBeLessThan(6_000_000);
  });

  it("are filled in titles and code, but not where the page shows a template", async () => {
    const text =
      "---\ntitle: Ferry {{ site.v }}\n---\n```\nget {{ site.v }} {{ title }}\n```\n{% raw %}Write {{ site.v }}.{% endraw %}";
    expect(await readAmong({ "a.md": text, "_config.yml": "v: 2" })).toMatchObject({
      title: "Ferry 2",
      body: "```\nget 2 {{ title }}\n```\nWrite {{ site.v }}.",
    });
  });
});

describe("an include", () => {
  const TEXT = "Snapshots are nightly.";
  it.each([
    ["{% include shared/b.md %}", "_includes/shared/b.md", TEXT],
    ['{% include "../.gitbook/includes/b.md" %}', ".gitbook/includes/b.md", `---\ntitle: b\n---\n${TEXT}`],
    [
      '{%\n  include-markdown "../b.md"\n  start="<!--a-->"\n  end="<!--z-->"\n%}',
      "b.md",
      `No.\n<!--a-->\n${TEXT}\n<!--z-->\nNo.`,
    ],
    ['--8<-- "b.md:part"', "b.md", `No.\n--8<-- [start:part]\n${TEXT}\n--8<-- [end:part]`],
    ['{{< readfile file="/b.md" >}}', "b.md", TEXT],
    ["{{#include ../b.md:2}}", "b.md", `No.\n${TEXT}\nNo.`],
    ["import B from './_b.mdx';\n\n<B when=\"nightly\" />", "docs/_b.mdx", "Snapshots are {props.when}."],
    [
      '<include from="lib.topic" element-id="b">\n<var name="w" value="nightly"/>\n</include>',
      "docs/lib.topic",
      '<topic><p>No.</p>\n  <snippet id="b">\n    <p>Snapshots are %w%.</p>\n  </snippet></topic>',
    ],
    ["![[b#^s1a2]]", "b.md", `No.\n\n${TEXT} ^s1a2`],
  ])("is resolved: %j", async (include, path, text) => {
    expect(await readAmong({ "docs/a.md": `# A\n\n${include}\n`, [path]: text })).toMatchObject({
      body: TEXT,
      warnings: [],
    });
  });

  it("may name a part of its own page", async () => {
    const text = '<snippet id="s">\nWait.\n</snippet>\n\nThen:\n\n<include from="a.md" element-id="s"/>';
    expect((await readAmong({ "a.md": text })).body).toBe("Wait.\n\nThen:\n\nWait.");
  });

  it("brings code into its block, inside a tab", async () => {
    const files = { "a.md": '=== "Go"\n    ```go\n    --8<-- "m.go"\n    ```', "m.go": "func a() {\n  b()\n}\n" };
    expect((await readAmong(files)).body).toBe("**Go:**\n```go\nfunc a() {\n  b()\n}\n```");
  });

  it("is named in a warning if it is missing, hidden, remote or circular", async () => {
    const targets = ["gone.md", ".env", "../.git/config", "https://a.example/b.md", "b.md"];
    const text = `Kept.\n\n${targets.map((target) => `--8<-- "${target}"`).join("\n")}`;
    const { body, warnings } = await readAmong({
      "d/a.md": text,
      "d/.env": "KEY=1",
      ".git/config": "token",
      "d/b.md": '--8<-- "a.md"',
    });
    expect(body).toBe("Kept.");
    expect(warnings).toEqual([expect.stringContaining("gone.md, .env, ../.git/config, https://a.example/b.md, a.md")]);
  });

  it("stops when files include each other many times", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 9 }, (_, n) => [`${n}.md`, `Word.\n${`![[${n + 1}]]\n`.repeat(30)}`]),
    );
    const { body, warnings } = await readAmong(files);
    expect(body.match(/Word/g).length).toBeLessThanOrEqual(501);
    expect(warnings).toHaveLength(1);
  });

  it("that is all of its page and is not found gives no entry, and says so", async () => {
    const { entries, warnings } = await read("{% include 'shared/b.md' %}");
    expect(entries).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("shared/b.md"), expect.stringContaining("skipped")]);
  });
});

it("a page that only redirects gives no entry, and says so", async () => {
  const { entries, warnings } = await read("---\ntitle: Old guide\nredirect_to: /new/\n---\n");
  expect([entries, warnings[0]]).toEqual([[], "It only redirects to another page."]);
});

describe("an export", () => {
  const ID = "0f3c20260101a1b2c3d4e5f60718293a";
  const wanted = { title: "Restart the ferry", date: "2026-03-04", summary: "Drain the queue first." };
  it.each([
    [
      `/Restart ${ID}.md`,
      "# Restart the ferry\n\nOwner: Platform team\nStatus: Done\nTags: Ops, Ferry\nTeam: A\nArea: B\nRisk: Low\nLast edited time: March 4, 2026 10:12 AM\n\n<aside>\n💡 Ask first\n</aside>\n\nDrain the queue first.",
    ],
    [
      `/Restart ${ID}.html`,
      '<html><title>Restart the ferry</title><article class="page sans"><header><h1 class="page-title">Restart the ferry</h1><table class="properties"><tr><th>Owner</th><td>Platform</td></tr><tr><th>Created</th><td><time>@March 4, 2026 10:12 AM</time></td></tr></table></header><div class="page-body"><p>Drain the queue first.</p></div></article>',
    ],
    [
      "/4410.html",
      '<html><title>Ops : Restart the ferry</title><h1 id="title-heading"><span id="title-text">Ops : Restart the ferry</span></h1><div class="page-metadata">Created by <span>Ops</span> on Mar 04, 2026</div><div id="main-content" class="wiki-content group"><div class="toc-macro"><ul><li><a href="#a">Before you begin the restart, and what to do afterwards</a></li></ul></div><p>Drain the queue first.</p></div><div class="pageSection"><h2>Attachments:</h2></div><div id="footer"><p>Document generated by Confluence on May 01, 2026 10:00</p></div>',
    ],
  ])("gives the page's own title, date and summary: %s", async (name, text) => {
    expect(await entryOf(text, name)).toMatchObject(wanted);
  });
});

it("labels tabs from the list on their group", async () => {
  const list = `<Tabs values={[\n  {label: 'Staging', value: 's'},\n  {value: "p", label: "Production"},\n]}>`;
  const tabs = `<TabItem value="s">Use s.example.</TabItem>\n<TabItem value="p">${PROD}</TabItem>`;
  const body = await bodyOf(`${list}\n${tabs}\n</Tabs>`, "/docs/page.mdx");
  expect(body).toBe(`**Staging:** Use s.example.\n\n**Production:** ${PROD}`);
});

it("makes no summary of the labels of nested boxes", async () => {
  const tab = `=== "Android"\n\n${indented(CODE)}`;
  const { summary } = await entryOf(`# Page\n\n!!! example\n\n${indented(tab)}\n\nThen build.\n\nIt takes a minute.`);
  expect(summary).not.toMatch(/Example|Android/);
  expect((await entryOf(`# Page\n\n!!! example\n\n${indented(tab)}`)).summary).toBe("");
});

it.each([
  "{!shared.md!}",
  "```{include} ../shared.md\n:end-before: Not this\n```",
  "[!INCLUDE [Backups](../shared.md)]",
  "<!--@include: ../shared.md-->",
])("reads a page that is only %j", async (include) => {
  const page = await readAmong({ "docs/page.md": include, "shared.md": "# Backups\n\nOne each night.\n\nNot this." });
  expect(page).toMatchObject({ title: "Backups", summary: "One each night.", warnings: [] });
  expect(page.body.includes("Not this")).toBe(!include.includes("end-before"));
});
