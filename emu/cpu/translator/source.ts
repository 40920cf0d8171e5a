// Generates the source text of one JavaScript function for a region (a group of blocks of
// instructions). Only numbers from the emulated program go into the text, so a program cannot
// inject JavaScript. The function has this shape:
//
//     run: for (;;) {
//       b2: { b1: { switch (block) { case 1: break b1; case 2: break b2; } }
//         ... block 1 ... }
//         ... block 2 ...
//     }
//
// A forward transfer becomes a `break`. A backward transfer goes round the loop and through the
// switch, except that a transfer to the start of its own block uses an inner loop.
//
// The variable `left` counts how many more instructions may run. A block subtracts its whole length
// on entry, and an early exit adds back the instructions that did not run. Every exit comes between
// two instructions, so the registers and memory are always exact.

import { Offset } from "../../memory/appending-unit.js";
import { isDirect } from "../address-former.js";
import { Action, type Decoded } from "../decoder.js";
import { Tag } from "../instruction.js";
import { Size } from "../operand.js";
import { Half, Indicator, Timer } from "../registers.js";
import { formAddress, Operands, staysInSegment } from "./addressing.js";
import { type Block, fallsThrough, type Instruction, isTransfer, type Region } from "./region.js";
import { TEMPLATES } from "./templates.js";
import {
  BASES,
  EAQ,
  INDEXES,
  INDICATORS,
  restore,
  STORED,
  save,
  setIndicators,
  Y,
} from "./vocabulary.js";

/** For each indicator that has a variable of its own, the expression that tests if it is on. */
const IS_ON: Readonly<Record<number, string>> = {
  [Indicator.zero]: "nonzero === 0",
  [Indicator.negative]: `(negative & ${Half.sign}) !== 0`,
  [Indicator.carry]: "carry !== 0",
};

function condition({ tested, expected }: Decoded): string {
  const isOn = IS_ON[tested] ?? `(ir & ${tested}) !== 0`;
  return expected === 0 ? `!(${isOn})` : isOn;
}

const VARIABLES = new RegExp(`\\b(?:${[...EAQ, ...INDEXES, ...BASES, ...Y].join("|")})\\b`, "g");

/** Returns the variables among `names` that appear in the JavaScript `text`. */
function mentioned(names: readonly string[], text: string): string[] {
  const found = new Set(text.match(VARIABLES));
  return names.filter((name) => found.has(name));
}

/** Returns the variable names of the registers that an instruction's routine may use. */
function usedBy({ family, register, size }: Decoded): string[] {
  if (size === Size.block) return family.endsWith("reg") ? [...EAQ, ...INDEXES] : BASES;
  return family.endsWith("N") ? [`x${register}`, `b${register}`] : EAQ;
}

class Writer {
  readonly operands = new Operands();
  /** The number of each block, counted from 1, keyed by the offset of its first instruction. */
  private readonly numbers: Map<number, number>;
  private current = 0;

  constructor(private readonly region: Region) {
    this.numbers = new Map(region.map(([{ ic }], index) => [ic, index + 1]));
  }

  loop(): string {
    const numbers = [...this.numbers.values()];
    return `run: for (;;) {
      ${numbers
        .map((number) => `b_${number}: {`)
        .reverse()
        .join(" ")}
      switch (block) { ${numbers.map((number) => `case ${number}: break b_${number};`).join(" ")} }
      ${this.region.map((block) => `}\n${this.block(block)}`).join("\n")}
    }`;
  }

  private block(block: Block): string {
    const { length, 0: first } = block;
    const last = block.at(-1) ?? first;
    this.current++;
    const body = `if ((left = left - ${length} | 0) < 0) ${this.decline(first, length)}
      ${block.map((instruction, at) => this.instruction(instruction, length - at)).join("\n")}
      ${fallsThrough(last) ? this.jump((last.ic + 1) & Half.mask, 0) : ""}`;
    return body.includes("continue again") ? `again: for (;;) { ${body} }` : body;
  }

  /**
   * Returns code that exits, so that the interpreter runs this instruction. The code only assigns
   * constants, because the host recompiles a function when it first reaches arithmetic that has
   * never run.
   */
  private decline({ ic }: Instruction, unspent: number): string {
    return `{ ic = ${ic}; unspent = ${unspent}; break run; }`;
  }

