import { describe, expect, it } from "vitest";
import { entryOf, read, readAmong } from "./support.ts";

const CODE = "```sh\nferry deploy \\\n  --all\n```";
const SAMPLES = {
  "/a.adoc":
    "= Café ferry\n:tool: ferry\n\nIt sails at dawn.\n\n== Ship\n\n[source,sh,subs=attributes]\n----\n{tool} deploy \\\n  --all\n----\n",
  "/a.rst":
    ".. _top:\n\n==========\nCafé ferry\n==========\n\n.. contents::\n   :local:\n\nIt sails at dawn.\n\nShip\n----\n\n.. code-block:: sh\n   :linenos:\n\n   ferry deploy \\\n     --all\n",
  "/a.topic":
    '<?xml version="1.0"?>\n<!DOCTYPE topic SYSTEM "x.dtd">\n<topic title="Café %n%" id="a">\n<var name="n" value="ferry"/>\n<p>It sails at dawn.</p>\n<chapter title="Ship">\n  <code-block lang="sh">\n    %n% deploy \\\n      --all\n  </code-block>\n</chapter>\n</topic>',
  "/a.ipynb": JSON.stringify(
    {
      cells: [
        { cell_type: "markdown", source: ["# Café ferry\n", "\n", "It sails at dawn.\n\n## Ship"] },
        { cell_type: "code", source: "ferry deploy \\\r\n  --all", outputs: [{ data: { "image/png": "QUJD" } }] },
        { cell_type: "code", source: [] },
      ],
      metadata: { kernelspec: { language: "sh" } },
    },
    null,
    1,
  ),
  "/a.eml":
    "From: a@a.example\nSubject: Café ferry\nContent-Type: text/html; charset=utf-8\n\n<p>It sails at dawn.</p><h2>Ship</h2><pre class=language-sh>ferry deploy \\\n  --all</pre>",
};

describe.each(Object.entries(SAMPLES))("%s", (name, text) => {
  it.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark and CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["CR line ends", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["windows-1252", Buffer.from(text, "latin1")],
  ])("reads the same in %s", async (_, bytes) => {
    expect(await entryOf(bytes, name)).toMatchObject({
      title: "Café ferry",
      summary: "It sails at dawn.",
      body: `It sails at dawn.\n\n## Ship\n\n${CODE}`,
    });
  });
});

describe("AsciiDoc", () => {
  it("gives its date, labels, links and tables", async () => {
    const text =
      "= Ferry\nOps\nv1.0, 2026-03-04\n\nWARNING: Back up before you do anything else.\n\nSee https://a.example/[the map].\n\nLinux:: Use apt.\n\n|===\n|Day |Team\n\n|Monday |Ops\n|===";
    expect(await entryOf(text, "/a.adoc")).toMatchObject({
      date: "2026-03-04",
      summary: "See the map.",
      body: "**Warning:**\n\nBack up before you do anything else.\n\nSee [the map](https://a.example/).\n\n**Linux:**\n\nUse apt.\n\n| Day | Team |\n| --- | --- |\n| Monday | Ops |",
    });
  });

  it("includes its neighbours, and nothing else", async () => {
    const { body, warnings } = await readAmong({
      "pages/a.adoc": `= A\n\ninclude::partial$b.adoc[leveloffset=+1]\n\ninclude::${import.meta.filename}[]\n\ninclude::https://a.example/c.adoc[]`,
      "partials/b.adoc": "= B\n\n----\ninclude::code/c.kt[tag=main]\n----",
      "partials/code/c.kt": "no()\n// tag::main[]\nyes()\n// end::main[]",
    });
    expect(body).toBe("## B\n\n```\nyes()\n```");
    expect(warnings).toEqual([expect.stringMatching(/formats\.test\.ts, https:/)]);
  });
});

describe("reStructuredText", () => {
  it.each([
    ["Use ``a_b`` and :func:`~os.open`, see :ref:`the guide <g>`.", "Use `a_b` and `open`, see the guide."],
    [
      "See `Dove <https://a.example/>`_, Map_ and |v|.\n\n.. _map: https://m.example/\n.. |v| replace:: *2.0*",
      "See [Dove](https://a.example/), [Map](https://m.example/) and *2.0*.",
    ],
    ["Run it::\n\n    a\n      b\n\nDone.", "Run it:\n\n```\na\n  b\n```\n\nDone."],
    ["#. One\n   more.\n\n   * Inner\n#. Two", "1. One\n   more.\n\n   - Inner\n1. Two"],
    [".. warning:: Back up\n   first.\n\n.. a comment\n   goes on", "**Warning:**\nBack up\nfirst."],
    [
      ".. tabs::\n\n   .. tab:: iOS\n\n      Press it.\n\n   .. code-tab:: sh Linux\n\n      reset",
      "**iOS:**\nPress it.\n\n**Linux:**\n```sh\nreset\n```",
    ],
    [
      ".. function:: sail(to)\n\n   Leaves.\n\n   :param to: The pier.",
      "`sail(to)`\n\nLeaves.\n\n- **param to:** The pier.",
    ],
    ["Pier\n   Where it stops.\n\n>>> sail()\n3", "**Pier:**\nWhere it stops.\n\n```python\n>>> sail()\n3\n```"],
    [
      "===  ====\nDay  Team\n===  ====\nMon  Ops\n     too\n===  ====",
      "| Day | Team |\n| --- | --- |\n| Mon | Ops too |",
    ],
    [
      "+-----+------+\n| Day | Team |\n+=====+======+\n| Mon | Ops  |\n|     | too  |\n+-----+------+",
      "| Day | Team |\n| --- | --- |\n| Mon | Ops too |",
    ],
    [
      ".. list-table::\n   :header-rows: 1\n\n   * - Day\n     - Team\n   * - Mon\n     - Ops\n       too",
      "| Day | Team |\n| --- | --- |\n| Mon | Ops too |",
    ],
  ])("%j", async (text, body) => {
    expect((await entryOf(`Title\n=====\n\n${text}`, "/a.rst")).body).toBe(body);
  });

  it("includes its neighbours, and names what it could not", async () => {
    const text =
      ":orphan:\n\nA\n=\n\n.. include:: ../b.rst\n\n.. literalinclude:: c.py\n   :lines: 2-\n\n.. include:: /etc/hostname\n\nWrite::\n\n   .. include:: ../b.rst";
    expect(await readAmong({ "d/a.rst": text, "b.rst": "Shared words.", "d/c.py": "no()\nyes()" })).toMatchObject({
      body: "Shared words.\n\n```py\nyes()\n```\n\nWrite:\n\n```\n.. include:: ../b.rst\n```",
      warnings: [expect.stringContaining("/etc/hostname")],
    });
  });
});

