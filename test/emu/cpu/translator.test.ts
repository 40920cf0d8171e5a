import { afterEach, expect, test, vi } from "vitest";
import { USUAL_TUNING } from "../../../emu/cpu/translator/translator.js";
import { PAGE_WORDS } from "../../../emu/words.js";
import { importBundled } from "../../harness/bundle.js";
import { cases, FUZZ_TIME_LIMIT, SEED } from "../../harness/fuzz.js";
import { assemble, EAGER, Rig, rigWith, TEXT } from "./rig.js";

const { disagreements, trace } = await importBundled("test/emu/cpu/looping-programs.ts");

const DATA = TEXT + 1;
const HOT = 40_000;

afterEach(() => vi.unstubAllGlobals());

/** Runs a loop until it is translated, and stops at its word 0. */
function heated(rig) {
  rig.run(HOT);
  while (rig.registers.ic !== 0) rig.run();
  expect(rig.processor.translator.meters.instructions).toBeGreaterThan(HOT / 2);
  return rig;
}

test("random loops run the same translated and interpreted", { timeout: FUZZ_TIME_LIMIT }, () => {
  const [interpreted, translated] = [false, true].map((way) => trace(SEED, cases(100), way));
  const first = interpreted.lines.findIndex((line, at) => line !== translated.lines[at]);
  expect(translated.lines[first]).toBe(interpreted.lines[first]);
  expect(interpreted.share).toBe(0);
  expect(translated.share).toBeGreaterThan(0.3);
});

test("every template agrees with its routine", { timeout: FUZZ_TIME_LIMIT }, () => {
  const { first, share } = disagreements(SEED, cases(100));
  expect(first).toBeUndefined();
  expect(share).toBeGreaterThan(0.7);
});

test.each([
  ["its operand", DATA, "r", `${DATA}|5`, 1],
  ["its own data", TEXT, "re", `${TEXT}|9`, 0],
  ["its text", TEXT, "rw", `${TEXT}|0`, 0],
])("a loop that loses access to %s stops at the next reference", (_, segment, access, at, ic) => {
  const rig = rigWith("aos 9", "aos bp|5", "tra 0").add(DATA, "rw");
  rig.registers.point(2, DATA, 0);
  const count = heated(rig).word(DATA, 5);
  rig.setAccess(segment, access);
  expect(rig.run(HOT)).toEqual({ kind: "no_access", at });
  expect([rig.registers.ic, rig.word(DATA, 5)]).toEqual([ic, count]);
});

test("a translation made for one ring gives another no access", () => {
  const rig = heated(rigWith("aos 9", "tra 0"));
  rig.user = rig.descriptorSegment(() => 0o22);
  expect(rig.run(HOT)).toEqual({ kind: "no_access", at: `${TEXT}|9` });
});

test("a store from outside changes a loop at once, however long it has been left alone", () => {
  const rig = heated(new Rig().add(TEXT, "re").put(TEXT, 0, "adla 1,dl", "tra 0"));
  for (const step of [2, 3, 4]) {
    if (step > 2) rig.machine.unit.clearAssociativeMemory();
    rig.run(10 * HOT);
    rig.put(TEXT, 0, `adla ${step},dl`).registers.a = 0;
    rig.run(100);
    expect(rig.registers.a).toBe(50 * step);
  }
});

test.each(["asq 1", "asq 0,x1"])(
  "a loop that changes its next instruction by %s runs the new one",
  (store) => {
    const rig = rigWith(store, "adla 0,dl", "tra 0");
    rig.registers.q = 2 ** 18;
    rig.registers.x[1] = 1;
    rig.run(3 * HOT);
    expect(rig.registers.a).toBe((HOT * (HOT + 1)) / 2);
  },
);

test("a page that comes back in another frame is not translated again", () => {
  const rig = heated(new Rig(16).add(TEXT, "rew").put(TEXT, 0, "aos 9", "tra 0"));
  const count = rig.word(TEXT, 9);
  rig.add(DATA, "rw", 29).words(DATA, 0, 29 * PAGE_WORDS);
  rig.run(100 * HOT);
  expect(rig.word(TEXT, 9)).toBe(count + 50 * HOT);
  const { translations, instructions } = rig.processor.translator.meters;
  expect(translations).toBe(1);
  expect(instructions).toBeGreaterThan(90 * HOT);
});

/** Keeps replacing a loop with a new one at the same address, and returns the translator. */
function changing(tuning, times) {
  const rig = new Rig(64, tuning).add(TEXT, "rew");
  for (let step = 0; step < times; step++)
    rig.put(TEXT, 0, assemble(`adla ${step},dl`), "tra 0").run(20_000);
  expect(rig.registers.a).toBe((10_000 * times * (times - 1)) / 2);
  return rig.processor.translator;
}

test("the cache keeps no more translations than its capacity", () => {
  const { meters, cache } = changing({ ...EAGER, capacity: 8 }, 100);
  expect(meters.translations).toBe(100);
  expect(cache.size).toBeLessThanOrEqual(8);
});

test("code that keeps changing is mostly interpreted", () => {
  expect(changing(USUAL_TUNING, 200).meters.translations).toBeLessThan(70);
});

test("a host that forbids making code gets the interpreter", () => {
  vi.stubGlobal("Function", function forbidden() {
    throw new EvalError("Code generation from strings disallowed for this context");
  });
  expect(changing(EAGER, 3)).toMatchObject({ available: false, meters: { instructions: 0 } });
});
