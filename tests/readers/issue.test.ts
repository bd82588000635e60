import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { categoryOf } from "../../src/readers/issue/categories.ts";
import { ESSAY, itemsOf, read } from "./support.ts";

const A = "https://a.example/flows";
const B = "https://b.example/jobs";

describe("an item", () => {
  it.each([
    `- [Cold flows](${A}): Why they wait.`,
    `* 🔥 [video] [**Cold flows**](${A}) — Why they wait.`,
    `1. [Cold flows](${A}) by Ada\n   > Why they wait.`,
    `- [Cold flows][f]\n  Why they wait.\n{% include links.md %}\n[f]: ${A}`,
    `- <a href="${A}">Cold flows</a> - Why they wait.`,
    `- **Cold flows:** Why they [wait](${A}).`,
    `- **<!--id-->****Cold flows：**Why they [wait](${A}).`,
    `- Cold flows: Why they wait. [Read more](${A})`,
    `- Cold flows - ${A} - Why they wait.`,
    `- Project: [Cold flows](${A})\n- Description: Why they wait.`,
    `- Concurrency\n  - [Cold flows](${A}): Why they wait.`,
    `[Cold flows](${A})\n\nWhy they wait.`,
    `**[Cold flows](${A})**\nWhy they wait.`,
    `**Cold flows**\n\nWhy they wait.\n\n[Read more](${A})`,
    `1、[Cold flows](${A})\n\n![](https://a.example/p.png)\n\nWhy they wait.\n\nIt cites [a paper](${B}).`,
    `### 🌟 [Cold flows](${A})\n\n[@ada](https://github.com/ada): Why they wait.`,
    `### 1. Cold flows\n\nWhy they wait.\n\n${A}`,
    `### Cold flows ([website](${A}))\n\nWhy they wait.`,
    `| Title | About |\n| - | - |\n| [Cold flows](${A}) | Why they wait. |`,
  ])("is read from %j", async (form) => {
    expect(await itemsOf(`Hello, and [welcome](${B})!\n\n## Videos\n\n${form}`)).toMatchObject([
      {
        kind: "resource",
        title: "Cold flows",
        url: A,
        summary: "Why they wait.",
        category: "talks",
        section: "Videos",
        date: "2026-03-02",
      },
    ]);
  });

  it.each(["The data layer", "View binding", "Learn Compose", "Kotlin 2.3", "协程"])(
    "may be titled %s",
    async (title) => {
      expect(await itemsOf(`## News\n- [${title}](${A}): In short.`)).toMatchObject([{ title, summary: "In short." }]);
    },
  );

  it("links to its subject and not to its author", async () => {
    const items = await itemsOf(
      `## News\n\n[Ada](https://twitter.com/ada) wrote [an article](${A}) on flows. It is short.\n\n[Bo Lind](https://bo.example) released [JobKit](${B}) today.\n\n> Its text.`,
    );
    expect(items).toMatchObject([
      { title: "Ada wrote an article on flows", url: A, summary: "Ada wrote an article on flows. It is short." },
      { title: "JobKit", url: B, body: expect.stringContaining("> Its text.") },
    ]);
  });

  it("takes no other link in place of one that is defined elsewhere", async () => {
    expect(await itemsOf(`## Changes\n- [Core #12][] fixes [flows](${A}).`)).toMatchObject([
      { kind: "resource", title: "Core #12", url: null, body: `Core #12 fixes [flows](${A}).` },
    ]);
  });

  it("resolves a relative link against the issue's address", async () => {
    expect(await itemsOf("## News\n- [Cold flows](/flows)", "/9.md", "https://a.example/9")).toMatchObject([
      { url: A },
    ]);
  });

  it("is an article where the issue holds its whole text, with its own headings and references", async () => {
    const body = `${ESSAY}\n\n### Eviction\n\n\`\`\`kotlin\n// ## no heading\ncache.clear()\n\`\`\`\n\n- [Flows](${A})\n- [Jobs](${B})`;
    const items = await itemsOf(
      `## Dove Letter Article\n\n### 1. Caches\n\n${body}\n\n### 2. Locks\n\n${ESSAY}\n\n## Editorial\n\n${ESSAY}`,
    );
    expect(items).toMatchObject([
      { kind: "article", title: "Caches", url: null, category: "deep-dives", body },
      { kind: "article", title: "Locks", category: "deep-dives" },
      { kind: "article", title: "Editorial", category: "Editorial" },
    ]);
  });
});

