// A refusal of a long text says "characters" for ASCII text, and "bytes" for any other text.

import { describe, expect, test } from "vitest";
import { segmentName } from "../../commands/alm/externals.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import { entryNameProblem, pathnameProblem } from "../../hierarchy/names/pathname.js";
import { textContents } from "../../hierarchy/segments/text.js";
import { copyIn, text } from "../../rings/argument-kinds.js";
import { accWords } from "../../rings/machine-code/stored-values.js";
import { bootSite } from "../harness/test-system.js";

describe.each([
  ["x", "characters"],
  ["é", "bytes"],
])("a text of %s is measured in %s", (letter, unit) => {
  const ofBytes = (count) => letter.repeat(count / Buffer.byteLength(letter));

  test("as an argument of a gate", () => {
    expect(copyIn(text(8), ofBytes(8), undefined, "name")).toBe(ofBytes(8));
    expect(() => copyIn(text(8), ofBytes(10), undefined, "name")).toThrow(
      `The name must be text of at most 8 ${unit}`,
    );
  });

  test("as an entry name or a pathname", () => {
    expect(entryNameProblem(ofBytes(32))).toBeUndefined();
    expect(entryNameProblem(ofBytes(34))).toBe(`An entry name has at most 32 ${unit}`);
    const path = `>${ofBytes(30)}`.repeat(6);
    expect(pathnameProblem(path)).toBe(`A pathname has at most 168 ${unit}`);
    expect(() => segmentName(path, 0)).toThrow(`A pathname has at most 168 ${unit}`);
  });

  test("when a rename would make a pathname beneath it too long", async () => {
    const smith = await (await bootSite()).login("Smith ProgLing");
    let path = "top";
    await smith.run(`create_dir ${path}`);
    for (let depth = 0; depth < 4; depth++) {
      path += `>${ofBytes(32)}`;
      await smith.run(`create_dir ${path}`);
    }
    expect(await smith.run(`rename top ${"t".repeat(32)}`)).toContain(
      `A pathname has at most 168 ${unit}`,
    );
  });

  test("as a string for machine code", () => {
    expect(accWords(ofBytes(510))).toHaveLength(128);
    expect(() => accWords(ofBytes(512))).toThrow(`has at most 511 ${unit}`);
  });

  test("as the contents of a segment", () => {
    expect(() => textContents(ofBytes(SEGMENT_CHARACTERS + 2))).toThrow(
      `which is 1,048,576 ${unit}, not 1,048,578`,
    );
  });
});
