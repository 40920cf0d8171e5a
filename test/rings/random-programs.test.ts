import { describe, expect, test } from "vitest";
import { importBundled } from "../harness/bundle.js";
import { cases, FUZZ, FUZZ_TIME_LIMIT, SEED } from "../harness/fuzz.js";

const TRIALS = "test/rings/random/trials.ts";

const report = (...what) => FUZZ > 1 && console.log(...what);

describe.each([
  ["an ordinary user", "Smith", SEED],
  ["a project administrator", "Jones", SEED + 1],
])("%s upsets no host, sees no ring 0 word and changes nothing of another's", (_, person, seed) => {
  test("by random programs", { timeout: FUZZ_TIME_LIMIT }, async () => {
    const counts = await (await importBundled(TRIALS)).runPrograms(person, seed, cases(150));
    report(person, counts);
    const met = ["ring_violation", "access_violation", "linkage_error", "illegal_opcode"];
    expect(met.filter((name) => !counts[`condition ${name}`])).toEqual([]);
    expect(counts["faults in ring 3"]).toBeGreaterThan(0);
  });

  test("by random calls of every gate", { timeout: FUZZ_TIME_LIMIT }, async () => {
    const { counts, returns } = await (await importBundled(TRIALS)).callGates(
      person,
      seed,
      cases(300),
    );
    report(person, counts, returns);
    const served = Object.keys(returns).filter((name) => returns[name] > 0);
    expect(served.length).toBeGreaterThan(Object.keys(returns).length / 3);
    expect(served.filter((name) => name.startsWith("admin_gate_"))).toEqual([]);
  });
});

test.each([
  ["crashes on a word that is not a link", "crashOnBadLink", "runPrograms", /the host threw/],
  ["lets the ACL open ring 0's tables", "openRingZero", "runPrograms", /ring 0 word is revealed/],
  ["lets a reader store", "letReadersWrite", "runPrograms", /another user's segment has changed/],
  [
    "has a gate write for a reader",
    "letReadersWrite",
    "callGates",
    /another user's segment has changed/,
  ],
])("the guard notices a system that %s", async (_, sabotage, trial, finding) => {
  const trials = await importBundled(TRIALS);
  trials.SABOTAGE[sabotage]();
  await expect(trials[trial]("Smith", 1969, 5000)).rejects.toThrow(finding);
});
