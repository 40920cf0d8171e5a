// Tests how `image put --encoding` reads files, and what it says when a file does not fit.

import { describe, expect, it } from "vitest";
import { decodeSavedText } from "../../base/saved-text.js";
import { recoded } from "../../cli/files/encodings.js";

const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");

/** Returns what `image put` would store, and the warnings that it would print. */
function put(digits, encoding) {
  const remarks = [];
  const bytes = recoded("f", hex(digits), encoding, (remark) => remarks.push(remark));
  return [decodeSavedText(bytes)?.text ?? bytes, ...remarks];
}

describe("a named encoding", () => {
  it.each(["windows-1252", "CP1252", "1252", "latin1", "Latin-1", "iso-8859-1", "l1", "ascii"])(
    "%s has the quotes and the euro sign of Windows",
    (name) => expect(put("93 41 94 80", name)).toEqual(["“A”€"]),
  );

  it.each([
    ["windows-1251", "e4 e0 0d 0a 1a", "да\n"],
    ["koi8-r", "c4 c1", "да"],
    ["x-mac-cyrillic", "e4 e0", "да"],
    ["ibm866", "a4 a0 1a", "да"],
    ["iso-8859-15", "a4", "€"],
    ["iso-8859-8-i", "e0", "א"],
    ["cp437", "82 c9 9b", "é╔¢"],
    ["cp850", "82 9b", "éø"],
    ["MacRoman", "d2 8e d3 0d", "“é”\n"],
    ["shift_jis", "93 fa 96 7b 0d 0a 1a", "日本\n"],
    ["gbk", "d6 d0 ce c4", "中文"],
    ["iso-2022-jp", "1b 24 42 46 7c 1b 28 42", "日"],
    ["utf-8", "ef bb bf c3 a9", "é"],
    ["utf-16", "ff fe 41 00 e9 00", "Aé"],
    ["utf-16", "fe ff 00 41 00 e9", "Aé"],
    ["utf-16", "41 00 e9 00", "Aé"],
    ["utf-16", "00 41 00 e9", "Aé"],
    ["utf-16be", "4e 2d 65 87", "中文"],
    ["utf-32", "00 00 00 41 00 00 00 e9", "Aé"],
  ])("%s reads %s", (name, digits, text) => expect(put(digits, name)).toEqual([text]));

  it.each([
    ["cp1252", "ef bb bf c3 a9", "é", /mark of UTF-8, .* not as cp1252/],
    ["utf-16le", "fe ff 00 41", "A", /mark of UTF-16BE/],
    ["utf-8", "ff fe 41 00", "A", /mark of UTF-16LE/],
    ["cp1252", "c3 a9", "Ã©", /looks like UTF-8/],
    ["utf-16", "2d 4e 87 65", "中文", /read as UTF-16LE.*UTF-16BE/],
  ])("%s says how it read %s", (name, digits, text, remark) => {
    expect(put(digits, name)).toEqual([text, expect.stringMatching(remark)]);
  });

  it.each([
    ["cp1252", "41 0a 81", /line 2 has a byte/],
    ["iso-8859-2", "93 41 94", /line 1 has a byte/],
    ["shift_jis", "41 93", /line 1 has a byte/],
    ["utf-8", "41 e9", /no character/],
    ["utf-16", "ff fe 41 00 42", /no character/],
    ["utf-16", "41 42 43 0a", /one byte for each letter/],
    ["utf-16le", "00 41 00 42", /those of UTF-16BE/],
    ["cp1251", "41 00 42 00", /those of UTF-16LE/],
    ...["klingon", "", "hex", "constructor", "ebcdic"].map((name) => [
      name,
      "41",
      /not known.*\n.*cp437/,
    ]),
  ])("%s refuses %s", (name, digits, message) => expect(() => put(digits, name)).toThrow(message));

  it.each(["cp437", "utf-8"])("%s leaves alone what is not text", (name) => {
    const picture = "89 50 4e 47 0d 0a 1a 0a 00 00 00 0d ff";
    expect(put(picture, name)).toEqual([hex(picture)]);
  });
});