describe("an issue", () => {
  it("leaves out what it says about itself", async () => {
    const items = await itemsOf(
      [
        "## Contents\n- [News](#news)",
        `## Sponsor\n[Buy this](${B})`,
        `## News\nEach week [the team](${B}) picks some.\n\n- [Cold flows](${A})\n<!-- - [Example](${B}) -->`,
        `Thanks to [Ada](${B}) for the tip!\n\n[Please send us yours](${B})`,
        "Edited by:\n\n* [ada](https://github.com/ada)\n* [bo](https://github.com/bo)",
        `## Calls\n### Talks wanted\nEvery week we list the calls for speakers that our readers have sent in.\n\nIf you run one, [tell us](${B}).`,
      ].join("\n\n"),
    );
    expect(items.map(({ title }) => title)).toEqual(["Cold flows"]);
  });

  it("keeps a section's paragraphs when one of them brings a list", async () => {
    const paragraphs = [1, 2, 3].map((n) => `Ada pitched [an idea](${A}/${n}).`).join("\n\n");
    const items = await itemsOf(
      `## Forums\n\n${paragraphs}\n\n- [Minutes](${B})\n\n## Calls\n- No calls came in this week.`,
    );
    expect(items.map(({ url }) => url)).toEqual([`${A}/1`, `${A}/2`, `${A}/3`, B]);
  });

  it("may be a row of stories, or a bare list", async () => {
    const stories = await itemsOf(
      `## [Cold flows](${A})\nWhy they wait.\n## Jobs end\nHow they stop. [Read more](${B})`,
    );
    const bare = await itemsOf(`Hello.\n\n- [Cold flows](${A})\n- [Jobs end](${B})`);
    for (const items of [stories, bare]) {
      expect(items).toMatchObject([
        { title: "Cold flows", url: A, category: null },
        { title: "Jobs end", url: B },
      ]);
    }
  });

  it("stays a list when each numbered link has a long text", async () => {
    const items = await itemsOf(
      `## Tools\n\n${[A, B].map((url, n) => `${n + 1}、[Tool ${n}](${url})${`\n\n${ESSAY}`.repeat(4)}`).join("\n\n")}`,
    );
    expect(items.map(({ url }) => url)).toEqual([A, B]);
  });

  const copied = [
    "Monday, March 2, 2026",
    "Editor",
    "π Article & References",
    "-",
    "Acme Blog: Cold flows: Why they wait: In this post, youβll see the rule: nothing runs until somebody collects the values, so call",
    "Collect on them. -",
    "Jobs end: A job stops in two ways. One: it completes.",
    "π οΈ Releases & Open-Source",
    "-",
    "Acme 2.0: It is out.",
    "- Faster start",
    "π‘ Tips With Code",
    "1. Stop a job",
    "Cancel it when the screen closes.",
    "The call",
    "fun stop() {",
    "job.cancel()",
    "}",
    "πΌ Job Posting",
    "Acme, Android Engineer (Remote)",
    "Job Posting",
    "- Needs: two years of Kotlin.",
    "Like what you see?",
    "Subscribe to get this every week.",
  ].join("\n");

  it.each([
    ["broken emoji", copied],
    ["emoji", copied.replace(/^π\S*( οΈ)?/gm, "🛠️")],
    ["question marks", copied.replace(/^π\S*( οΈ)?/gm, "??")],
    ["no emoji", copied.replace(/^π\S*( οΈ)? /gm, "")],
    ["blank lines", copied.replace(/\n(?![C}]|job)/g, "\n\n")],
  ])("is split from copied text with %s", async (_, text) => {
    const { entries, format } = await read(text, "/in/letter.txt");
    expect(format).toBe("issue");
    expect(entries).toMatchObject([
      { kind: "issue", title: "Letter of 2026-03-02", date: "2026-03-02" },
      {
        kind: "resource",
        category: "articles",
        title: "Acme Blog: Cold flows: Why they wait",
        summary: expect.stringMatching(/^In this post, you’ll.*on them\.$/),
      },
      { kind: "resource", category: "articles", title: "Jobs end" },
      {
        kind: "resource",
        category: "releases",
        title: "Acme 2.0",
        section: "Releases & Open-Source",
        body: expect.stringContaining("Faster"),
      },
      {
        kind: "article",
        category: "tips",
        title: "Stop a job",
        body: expect.stringContaining("```kotlin\nfun stop() {\n    job"),
      },
      {
        kind: "resource",
        category: "jobs",
        title: "Acme, Android Engineer (Remote)",
        summary: "Needs: two years of Kotlin.",
      },
    ]);
  });

  it("is split from a plain e-mail", async () => {
    const text = `Acme Weekly 9\n\nARTICLES\n\nCold flows\n${A}\nWhy they wait.\n\nNEW TOOLS\n\n* Jobs end <${B}>\n  How they stop.\n`;
    expect(await itemsOf(text, "/mail.txt")).toMatchObject([
      { title: "Cold flows", url: A, summary: "Why they wait.", category: "articles" },
      { title: "Jobs end", url: B, summary: "How they stop.", category: "NEW TOOLS" },
    ]);
  });

  it.each([
    ["links on lines of their own", `## Videos\n[Cold flows](${A}) - Why they wait.\n[Jobs end](${B})`],
    ["arrows for bullets", `## Videos\n→ [Cold flows](${A}): Why they wait.\n→ [Jobs end](${B})`],
    ["an emoji for a heading", `🎬 Videos\n\n[Cold flows](${A}): Why they wait.\n\n[Jobs end](${B})`],
    [
      "a sponsor's heading among its items",
      `## Videos\n[Cold flows](${A}): Why they wait.\n##### Sponsored\n[Buy](${A}/ad): Now.\n\n[Jobs end](${B})`,
    ],
    [
      "marked advertisements and a footer",
      `## Videos\n[Cold flows](${A}): Why they wait.\n\n[Buy (Sponsor)](${A}/1)\n\n[Try](${A}/2): Now.\n\nAcme sponsor\n\n[Jobs end](${B})\n\n[Cancel your subscription](${A}/3)`,
    ],
    [
      "numbered links at its end",
      `Weekly\n\nVIDEOS\n\nCold flows [1]\n\nWhy they wait.\n\nJobs end [2]\n\nLinks:\n------\n[1] ${A}\n[2] ${B}\n`,
    ],
    [
      "starred headings and rules",
      `Weekly\n\n** Videos\n------\n\nJobs end (${B})\n\nCold flows (${A})\nWhy they wait.\n\n${"=".repeat(60)}\nWant to unsubscribe?`,
    ],
  ])("is split with %s", async (_, text) => {
    const items = (await itemsOf(text)).sort((a, b) => a.title.localeCompare(b.title));
    expect(items).toMatchObject([
      { title: "Cold flows", url: A, summary: "Why they wait.", category: "talks" },
      { title: "Jobs end", url: B, category: "talks" },
    ]);
  });

  it("keeps the lead story above its first heading, and no masthead", async () => {
    const text = `[View this in your browser](${A}/web)\n\n[Cold flows](${A}) — Why they wait until someone collects.\n\n## More\n- [Jobs end](${B})`;
    expect((await read(text, "/9.md", { as: "issue" })).entries).toMatchObject([
      { summary: "Cold flows · Jobs end" },
      { url: A },
      { url: B },
    ]);
  });

  it("says how many of its items' links it does not hold", async () => {
    const text = `## Changes\n- [Core #12][] is in.\n- [Core #13](/13) too.\n- [Flows](${A})`;
    expect((await read(text, "/2026-03-02.md", { as: "issue" })).warnings).toEqual([
      expect.stringContaining("2 items"),
    ]);
  });

  it("is split from paragraphs that lost their bullets too", async () => {
    const items = await itemsOf(
      "📚 Articles\nCold flows: Why they wait.\nHot flows: Why they last.\n🎤 Videos\nJobs at work: How they stop.",
      "/9.txt",
    );
    expect(items.map(({ title, category }) => `${category} ${title}`)).toEqual([
      "articles Cold flows",
      "articles Hot flows",
      "talks Jobs at work",
    ]);
  });

  it("is recognised unasked only where that is safe", async () => {
    const notes = `# Weekly meeting 12\n\n2026-03-02\n\n## Discussion\n- [Flows](${A})\n## References\n- [Jobs](${B})`;
    expect((await read(notes)).format).toBe("document");
    expect((await read(`---\nkind: issue\n---\n${notes}`)).format).toBe("issue");
    expect((await read(copied, "/letter.txt", { as: "article" })).format).toBe("document");
  });

  it("is refused when it is far too long to be one", async () => {
    await expect(itemsOf("- a\n".repeat(300_000))).rejects.toThrow(/--as article/);
  });

  it("says when it has no items or no date", async () => {
    expect((await read("Only words.", "/9.md", { as: "issue" })).warnings).toEqual([
      expect.stringContaining("No items"),
    ]);
    expect((await read(`- [Flows](${A})`, "/9.md", { as: "issue" })).warnings).toEqual([
      expect.stringContaining("no date"),
    ]);
  });

  it("gives every listed link once, in order, under its section", async () => {
    const name = fc.stringMatching(/^Q[a-z]{3,8}( [a-z]{3,8}){0,3}$/);
    const form = fc.constantFrom("- [T](U): S.", "1. **[T](U)** - S.", "[T](U)\n\nS.\n", "### [T](U)\nS.");
    const sections = fc.array(fc.tuple(name, form, fc.array(fc.tuple(name, name), { minLength: 1, maxLength: 4 })), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(sections, async (parts) => {
      const expected: object[] = [];
      const text = parts.flatMap(([section, pattern, items]) => [
        `\n## ${section}\n`,
        ...items.map(([title, words]) => {
          const url = `https://a.example/${expected.length}`;
          expected.push({ section, title, url, key: url, summary: `${words}.` });
          return pattern.replace(/[TUS]/g, (slot) => ({ T: title, U: url, S: words })[slot] ?? "");
        }),
      ]);
      expect(await itemsOf(text.join("\n"))).toMatchObject(expected);
    });
    await fc.assert(property);
  });
});

describe("categoryOf", () => {
  it.each([
    [["📚 Article & References"], "articles"],
    [["🕊️ Dove Letter Article"], "deep-dives"],
    [["Conference & Speaking & Videos"], "talks"],
    [["3. Releases and Open Source:"], "releases"],
    [["AOSP"], "aosp"],
    [["TIPS WITH CODE"], "tips"],
    [["Interview Questions"], "interviews"],
    [["Discussions"], "discussions"],
    [["Job Posting"], "jobs"],
    [["Jobs", "Europe"], "jobs"],
    [["News", "🎉 Show & tell 🎉"], "Show & tell"],
    [["Background jobs in practice"], "Background jobs in practice"],
  ])("files %j under %s", (headings, category) => {
    expect(categoryOf(headings)).toBe(category);
  });
});
