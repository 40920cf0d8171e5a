// Runs one random program in two ways that must agree. The first uses long time slices and the
// smallest core. The second takes one step at a time through the control unit alone, in a core so
// large that no page is ever evicted.

import { createHash } from "node:crypto";
import fc from "fast-check";
import { ControlUnit } from "../../../emu/cpu/control-unit.js";
import { instructionWord, itsPair } from "../../../emu/cpu/instruction.js";
import { OPCODES } from "../../../emu/cpu/opcodes.js";
import { Trap } from "../../../emu/cpu/stops.js";
import { PAGE_WORDS, WORD_LIMIT } from "../../../emu/words.js";
import { Rig, TEXT } from "./rig.js";

/**
 * The program has more segments than the smallest core has page tables, and more pages than it has
 * frames.
 */
const ACCESSES = ["rew", "rew", "rew", "rew", "rew", "rew", "rew", "rw", "re", "r", "e", "none"];
const PAGES = 2;
const WORDS = PAGES * PAGE_WORDS;

function makeRandom(seed) {
  const [random] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  return (limit) => random.next().value % limit;
}

/**
 * Returns words that are mostly valid instructions and pointers, since random bits fault at once.
 */
function randomWords(below) {
  const segment = () => TEXT + below(ACCESSES.length);
  const tag = () => [0, 0, 0, 0o20, below(16), 0o10 + below(8), below(64)][below(7)];
  const instruction = () =>
    instructionWord({
      code: OPCODES[below(OPCODES.length)].code,
      address: below(WORDS),
      tag: tag(),
      base: below(3) === 0 ? below(8) : undefined,
    });
  const pair = () => {
    const kind = below(8);
    if (kind === 0) return itsPair(segment(), below(WORDS), tag());
    return kind === 1
      ? [below(2 ** 18) * 2 ** 18 + below(2 ** 18), instruction()]
      : [instruction(), instruction()];
  };
  return Array.from({ length: WORDS / 2 }, pair).flat();
}

function stepByControlUnit(rig) {
  const control = new ControlUnit(rig.machine.unit, () => rig.clock.calendar());
  rig.processor = {
    run(r, limit) {
      if (!r.midInstruction) r.progress.clear();
      for (let done = 0; done < limit; done += control.cost) {
        const before = JSON.stringify(r);
        try {
          control.step(r);
        } catch (error) {
          if (JSON.stringify(r) !== before) throw new Error("a fault changed a register");
          if (error instanceof Trap) return error.stop;
          throw error;
        }
      }
      return { kind: "timer" };
    },
  };
}

const within = (values, limit) => values.every((n) => Number.isInteger(n) && n >= 0 && n < limit);

function checkRanges(r) {
  const { accumulator: a, quotient: q } = r;
  const halves = [r.segment, r.ic, r.ir, ...r.x, ...r.bases, a.upper, a.lower, q.upper, q.lower];
  if (!within(halves, 2 ** 18) || !within([r.e], 256) || !within([r.timer], 2 ** 24)) {
    throw new Error(`a register is out of range: ${JSON.stringify(r)}`);
  }
}

/** Returns a line for each time slice, with its stop and registers, and a last line for memory. */
export function trace(seed, slices, way) {
  const below = makeRandom(seed);
  const rig = new Rig(way === "stepwise" ? 128 : 16);
  if (way === "stepwise") stepByControlUnit(rig);
  for (const [index, access] of ACCESSES.entries()) {
    rig.add(TEXT + index, access, PAGES).put(TEXT + index, 0, randomWords(below));
  }
  const guarded = () => rig.state().memory.slice(ACCESSES.indexOf("re")).join();
  const guardedBefore = guarded();

  const r = rig.registers;
  const lines = [];
  for (let slice = 0; slice < slices; slice++) {
    const stop = rig.run(1 + below(40));
    checkRanges(r);
    lines.push(JSON.stringify([stop, r]));
    if (stop.kind === "timer" && below(4) > 0) continue;
    Object.assign(r, { segment: TEXT + below(7), ic: below(WORDS) });
    for (let n = 0; n < 8; n++) r.x[n] = below(64);
    for (let base = 0; base < 8; base += 2) r.point(base, TEXT + below(ACCESSES.length), below(64));
  }

  if (guarded() !== guardedBefore) throw new Error("a segment changed without write permission");
  if (!within([...rig.machine.core.halves], Math.sqrt(WORD_LIMIT)))
    throw new Error("core is out of range");
  return [...lines, createHash("sha256").update(rig.state().memory.join()).digest("hex")];
}