  /** Returns code that jumps to a known offset. `unspent` instructions of the block are skipped. */
  private jump(target: number, unspent: number): string {
    const number = this.numbers.get(target);
    if (number === undefined)
      return `ic = ${target}; unspent = ${unspent}; declined = 0; break run;`;
    const refund = unspent === 0 ? "" : `left = left + ${unspent} | 0;`;
    if (number > this.current) return `${refund} break b_${number};`;
    return `${refund} ${number === this.current ? "continue again;" : `block = ${number}; continue run;`}`;
  }

  /** Returns code that jumps to the variable `offset`, or exits if no block begins there. */
  private jumpToOffset(from: number, unspent: number): string {
    return `left = left + ${unspent} | 0;
      if (offset >> ${Offset.pageShift} === ${from >> Offset.pageShift} && (block = marks[offset & ${Offset.wordMask}]) > 0) continue run;
      ic = offset; declined = 0; break run;`;
  }

  /**
   * Returns the code for one instruction.
   * @param remaining The number of instructions left in the block, including this one.
   */
  private instruction(instruction: Instruction, remaining: number): string {
    const { ic, decoded, fixed, tag } = instruction;
    const decline = this.decline(instruction, remaining);
    const site = { n: decoded.register, next: (ic + 1) & Half.mask, fixed, decline };
    const template = TEMPLATES[decoded.family]?.(site);
    if (isTransfer(decoded)) return this.transfer(instruction, template ?? "", remaining);

    const effect = template ?? this.callRoutine(instruction, remaining);
    const address = formAddress(instruction, decline);
    if (decoded.action === Action.address) return address + effect;
    if (isDirect(tag))
      return `${address} ${tag === Tag.du ? "upper = offset; lower = 0;" : "upper = 0; lower = offset;"} ${effect}`;
    const loads = mentioned(Y, effect).map((half) => `${half} = ${STORED[Y.indexOf(half)]};`);
    return `${this.operands.locate(instruction, decline)} ${loads.join(" ")} ${effect}`;
  }

  /** Returns the code for a transfer. A transfer to another segment is left to the control unit. */
  private transfer(instruction: Instruction, effect: string, remaining: number): string {
    const { ic, decoded, fixed } = instruction;
    const taken = `if (${decoded.tested === 0 ? true : condition(decoded)})`;
    if (fixed !== undefined) return `${taken} { ${effect} ${this.jump(fixed, remaining - 1)} }`;
    const decline = this.decline(instruction, remaining);
    const check = staysInSegment(instruction) ? "" : `if (segment !== own) ${decline}`;
    return `${formAddress(instruction, decline)} ${taken} { ${check} ${effect} ${this.jumpToOffset(ic, remaining - 1)} }`;
  }

  /** Returns code that calls the interpreter's routine, for an instruction with no template. */
  private callRoutine(instruction: Instruction, remaining: number): string {
    const { ic, lower, decoded, tag } = instruction;
    const registers = usedBy(decoded);
    const counters = decoded.storesCounter
      ? `r.ic = ${ic}; r.timer = timer + left + ${remaining} & ${Timer.mask};`
      : "";
    const where = decoded.action === Action.address || isDirect(tag) ? "offset" : "at";
    return `${save(registers)} r.ir = ${INDICATORS}; ${counters}
      if (!attempt(r, ${lower}, ${where})) ${this.decline(instruction, remaining)}
      ${restore(registers)} ${setIndicators("r.ir")}`;
  }
}

/**
 * Returns the source text of a region's function, which has the type `Code`. Before its loop, the
 * function copies the arrays to constants and converts the numbers to integers. Otherwise the host
 * would check their types again at every use.
 */
export function sourceOf(region: Region): string {
  const writer = new Writer(region);
  const loop = writer.loop();
  const registers = mentioned([...EAQ, ...INDEXES, ...BASES], loop);
  return `(function (r, frame, block, left) {
    const core = halves, tags = associativeTags, frames = associativeFrames;
    frame |= 0; block |= 0; left |= 0;
    const own = r.segment | 0, descriptors = unit.base | 0, timer = r.timer - left | 0;
    const text = frame << ${Offset.pageShift + 1};
    ${[...writer.operands.pages].join("\n")}
    let ${[...registers, ...Y].join()}, nonzero, negative, carry, ir, segment, offset, at, t0, t1, t2, t3;
    let m0, m1, m2, m3, count, exponent, signs, spare;
    let ic = 0, unspent = 0, declined = -1;
    ${restore(registers)} ${setIndicators("r.ir")}
    ${loop}
    ${save(registers)} r.ir = ${INDICATORS}; r.ic = ic;
    left = left + unspent | 0;
    r.timer = timer + left & ${Timer.mask};
    return left ^ declined;
  })`;
}
