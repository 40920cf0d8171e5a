import { describe, expect, it } from "vitest";
import { decodeSavedText } from "../../../base/saved-text.js";

const TEXT = "personid: Smith; /* café “€” 名 😀 */\nend;\n";
const MARKED = `\ufeff${TEXT}`;
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);

describe("saved text", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8", Buffer.from(MARKED)],
    ["UTF-8", Buffer.from(TEXT.replace("\n", "\r").replace("\n", "\r\n"))],
    ["UTF-16LE", utf16(MARKED)],
    ["UTF-16LE", utf16(TEXT)],
    ["UTF-16BE", utf16(MARKED).swap16()],
    ["UTF-16BE", utf16(TEXT).swap16()],
    ["UTF-32LE", utf32(MARKED)],
    ["UTF-32BE", utf32(MARKED).swap32()],
  ])("is read from %s (%#)", (encoding, bytes) => {
    expect(decodeSavedText(bytes)).toEqual({ text: TEXT, encoding });
  });

  it("is read from Windows-1252, even beside lines in UTF-8", () => {
    const windows = Buffer.from("caf\xe9\xa0\x93\x80\x94\x9f\r\n", "latin1");
    expect(decodeSavedText(Buffer.concat([windows, Buffer.from(TEXT)]))).toEqual({
      text: `café\u00a0“€”Ÿ\n${TEXT}`,
      encoding: "Windows-1252",
    });
  });

  it("keeps the UTF-8 of a line that has a stray byte", () => {
    const bytes = Buffer.concat([Buffer.from("a\nFörü "), Buffer.of(0xe9), Buffer.from("ñ\n")]);
    expect(decodeSavedText(bytes).text).toBe("a\nFörü éñ\n");
  });

  it("is the same wherever the pieces of a long file end", () => {
    const bytes = Buffer.from("caf\xe9\r\r\n\x1a\xc3\xa9\r\n".repeat(20_000), "latin1");
    expect(decodeSavedText(bytes).text === "café\né\n".repeat(20_000)).toBe(true);
  });

  it("may be empty, or hold the control codes that editors write", () => {
    for (const text of ["", "a\tb\f_\bx\x1ay", "a\u2028b\u00a0\u200b\n", `"a\u2028b"`]) {
      expect(decodeSavedText(Buffer.from(text)).text).toBe(text);
    }
  });

  const padded = (bytes, fill) => Buffer.concat([Buffer.from(bytes), Buffer.alloc(128, fill)], 128);
  it.each([
    ["a final control-Z", "one\r\ntwo\r\n\x1a"],
    ["control-Z padding", padded("one\r\ntwo\r\n", 0x1a)],
    ["NUL padding", padded("one\r\ntwo\r\n", 0)],
    ["one NUL", "one\ntwo\n\0"],
    ["control-Z and then NULs", padded("one\r\ntwo\r\n\x1a", 0)],
    ["the leftovers of CP/M", padded("one\r\ntwo\r\n\x1a", "old text")],
    ["padded UTF-16", padded(utf16("\ufeffone\r\ntwo\r\n"), 0x1a)],
    ["padded UTF-16 with no mark", padded(utf16("one\r\ntwo\r\n"), 0)],
    ["UTF-16 and one control-Z", Buffer.concat([utf16("\ufeffone\ntwo\n"), Buffer.of(0x1a)])],
    ["joined files", "\ufeffone\r\n\x1a\ufefftwo\r\n\x1a"],
    ["CR CR LF", "one\r\r\ntwo\r\r\n"],
    ["NEL", "one\x85two\x85"],
    ["Unicode's separators", "one\u2028two\u2029"],
  ])("is the same with %s", (_, bytes) => {
    expect(decodeSavedText(Buffer.from(bytes)).text).toBe("one\ntwo\n");
  });

  it("keeps a joined file that happens to fill the last record", () => {
    const second = `${"x".repeat(122)}\n`;
    expect(decodeSavedText(Buffer.from(`one\n\x1a${second}`)).text).toBe(`one\n${second}`);
  });

  it.each([
    ["a number", Buffer.from("\n\0\0\0")],
    ["a string of C", Buffer.from("hello\0")],
    ["a picture of one record", padded("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 1)],
    ["a program", Buffer.from("\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0")],
    ["control codes", Buffer.from("\x01\x02abc\x03")],
    ["zeros", Buffer.alloc(64)],
    ["UTF-16 cut short", utf16(MARKED).subarray(0, -1)],
    ["half a surrogate pair", utf16("\ufeff\ud800a")],
    ["UTF-32 beyond Unicode", Buffer.from([0xff, 0xfe, 0, 0, 0, 0, 0, 1])],
  ])("is not found in %s", (_, bytes) => {
    expect(decodeSavedText(bytes)).toBeUndefined();
  });
});
