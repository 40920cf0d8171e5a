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
  [
    "snaps what is no link",
    "runPrograms",
    /the host threw/,
    ["rings/machine-code/linker.ts", "if (found === undefined)", "if (false)"],
  ],
  [
    "lets the ACL open ring 0's tables",
    "runPrograms",
    /ring 0 word is revealed/,
    [
      "rings/brackets.ts",
      "&& ring <= brackets.read;\n  const writes",
      "&& (ring <= brackets.read || brackets.call === 0);\n  const writes",
    ],
  ],
  [
    "lets a reader store",
    "runPrograms",
    /another user's segment has changed/,
    ["rings/brackets.ts", "const writes = (mode & Mode.w) !== 0 &&", "const writes ="],
  ],
  [
    "has a gate write for anyone",
    "callGates",
    /another user's segment has changed/,
    [
      "hierarchy/hcs.ts",
      "if (refusal !== undefined) throw refusal;",
      "if (refusal?.code === 'ring_brackets') throw refusal;",
    ],
  ],
])("a system that %s is found out", async (_, trial, finding, mutation) => {
  const trials = await importBundled(TRIALS, mutation);
  await expect(trials[trial]("Smith", 1969, 5000)).rejects.toThrow(finding);
});
