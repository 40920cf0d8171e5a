// A region as the source of one JavaScript function. Nothing of the guest's is in it but numbers.
//
//     run: for (;;) {
//       b2: { b1: { switch (block) { case 1: break b1; case 2: break b2; } }
//         ... block 1 ... }
//         ... block 2 ...
//     }
//
// So a forward transfer is a `break`, and a backward one goes round through the switch, unless it is
// to the start of its own block. A block pays for all its instructions on entry, and whatever leaves
// it early gives back the rest. Every exit lies between two instructions, and so is exact.

import { Offset } from "../../memory/appending-unit.js";
import { isDirect } from "../address-former.js";
import { Action, type Decoded } from "../decoder.js";
import { Tag } from "../instruction.js";
import { Size } from "../operand.js";
import { Half, Indicator, Timer } from "../registers.js";
import { formAddress, Operands, staysInSegment } from "./addressing.js";
import { type Block, goesOn, type Instruction, isTransfer, type Region } from "./region.js";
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

/** For the indicators that have variables of their own: the tests that they are on. */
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

function mentioned(names: readonly string[], text: string): string[] {
  const found = new Set(text.match(VARIABLES));
  return names.filter((name) => found.has(name));
}

/** The registers that a routine may use. */
function usedBy({ family, register, size }: Decoded): string[] {
  if (size === Size.block) return family.endsWith("reg") ? [...EAQ, ...INDEXES] : BASES;
  return family.endsWith("N") ? [`x${register}`, `b${register}`] : EAQ;
}

class Writer {
  readonly operands = new Operands();
  /** Blocks are numbered from 1, and found by their first offsets. */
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
      ${goesOn(last) ? this.jump((last.ic + 1) & Half.mask, 0) : ""}`;
    return body.includes("continue again") ? `again: for (;;) { ${body} }` : body;
  }

  /** An exit only assigns constants, since the host compiles afresh on first meeting arithmetic. */
  private decline({ ic }: Instruction, unspent: number): string {
    return `{ ic = ${ic}; unspent = ${unspent}; break run; }`;
  }

  private jump(target: number, unspent: number): string {
    const number = this.numbers.get(target);
    if (number === undefined)
      return `ic = ${target}; unspent = ${unspent}; declined = 0; break run;`;
    const refund = unspent === 0 ? "" : `left = left + ${unspent} | 0;`;
    if (number > this.current) return `${refund} break b_${number};`;
    return `${refund} ${number === this.current ? "continue again;" : `block = ${number}; continue run;`}`;
  }

  private jumpToOffset(from: number, unspent: number): string {
    return `left = left + ${unspent} | 0;
      if (offset >> ${Offset.pageShift} === ${from >> Offset.pageShift} && (block = marks[offset & ${Offset.wordMask}]) > 0) continue run;
      ic = offset; declined = 0; break run;`;
  }

  /** @param remaining The instructions of its block from this one on. */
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

  /** One into another segment is for the control unit to allow. */
  private transfer(instruction: Instruction, effect: string, remaining: number): string {
    const { ic, decoded, fixed } = instruction;
    const taken = `if (${decoded.tested === 0 ? true : condition(decoded)})`;
    if (fixed !== undefined) return `${taken} { ${effect} ${this.jump(fixed, remaining - 1)} }`;
    const decline = this.decline(instruction, remaining);
    const check = staysInSegment(instruction) ? "" : `if (segment !== own) ${decline}`;
    return `${formAddress(instruction, decline)} ${taken} { ${check} ${effect} ${this.jumpToOffset(ic, remaining - 1)} }`;
  }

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
 * The text of a `Code`. The arrays are copied to constants before the loop, and the numbers made
 * integers, or the host would test them afresh at every use.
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
