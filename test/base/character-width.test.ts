import { expect, test } from "vitest";
import { widthOf } from "../../base/character-width.js";

test.each([
  [0, "\u0007\u0301\u200d\u1161"],
  [1, "aé\u00adЖ─ｱ\u{1f1eb}"],
  [2, "語あ한Ａ😀\u{20000}"],
  [2, "\u2329\ua960\ufe10\u{17000}\u{1b001}\u{1f200}"],
])("a terminal gives %i columns to each of %j", (columns, characters) => {
  expect(Array.from(characters, widthOf)).toEqual(Array.from(characters, () => columns));
});
