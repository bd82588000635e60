import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { abridge } from "../../src/attachments/abridge.ts";
import { readAttachments } from "../../src/attachments/attachments.ts";
import { withoutKeys } from "../../src/attachments/secrets.ts";
import { failureIn, wordsAroundPaste } from "../../src/attachments/traces.ts";
import { PlainError } from "../../src/common/errors.ts";
import { png } from "./samples.ts";

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const frames = (count, prefix = "") =>
  lines(count, (n) => `${prefix}\tat com.harbour.Dock$open$1.step${n}(Dock.kt:${n})`);
const WORDS = "rope mast keel tide buoy wake helm deck hull port sail".split(" ");
const noise = (count) =>
  lines(
    count,
    (n) => `05-06 07:08:09.123  12  12 D Dock: ${[1, 11, 121].map((by) => WORDS[Math.floor(n / by) % 11]).join(" ")}`,
  );
const LOGCAT = "05-06 07:08:09.123  12  12 E AndroidRuntime: ";
const CRASH = [
  `${LOGCAT}FATAL EXCEPTION: main`,
  `${LOGCAT}java.lang.RuntimeException: Unable to start activity ComponentInfo{com.harbour/Main}`,
  frames(60, LOGCAT),
  `${LOGCAT}Caused by: java.lang.IllegalStateException: The dock Dock@1a2b3c4 is closed`,
  frames(60, LOGCAT),
].join("\n");

describe("a trace", () => {
  test.each([
    [CRASH, "IllegalStateException The dock Dock is closed"],
    [`java.io.IOException: harmless\n${frames(3)}\n${CRASH}`, "IllegalStateException The dock Dock is closed"],
    [`why? java.lang.NullPointerException ${frames(3).replaceAll("\n", " ")}`, "NullPointerException"],
    ["TypeError: tide is not a function\n    at open (/srv/dock.js:3:9)", "TypeError tide is not a function"],
    [
      "> Task :app:compile FAILED\ne: file:///src/app/Dock.kt:3:9 Unresolved reference 'tide'.",
      "Unresolved reference 'tide'.",
    ],
    [
      "FAILURE: Build failed\n* What went wrong:\nCould not resolve the harbour plugin",
      "Could not resolve the harbour plugin",
    ],
    ["try { open() } catch (e: IOException) { throw IllegalStateException(e) }", undefined],
  ])("is searched for by its exception and message: %#", (text, failure) => {
    expect(failureIn(text)).toBe(failure);
  });

  test.each([
    [`Why this crash?\n\`\`\`${CRASH}\`\`\``, "Why this crash?"],
    [`${CRASH}\nwhat closes it?`, "what closes it?"],
    ["When is a CancellationException thrown?", undefined],
    ["I was at home (all day) and\nthe build\nwas slow\nwhy?", undefined],
  ])("is told from the asker's own words: %#", (text, words) => {
    expect(wordsAroundPaste(text)).toBe(words);
  });
});

describe("a long log", () => {
  test("keeps its start, its end, each exception with its first frames, and each error once", () => {
    const errors = lines(500, (n) => `05-06 07:08:09.123  12  12 E Radio: no signal on channel ${n}`);
    const short = abridge(["First line", noise(4000), errors, CRASH, noise(4000), "Last line"].join("\n"), 8000);
    expect(short).toMatch(
      /^First line\n.*channel 0 \[and 499 like it\].*Unable to start.*step7\(.*is closed.*step7\(.*Last line$/s,
    );
    expect(short).not.toContain("step30(");
    expect(short).toMatch(/lines left out/);
  });

  test("keeps the crash among thousands of different errors", () => {
    const errors = noise(1300).replaceAll(" D ", " E ");
    expect(abridge([errors, CRASH, noise(600), errors.toUpperCase()].join("\n"), 8000)).toContain("is closed");
  });

  test("never passes its limit, and a short one stays whole", () => {
    const piece = fc.oneof(
      fc.string({ maxLength: 60 }),
      fc.constantFrom(CRASH, noise(30), "same\nsame\nsame", "x".repeat(5000), "ERROR 1", ""),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 25 }), fc.integer({ min: 1000, max: 20_000 }), (pieces, most) => {
        const text = pieces.join("\n");
        const short = abridge(text, most);
        expect(short.length).toBeLessThanOrEqual(most);
        expect(short === text).toBe(text.length <= most);
        expect(short.length).toBeGreaterThanOrEqual(Math.min(text.length, 20));
      }),
    );
  });
});

