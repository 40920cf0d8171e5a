import { expect, test } from "vitest";
import { importBundled } from "../../harness/bundle.js";
import { cases, SEED } from "../../harness/fuzz.js";

const { trace } = await importBundled("test/emu/cpu/random-programs.ts");

const SEEDS = Array.from({ length: cases(3) }, (_, index) => SEED + index);

test.each(SEEDS)("random program %i runs the same on either path and in any core", (seed) => {
  const [sliced, stepwise] = ["sliced", "stepwise"].map((way) => trace(seed, 10_000, way));
  const first = sliced.findIndex((line, at) => line !== stepwise[at]);
  expect(sliced[first]).toBe(stepwise[first]);

  const kinds = new Set(sliced.slice(0, -1).map((line) => JSON.parse(line)[0].kind));
  expect([...kinds].sort().join(" ")).toBe("fault linkage no_access out_of_bounds timer transfer");
});
