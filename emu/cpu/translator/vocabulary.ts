// The variable names and small pieces of JavaScript from which templates are built.
//
// A template is a function that returns the JavaScript for one instruction. That text is fixed
// except for numbers, and it works on these variables:
//
//     au al qu ql e x0..x7 b0..b7        the registers
//     nonzero, negative, carry, ir       the indicators: `nonzero` is 0 when zero is on, `negative`
//                                        has bit 2^17 set when negative is on, `carry` is 0 or 1,
//                                        and `ir` holds all the other indicators
//     segment, offset, at                the operand's address, and its index in `core`
//     upper lower oddUpper oddLower      the operand's halves
//     t0..t3, m0..m3 and a few more      scratch variables, for intermediate results
//
// Setting an indicator is therefore only a copy of a result, and the host's compiler removes the
// copies that nothing reads. The code may decline an instruction, provided that it has changed
// nothing yet. To decline is to exit, so that the interpreter runs the instruction instead.

import { Half, Indicator } from "../registers.js";

/** What a template knows about the instruction that it is translating. */
export interface Site {
  /** The number of the register that the opcode names. */
  readonly n: number;
  /** The offset of the next instruction. */
  readonly next: number;
  /** The operand's offset, if it is known at translation time. */
  readonly fixed: number | undefined;
  /** The statement that exits and leaves this instruction to the interpreter. */
  readonly decline: string;
}

/**
 * Returns the JavaScript for one instruction, or undefined to have its routine called instead. The
 * template of a transfer returns only the extra effects of taking the transfer.
 */
export type Template = (site: Site) => string | undefined;
export type Templates = Record<string, Template>;

/** JavaScript expressions for the 18-bit halves of a number, leftmost half first. */
export type Halves = readonly string[];

export const MASK = Half.mask;
export const SIGN = Half.sign;
export const A = ["au", "al"];
export const Q = ["qu", "ql"];
export const AQ = [...A, ...Q];
export const Y = ["upper", "lower", "oddUpper", "oddLower"];
export const STORED = ["core[at]", "core[at | 1]", "core[at | 2]", "core[at | 3]"];
export const ZERO = ["0", "0", "0", "0"];

/** An expression that assembles the indicator register from the four indicator variables. */
export const INDICATORS = `(ir | (nonzero === 0 ? ${Indicator.zero} : 0) | (negative & ${SIGN}) >> 1 | carry << 15)`;

/** Returns code that sets the four indicator variables from a value of the indicator register. */
export const setIndicators = (half: string): string =>
  `ir = ${half}; nonzero = ~ir & ${Indicator.zero}; negative = ir << 1; carry = ir >> 15 & 1;
  ir &= ${Indicator.all & (Indicator.carry - 1)};`;

const PLACES: Record<string, string> = {
  au: "accumulator.upper",
  al: "accumulator.lower",
  qu: "quotient.upper",
  ql: "quotient.lower",
  e: "e",
};

export const EAQ = Object.keys(PLACES);
export const INDEXES = Array.from({ length: 8 }, (_, n) => `x${n}`);
export const BASES = Array.from({ length: 8 }, (_, n) => `b${n}`);

const placeOf = (name: string): string =>
  `r.${PLACES[name] ?? `${INDEXES.includes(name) ? "x" : "bases"}[${name[1]}]`}`;

/** Returns code that copies registers from their variables to `r`, where a routine reads them. */
export const save = (names: Halves): string =>
  names.map((name) => `${placeOf(name)} = ${name};`).join(" ");
/** Returns code that copies registers from `r` to their variables. */
export const restore = (names: Halves): string =>
  names.map((name) => `${name} = ${placeOf(name)} | 0;`).join(" ");

export const scratch = (like: Halves): Halves => like.map((_, at) => `t${at}`);
export const copy = (to: Halves, from: Halves): string =>
  to.map((half, at) => `${half} = ${from[at]};`).join(" ");
/** Returns code that sets the zero and negative indicators from a value. */
export const test = (value: Halves): string =>
  `nonzero = ${value.join(" | ")}; negative = ${value[0]};`;
export const inverse = (value: Halves): Halves => value.map((half) => `(${half} ^ ${MASK})`);
/** Returns expressions that apply a bitwise operator to the matching halves of two numbers. */
export const bitwise = (one: Halves, operator: string, other: Halves): Halves =>
  one.map((half, at) => `(${half} ${operator} ${other[at]})`);

/**
 * Returns code that stores a value in `to`, and sets the zero and negative indicators. The value
 * passes through the scratch variables, so its expressions may refer to `to`.
 */
export const load = (to: Halves, value: Halves): string =>
  `${copy(scratch(to), value)} ${copy(to, scratch(to))} ${test(scratch(to))}`;

/**
 * Returns code that adds two numbers into t0 to t3. Each half keeps its carry above its 18 bits.
 */
export const sum = (one: Halves, other: Halves, carry: string): string =>
  one
    .map(
      (half, at) =>
        `t${at} = ${half} + ${other[at]} + ${at === one.length - 1 ? carry : `(t${at + 1} >> 18)`} | 0;`,
    )
    .reverse()
    .join(" ");
