import { expect, test } from "vitest";
import { PerMinuteLimit } from "../../sysctl/per-minute-limit.js";

function limitOf(count) {
  let now = 0;
  const limit = new PerMinuteLimit({ monotonic: () => now }, count);
  const allowAt = (seconds, source = "a") => {
    now = seconds * 1000;
    return limit.allow(source);
  };
  return { limit, allowAt };
}

test("the limit holds in any 60 seconds, and a refused event is not counted", () => {
  const { allowAt } = limitOf(2);
  const allowed = [0, 50, 59, 60, 61, 109, 110].filter((seconds) => allowAt(seconds));
  expect(allowed).toEqual([0, 50, 60, 110]);
});

test("each source has its own count, and is forgotten after a quiet minute", () => {
  const { limit, allowAt } = limitOf(2);
  const answers = [allowAt(0), allowAt(1, "b"), allowAt(30), allowAt(31), allowAt(61, "c")];
  expect(answers).toEqual([true, true, true, false, true]);
  expect([...limit.recent.keys()]).toEqual(["a", "c"]);
});