it("a Writerside topic keeps its steps, tabs, includes and stated summary", async () => {
  const text =
    '<topic title="A"><link-summary>In short.</link-summary><procedure title="Reset"><step><p>Press <control>OK</control>.</p></step><step>See <a href="big-map.topic"/>.</step></procedure><tabs><tab title="iOS"><include from="lib.topic" element-id="w"/></tab></tabs></topic>';
  expect(
    await readAmong({ "a.topic": text, "lib.topic": '<topic><note id="w"><p>Wait.</p></note></topic>' }),
  ).toMatchObject({
    summary: "In short.",
    body: "**Reset:**\n\n1. Press **OK**.\n2. See Big map.\n\n**iOS:**\n\n**Note:**\n\nWait.",
  });
});

it.each(['{"cells": 3}', "{"])("a broken notebook is refused: %s", async (text) => {
  await expect(read(text, "/a.ipynb")).rejects.toThrow(/not a valid notebook/);
});

describe("an e-mail", () => {
  const HEADERS =
    "Delivered-To: pat_r+news@home.example\nReceived: by mx.example\nFrom: News <news@a.example>\nTo: Pat <pat_r+news@home.example>\nDate: Sun, 8 Mar 2026 23:30:00 -0800\nMIME-Version: 1.0\n";

  it("keeps nothing that names its recipient", async () => {
    const html =
      '<p>See <a href="https://a.example/x?who=pat_r%2Bnews%40home.example&amp;id=3&amp;mc_eid=77">the map</a>.</p><p>This was sent to <a href="mailto:pat_r+news@home.example">PAT_R+news@home.example</a></p><p><a href="https://a.example/u?t=secret">Unsubscribe</a></p>';
    const mail = `${HEADERS}Subject: =?utf-8?B?Q2Fmw6k=?=\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\n${btoa(html)}`;
    expect(await entryOf(mail, "/a.eml")).toMatchObject({
      title: "Café",
      date: "2026-03-08",
      body: "See [the map](https://a.example/x?id=3).\n\nUnsubscribe",
    });
  });

  it.each([
    [
      "\n---------- Forwarded message ---------\nFrom: News <news@a.example>\nDate: Sun, Mar 1, 2026\nSubject: Ferry\nTo: <sam@work.example>\n\nIt sails at dawn.\n\nSent to sam@work.example.",
    ],
    [
      "Content-Type: text/html\n\n<div>-----Original Message-----<br><b>From:</b> News<br><b>Sent:</b> Sunday<br><b>To:</b> sam@work.example<br><b>Subject:</b> Ferry</div><p>It sails at dawn.</p>",
    ],
    [
      "Content-Type: multipart/mixed; boundary=b\n\n--b\n\nFYI\n--b\nContent-Type: message/rfc822\n\nFrom: news@a.example\nTo: sam@work.example\nSubject: Ferry\n\nIt sails at dawn.\n--b--",
    ],
  ])("loses the headers of the mail that it forwards: %j", async (rest) => {
    expect(await entryOf(`${HEADERS}Subject: Fwd: Ferry\n${rest}`, "/a.eml")).toMatchObject({
      title: "Ferry",
      body: "It sails at dawn.",
    });
  });

  it("that is not in its declared encoding is read by a guess, with a warning", async () => {
    const mail = `${HEADERS}Subject: Ferry\nContent-Type: text/plain; charset=utf-8\n\nLe café est déjà prêt.`;
    expect(await read(Buffer.from(mail, "latin1"), "/a.eml")).toMatchObject({
      entries: [{ body: "Le café est déjà prêt." }],
      warnings: [expect.stringContaining("windows-1252")],
    });
  });

  it("is recognised under another name, and says that its attachments were not read", async () => {
    const parts = '--b\n\nIt sails at dawn.\n--b\nContent-Type: application/pdf; name="a.pdf"\n\nx\n--b--';
    const { entries, warnings } = await read(
      `${HEADERS}Subject: Ferry\nContent-Type: multipart/mixed; boundary=b\n\n${parts}`,
      "/mail.txt",
    );
    expect(entries).toMatchObject([{ title: "Ferry", body: "It sails at dawn." }]);
    expect(warnings).toEqual([expect.stringContaining("1 attachment")]);
  });
});
