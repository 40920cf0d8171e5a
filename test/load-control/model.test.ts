// Compares the whole system with a plain model of load control, through many random events.

import { expect, test } from "vitest";
import { importBundled } from "../harness/bundle.js";
import { cases, FUZZ, FUZZ_TIME_LIMIT, SEED } from "../harness/fuzz.js";
import { WRONG_MODELS } from "./wrong-models.js";

const { simulate } = await importBundled("test/load-control/simulation.ts");

/** Events are slow, so a run with fewer cases than usual is cut further, to take a few seconds. */
const EVENTS = cases(FUZZ < 1 ? 20_000 : 100_000);
/** Each of these must happen more than once in 500 events, or the comparison would prove little. */
const OUTCOMES = [
  "primary",
  "standby",
  "refused",
  "preempted",
  "promoted",
  "demoted",
  "voided",
  "notice ran out",
];

test("the whole system agrees with a plain model", { timeout: 2 * FUZZ_TIME_LIMIT }, async () => {
  const counts = await simulate(SEED, EVENTS);
  expect(OUTCOMES.filter((outcome) => !(counts[outcome] > EVENTS / 500))).toEqual([]);
});

// These runs end at the first disagreement, so their seed and their length are fixed.
test.each(Object.entries(WRONG_MODELS))("it disagrees with a model that %s", async (_, model) => {
  await expect(simulate(1969, 10_000, model)).rejects.toThrow(/but the model says/);
});
