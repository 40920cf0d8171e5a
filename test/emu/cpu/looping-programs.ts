// Runs random programs, interpreted or translated, and records everything that they visibly do.
//
// Each program is short and full of loops. With its data it may cross a page boundary. It stores
// into itself, and uses more pages than the smallest core holds. Between time slices, the test
// changes the program from outside.

import { createHash } from "node:crypto";
import { instructionWord, itsPair, Tag } from "../../../emu/cpu/instruction.js";
import { OPCODES, opcodeNamed } from "../../../emu/cpu/opcodes.js";
import { Indicator } from "../../../emu/cpu/registers.js";
import { joinHalves, PAGE_WORDS } from "../../../emu/words.js";
import { randomFrom } from "../../harness/fuzz.js";
import { EAGER, Rig, TEXT } from "./rig.js";

const ACCESSES = ["rew", "rew", "rw", "rw", "rw", "rw", "r", "e"];
const PAGES = 3;
const LENGTH = 40;
const DATA_WORDS = 32;
const SLICES = 60;

const USABLE = OPCODES.filter(({ privileged, summary }) => !privileged && !/^Fault/.test(summary));
const FAMILIES = [...new Set(USABLE.map(({ family }) => family))].map((family) =>
  USABLE.filter((one) => one.family === family),
);
const FLOATING = USABLE.filter(({ family }) => /^d?f(ld|ad|sb|mp|dv|no|cmp|st)$/.test(family));
const TRANSFERS = USABLE.filter(({ operand, register }) => operand === "transfer" && register < 2);
/** Values of a half word that lie at the boundaries where carries, signs and exponents change. */
const EDGES = [0, 0, 0, 1, 0o777777, 0o777777, 0o400000, 0o377777, 0o400, 0o1000, 0o1400, 0o777];

const randomHalf = ({ below, chance, pick }) =>
  chance(0.5) ? pick(EDGES) : below(chance(0.5) ? 2 ** 18 : 2 ** 14);

function generator({ below, chance, pick }, origin) {
  const half = () => randomHalf({ below, chance, pick });
  const number = () => joinHalves(half(), half());
  const floating = pick([0, 0, 0.8]);
  const code = () => origin + below(LENGTH);
  const data = () => origin + LENGTH + below(DATA_WORDS);
  const segment = () => TEXT + below(ACCESSES.length);
  const pointers = origin + LENGTH + DATA_WORDS;
  const place = () =>
    pick([
      { address: data() },
      { address: data() },
      { address: data() },
      { address: chance(0.3) ? code() : below(PAGES * PAGE_WORDS) },
      { address: chance(0.3) ? code() : data(), tag: Tag.x0 + below(8) },
      { address: half(), tag: pick([Tag.du, Tag.dl]) },
      { address: below(64), base: below(8), tag: pick([0, 0, Tag.x0 + below(8)]) },
      { address: pointers + below(8), tag: Tag.indirect },
      { address: below(LENGTH), tag: chance(0.3) ? below(64) : Tag.ic },
    ]);
  const instruction = () => {
    if (chance(0.1))
      return instructionWord({ code: opcodeNamed(`eax${below(8)}`).code, address: below(8) });
    if (chance(0.15))
      return instructionWord({
        code: pick(TRANSFERS).code,
        address: code(),
        tag: chance(0.1) ? Tag.x0 + below(8) : 0,
      });
    const opcode = pick(chance(floating) ? FLOATING : pick(FAMILIES));
    const address = place();
    const isDirect = address.tag === Tag.du || address.tag === Tag.dl;
    if (isDirect && opcode.illegalModifiers.includes("du")) return instruction();
    return instructionWord({ ...address, code: opcode.code });
  };
  const pair = () =>
    chance(0.6)
      ? itsPair(segment(), pick([code, data])())
      : [joinHalves(data(), 0), joinHalves(code(), 0)];
  const words = () => [
    ...Array.from({ length: LENGTH - 1 }, instruction),
    instructionWord({ code: opcodeNamed("tra").code, address: origin }),
    ...Array.from({ length: DATA_WORDS }, number),
    ...Array.from({ length: 4 }, pair).flat(),
  ];
  return { number, code, segment, instruction, words };
}

