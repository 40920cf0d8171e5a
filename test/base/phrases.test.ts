import { expect, test } from "vitest";
import { nearest } from "../../base/phrases.js";

test.each([
  ["lgoin", "login"],
  ["LOGN", "login"],
  ["lgoni", undefined],
  ["isntlal", "install"],
  ["nistlla", undefined],
  ["x", undefined],
])("%s is taken for %s, since a swap of neighbours is one edit", (word, meant) => {
  expect(nearest(word, ["q", "login", "install"])).toBe(meant);
});
