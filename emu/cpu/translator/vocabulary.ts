// The variables and phrases from which templates are made.
//
// A template is fixed text and numbers. It works on these variables:
//
//     au al qu ql e x0..x7 b0..b7        the registers
//     nonzero, negative, carry, ir       the indicators: the first is 0 when zero is on, the second
//                                        has negative in its bit 17, and `ir` holds all the rest
//     segment, offset, at                the operand's address, and its index in `core`
//     upper lower oddUpper oddLower      the operand's halves
//     t0..t3, m0..m3 and a few more      scratch
//
// An indicator is thus just a copy of a result, and the host's compiler drops those that nothing
// reads. A template may `decline`, before it has changed anything, and the interpreter takes over.

import { Half, Indicator } from "../registers.js";

export interface Site {
  /** The register that the opcode names. */
  readonly n: number;
  readonly next: number;
  /** The operand's offset, if it is known now. */
  readonly fixed: number | undefined;
  readonly decline: string;
}

/** Undefined leaves this one to its routine. For a transfer, it is what else happens if taken. */
export type Template = (site: Site) => string | undefined;
export type Templates = Record<string, Template>;

/** A number's halves, leftmost first, as expressions. */
export type Halves = readonly string[];

export const MASK = Half.mask;
export const SIGN = Half.sign;
export const A = ["au", "al"];
export const Q = ["qu", "ql"];
export const AQ = [...A, ...Q];
export const Y = ["upper", "lower", "oddUpper", "oddLower"];
export const STORED = ["core[at]", "core[at | 1]", "core[at | 2]", "core[at | 3]"];
export const ZERO = ["0", "0", "0", "0"];

export const INDICATORS = `(ir | (nonzero === 0 ? ${Indicator.zero} : 0) | (negative & ${SIGN}) >> 1 | carry << 15)`;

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

/** These move registers between variables and `r`, where a routine looks for them. */
export const save = (names: Halves): string =>
  names.map((name) => `${placeOf(name)} = ${name};`).join(" ");
export const restore = (names: Halves): string =>
  names.map((name) => `${name} = ${placeOf(name)} | 0;`).join(" ");

export const scratch = (like: Halves): Halves => like.map((_, at) => `t${at}`);
export const copy = (to: Halves, from: Halves): string =>
  to.map((half, at) => `${half} = ${from[at]};`).join(" ");
export const test = (value: Halves): string =>
  `nonzero = ${value.join(" | ")}; negative = ${value[0]};`;
export const inverse = (value: Halves): Halves => value.map((half) => `(${half} ^ ${MASK})`);
export const gate = (one: Halves, operator: string, other: Halves): Halves =>
  one.map((half, at) => `(${half} ${operator} ${other[at]})`);

/** The value may mention the halves that it replaces. */
export const load = (to: Halves, value: Halves): string =>
  `${copy(scratch(to), value)} ${copy(to, scratch(to))} ${test(scratch(to))}`;

/** Leaves the sum in scratch, with each half's carry still above it. */
export const sum = (one: Halves, other: Halves, carry: string): string =>
  one
    .map(
      (half, at) =>
        `t${at} = ${half} + ${other[at]} + ${at === one.length - 1 ? carry : `(t${at + 1} >> 18)`} | 0;`,
    )
    .reverse()
    .join(" ");