/**
 * Returns a line for each time slice, a line for memory after each program, and the fraction of the
 * instructions that ran as translated code.
 */
export function trace(seed, programs, translating) {
  const random = randomFrom(seed);
  const { below, chance, pick } = random;
  const rig = new Rig(16, { ...EAGER, threshold: 1, capacity: 16 });
  const { registers: r, processor } = rig;
  processor.translating = translating;
  const lines = [];
  for (let program = 0; program < programs; program++) {
    const origin = pick([0, 500, PAGE_WORDS - LENGTH, PAGE_WORDS - LENGTH / 2]);
    const make = generator(random, origin);
    const words = make.words();
    for (const [index, access] of ACCESSES.entries())
      rig.add(TEXT + index, access, PAGES).put(TEXT + index, origin, words);

    let stop;
    for (let slice = 0; slice < SLICES; slice++) {
      if (stop?.kind !== "timer" || chance(0.2)) {
        Object.assign(r, {
          segment: pick([TEXT, TEXT, TEXT, TEXT + 1, TEXT + 7]),
          ic: make.code(),
          a: make.number(),
          q: make.number(),
        });
        r.indicators = below(2 ** 18) | (chance(0.8) ? Indicator.overflowMask : 0);
        for (let n = 0; n < 8; n++) r.x[n] = below(8);
        for (let base = 0; base < 8; base += 2)
          r.point(base, make.segment(), pick([origin, below(2000)]));
      }
      if (chance(0.05)) rig.put(TEXT, make.code(), make.instruction());
      if (chance(0.05)) rig.setAccess(TEXT + below(3), pick(["rew", "rew", "rew", "re", "rw"]));
      stop = rig.run(1 + below(chance(0.5) ? 30 : 1000));
      lines.push(JSON.stringify([program, stop, processor.executed, r]));
    }
    lines.push(createHash("sha256").update(rig.state().memory.join()).digest("hex"));
  }
  return { lines, share: processor.translator.meters.instructions / processor.executed };
}

/**
 * Runs an instruction of each family, and each shift by every count, on awkward numbers. Returns
 * the cases in which the translator and the interpreter disagree.
 */
export function disagreements(seed, tries) {
  const random = randomFrom(seed);
  const half = () => randomHalf(random);
  const number = () => joinHalves(half(), half());
  const rigs = [false, true].map((translating) => {
    const rig = new Rig(16, { ...EAGER, regionLimit: 1 }).add(TEXT, "rew");
    rig.processor.translating = translating;
    return rig;
  });
  const found = [];
  for (const { code, mnemonic, group } of FAMILIES.map(random.pick)) {
    const count = group.startsWith("Floating")
      ? 10 * tries
      : Math.max(tries, group === "Shifts" ? 256 : 0);
    for (let index = 0; index < count; index++) {
      const word = instructionWord({ code, address: group === "Shifts" ? index % 128 : 8 });
      const operand = [number(), random.pick([0, number()])];
      const e =
        (Math.floor(operand[0] / 2 ** 28) +
          random.below(random.pick([3, 80, 256])) * random.pick([1, -1])) &
        255;
      const state = { ic: 0, a: number(), q: random.pick([0, number()]), e, indicators: half() };
      const x = half();
      const [interpreted, translated] = rigs.map((rig) => {
        Object.assign(rig.registers, state).x.fill(x);
        rig.registers.progress.clear();
        rig.put(TEXT, 0, word).put(TEXT, 8, operand).touch(TEXT, 0);
        return JSON.stringify([rig.run(), rig.registers, rig.words(TEXT, 8, 8)]);
      });
      if (interpreted !== translated)
        found.push({ mnemonic, word, operand, state, interpreted, translated });
    }
  }
  const { executed, translator } = rigs[1].processor;
  return { first: found[0], share: translator.meters.instructions / executed };
}