const RANDOM = "a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8";
test.each([
  [`Authorization: Bearer ${RANDOM}`, "Authorization: Bearer [secret]"],
  [`key AIza${RANDOM} and ghp_${RANDOM}`, "key [secret] and [secret]"],
  ['storePassword "open sesame"', 'storePassword "[secret]"'],
  ['keyPassword = "hunter"', 'keyPassword = "[secret]"'],
  ["signing.password=hunter\nsigning.alias=dock", "signing.password=[secret]\nsigning.alias=dock"],
  [`GET /v1?access_token=${RANDOM}&page=2`, "GET /v1?access_token=[secret]&page=2"],
  [`{"refresh_token":"${RANDOM}","ttl":3}`, '{"refresh_token":"[secret]","ttl":3}'],
  [`api_key: ${RANDOM}`, "api_key: [secret]"],
  ["postgres://dock:hunter@db.example/main", "postgres://dock:[secret]@db.example/main"],
  [`D OkHttp: Cookie: session=${RANDOM}`, "D OkHttp: Cookie: [secret]"],
  [`-----BEGIN PRIVATE KEY-----\n${RANDOM}\n-----END PRIVATE KEY-----\nnext`, "[secret]\nnext"],
  ...[
    "val token = readToken()",
    'storePassword = System.getenv("PASSWORD")',
    "fun refresh(token: String)",
    "Basic authentication failed",
    'password = "$fromEnv"',
  ].map((code) => [code, code]),
])("keys are blanked, and code is not: %j", (text, expected) => {
  expect(withoutKeys(text)).toBe(expected);
});

const file = (name, content, more = {}) => ({ name, fetch: async () => Buffer.from(content), ...more });
const read = (...files) => readAttachments(files, expect.unreachable);

test("a file's type is told by its bytes, and text is decoded as the library does", async () => {
  const { files, remarks } = await read(
    file("shot.txt", png(9, 9)),
    file("log.png", Buffer.from(`\ufeff${CRASH}\r\n`, "utf16le")),
  );
  expect(files).toMatchObject([
    { name: "shot.txt", kind: "image", mediaType: "image/png" },
    { kind: "text", isAbridged: false, failure: "IllegalStateException The dock Dock is closed" },
  ]);
  expect(remarks).toEqual([]);
});

test.each([
  [file("tall.png", png(100, 9000)), /8,000 pixels/],
  [file("heavy.png", Buffer.concat([png(9, 9), Buffer.alloc(4 * 2 ** 20)])), /3\.75 MB/],
  [file("broken.png", png(9, 9).subarray(0, 10)), /damaged/],
  [file("app.aab", "PK\x03\x04\0\0"), /archive/],
  [file("core", Buffer.from(Array.from({ length: 999 }, (_, n) => n % 7))), /holds no text/],
  [file("torn.pdf", "%PDF-1.7 and nothing else"), /damaged/],
  [file("huge.log", "", { size: 11 * 2 ** 20, fetch: expect.unreachable }), /10 MB/],
  [file("gone.log", "", { fetch: () => Promise.reject(new PlainError("It was deleted.")) }), /It was deleted/],
])("a file that can't be read is named with the cause: %#", async (attachment, cause) => {
  const { files, remarks } = await read(attachment, file("notes.txt", "Some words."));
  expect(files).toMatchObject([{ name: "notes.txt" }]);
  expect(remarks).toEqual([
    expect.stringMatching(new RegExp(`^I couldn't read ${attachment.name}\\. .*${cause.source}`)),
  ]);
});

test("five files share 40,000 characters, and what is shortened or left out is said", async () => {
  const { files, remarks } = await read(
    file("small.kt", "val a = 1"),
    ...[1, 2, 3, 4, 5].map((n) => file(`${n}.log`, `${noise(900)}\n${CRASH}\n${noise(900)}`)),
  );
  expect(files.reduce((sum, { text }) => sum + text.length, 0)).toBeLessThanOrEqual(40_000);
  expect(files.map(({ text }) => /is closed|val a/.test(text))).toEqual(Array(5).fill(true));
  expect(remarks).toEqual([
    ...Array(4).fill(expect.stringContaining("abridged")),
    expect.stringContaining("left out 5.log"),
  ]);
});
