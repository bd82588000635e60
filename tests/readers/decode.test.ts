import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { PlainError } from "../../src/common/errors.ts";
import { decode } from "../../src/readers/decode.ts";

const NOTE = "# Café “naïve”\n\nDon’t skip the crème brûlée.\n";

describe("decode", () => {
  it.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("reads %s with a mark", async (encoding) => {
    expect(await decode(iconv.encode(NOTE, encoding, { addBOM: true }))).toEqual({ text: NOTE, warnings: [] });
  });

  it.each(["utf-16le", "utf-16be"])("reads %s without a mark, in any script", async (encoding) => {
    for (const text of [NOTE, "# 协程\n\n一个协程可以挂起而不阻塞线程。\n", "# Потоки\n\nХолодный поток ждёт.\n"]) {
      expect((await decode(iconv.encode(text, encoding))).text).toBe(text);
    }
  });

  it.each([
    ["windows-1252", NOTE],
    ["windows-1252", "Größere Änderungen kosten 5 € – für alle."],
    ["windows-1252", "A programação não é uma exceção."],
    ["windows-1252", "It’s “done”…"],
    ["windows-1250", "Příliš žluťoučký kůň úpěl ďábelské ódy."],
    ["windows-1250", "Współbieżność ułatwia obsługę błędów."],
    ["iso-8859-2", "Współbieżność ułatwia obsługę błędów i wyjątków."],
    ["windows-1254", "Eşzamanlılık, uygulamanın doğru çalışmasını sağlar."],
    ["macintosh", NOTE],
    ["cp850", "Größere Änderungen für die Übersicht."],
    ["windows-1251", "# Kotlin\n\nКорутины позволяют писать асинхронный код так же просто, как обычный."],
    ["koi8-r", "Корутины позволяют писать асинхронный код так же просто, как обычный."],
    ["windows-1251", "Привет, мир"],
    ["shift_jis", "コルーチンを使うと、非同期の処理を簡単に書くことができます。"],
    ["euc-jp", "コルーチンを使うと、非同期の処理を簡単に書くことができます。"],
    ["gbk", "协程是一种可以在不阻塞线程的情况下挂起的计算，我们在这个项目中大量使用。"],
    ["big5", "協程是一種可以在不阻塞執行緒的情況下暫停的計算，我們在這個專案中大量使用。"],
    ["euc-kr", "코루틴을 사용하면 비동기 코드를 쉽게 작성할 수 있습니다. 이것은 가장 좋은 방법이다."],
  ])("guesses undeclared %s, and says so: %s", async (encoding, text) => {
    expect(await decode(iconv.encode(text, encoding))).toEqual({ text, warnings: [expect.stringContaining("UTF-8")] });
  });

  it("follows a declaration, and has nothing to report then", async () => {
    const [xml, html] = ['<?xml version="1.0" encoding="KOI8-R"?><a>Да</a>', '<meta charset="koi8-r">Да'];
    for (const text of [xml, html]) expect(await decode(iconv.encode(text, "koi8-r"))).toEqual({ text, warnings: [] });
    expect((await decode(iconv.encode("Да", "koi8-r"), "text/plain; charset=koi8-r")).text).toBe("Да");
    expect((await decode(Buffer.from([0x93, 0x61, 0x94]), "text/plain; charset=ISO-8859-1")).text).toBe("“a”");
  });

  it("trusts the bytes over a stale declaration", async () => {
    expect((await decode(Buffer.from(NOTE), "text/plain; charset=latin1")).text).toBe(NOTE);
    expect((await decode(iconv.encode(NOTE, "cp1252"), "text/plain; charset=utf-8")).text).toBe(NOTE);
  });

  it("keeps UTF-8 that has one pasted legacy byte", async () => {
    const { text, warnings } = await decode(Buffer.concat([Buffer.from(NOTE), Buffer.from("olé", "latin1")]));
    expect([text, warnings.length]).toEqual([`${NOTE}olé`, 1]);
  });

  it("evens out line ends, accents and padding", async () => {
    expect((await decode(Buffer.from("a\r\nb\rc\r\r\nd\u2028e\u0301\x1a\0\0"))).text).toBe("a\nb\nc\nd\né");
  });

  it("drops what copying from a page or a terminal adds", async () => {
    expect((await decode(Buffer.from("##\u00a0\x1b[1;32mTips\x1b[0m\u200b\n[1m"))).text).toBe("## Tips\n[1m");
  });

  it.each([
    ["", /empty/],
    ["\xef\xbb\xbf \r\n", /empty/],
    ["%PDF-1.7\n", /a PDF/],
    ["PK\x03\x04word/", /office document/],
    ["\x89P\0\0\x01\x02", /binary/],
    ["\0".repeat(500), /binary/],
  ])("refuses %j with its cause", async (content, cause) => {
    await expect(decode(Buffer.from(content, "latin1"))).rejects.toThrow(cause);
  });

  it("refuses noise", async () => {
    const noise = fc.noBias(fc.uint8Array({ minLength: 600, maxLength: 3000 }));
    await fc.assert(
      fc.asyncProperty(noise, async (bytes) => {
        await expect(decode(bytes)).rejects.toThrow(PlainError);
      }),
    );
  });

  it("gives the same text for every Unicode form and line end", async () => {
    const lines = fc.array(fc.stringMatching(/^[a-zé协я]{1,8}( [a-zé协я]{1,8}){2,5}$/), { minLength: 1 });
    const form = fc.constantFrom("utf-8", "utf-16le", "utf-16be");
    const property = fc.asyncProperty(
      lines,
      form,
      fc.boolean(),
      fc.constantFrom("\n", "\r\n", "\r"),
      async (text, encoding, addBOM, end) => {
        expect((await decode(iconv.encode(text.join(end), encoding, { addBOM }))).text).toBe(text.join("\n"));
      },
    );
    await fc.assert(property);
  });
});
