// Gives randomly altered object segments to the decoder, the linker and the debugger.

import { expect, test } from "vitest";
import { finish } from "../../base/work.js";
import { wordsOf } from "../../emu/words.js";
import {
  decodeObject,
  encodeObject,
  encodeTables,
} from "../../rings/machine-code/object-segment.js";
import { compile } from "../commands/alm/assembling.js";
import { cases, randomFrom, SEED } from "../harness/fuzz.js";
import { mutateWords } from "../harness/mutate.js";
import { ALM } from "./samples.js";
import { trials } from "./trials.js";

const OBJECTS = ALM.map((source) => compile(source).value.object);
const decode = (words) => finish(decodeObject(wordsOf(words), words.length));

/**
 * Returns a randomly altered object segment. Most changes are made in its tables, whose position is
 * given by the last word.
 */
function mutatedObject(random) {
  const object = random.pick(OBJECTS);
  return mutateWords(random, object, random.chance(0.7) ? object.at(-1) : 0);
}

test("a mutated object is rejected, or its tables can be written and read again", () => {
  const random = randomFrom(SEED);
  const verdicts = new Set();
  for (let round = 0; round < cases(2000); round++) {
    const words = mutatedObject(random);
    const map = decode(words);
    verdicts.add(map === undefined);
    if (map === undefined) continue;
    const text = words.subarray(0, map.textWords);
    expect(decode(encodeObject(text, finish(encodeTables(map))))).toEqual(map);
  }
  expect(verdicts.size).toBe(2);
});

test("a mutated object can be called, linked to, debugged and printed", async () => {
  let ran = 0;
  await trials(
    "Smith",
    250,
    async (trial, random) => {
      trial.put("p", mutatedObject(random));
      const lines = random.pick([
        ["p 1 2"],
        ["p$main", "start"],
        ["caller"],
        ["debug p", "l main 20", "s 5", "t", "c", "t"],
        ["dump_segment p; print p; status p"],
      ]);
      if (/hello/i.test(await trial.type(...lines))) ran++;
    },
    async (trial) => {
      trial.put("caller.alm", "entry main; main: save; lda p$+1; invoke p$main, =1; return; end");
      trial.put("p.alm", ALM[0]);
      expect((await trial.type("alm caller; alm p")).match(/ASSEMBLY SUCCESSFUL/g)).toHaveLength(2);
    },
  );
  expect(ran).toBeGreaterThan(0);
});
