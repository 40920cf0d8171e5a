// The templates that generate JavaScript for the common instructions. Each template has the name of
// its row in the opcode table. vocabulary.ts lists the variables that the generated code uses.
//
// A template must have exactly the same effect as the instruction's routine in routines.ts. For an
// instruction that has no template, the generated code calls the routine.

import { Tag } from "../instruction.js";
import { Half, Indicator } from "../registers.js";
import { FLOATING_POINT } from "./floating-templates.js";
import {
  A,
  AQ,
  bitwise,
  copy,
  type Halves,
  inverse,
  load,
  MASK,
  Q,
  SIGN,
  type Site,
  STORED,
  scratch,
  setIndicators,
  sum,
  type Template,
  type Templates,
  test,
  Y,
  ZERO,
} from "./vocabulary.js";

/** Returns code that checks the sum in t0 for overflow, and declines if the sum would fault. */
const checkOverflow = (one: Halves, other: Halves, { decline }: Site): string =>
  `if (((${one[0]} ^ t0) & (${other[0]} ^ t0) & ${SIGN}) !== 0) {
    if ((ir & ${Indicator.overflowMask}) === 0) ${decline}
    ir |= ${Indicator.overflow};
  }`;

const loadSum = (to: Halves): string =>
  load(
    to,
    scratch(to).map((half) => `${half} & ${MASK}`),
  );

/** Returns code for an addition. If `site` is omitted, the sum is unsigned and cannot overflow. */
const add = (to: Halves, one: Halves, other: Halves, carry: string, site?: Site): string =>
  `${sum(one, other, carry)} ${site ? checkOverflow(one, other, site) : ""} carry = t0 >> 18; ${loadSum(to)}`;

function negate(to: Halves, from: Halves, site: Site): string {
  const zero = ZERO.slice(0, to.length);
  return `${sum(zero, inverse(from), "1")} ${checkOverflow(zero, inverse(from), site)} ${loadSum(to)}`;
}

/**
 * Returns code that compares a register with the operand. The carry gives the unsigned order. The
 * signed order is the same, unless the two signs differ.
 */
const compare = (one: Halves): string =>
  `${sum(one, inverse(Y), "1")} carry = t0 >> 18;
  nonzero = ${bitwise(one, "^", Y).join(" | ")}; negative = ${one[0]} ^ upper ^ (carry - 1);`;

/** Returns the templates for one register's instructions, such as `lda` and `sta` for A. */
function formsFor(name: string, halves: (n: number) => Halves): Templates {
  const stored = STORED.slice(0, halves(0).length);
  const forms: Record<string, (to: Halves, site: Site) => string> = {
    ld: (to) => load(to, Y),
    lc: (to, site) => negate(to, Y, site),
    ea: (to) => load(to, ["offset", "0"]),
    st: (from) => copy(stored, from),
    ad: (to, site) => add(to, to, Y, "0", site),
    adl: (to) => add(to, to, Y, "0"),
    awc: (to, site) => add(to, to, Y, "carry", site),
    as: (from, site) => add(stored, from, Y, "0", site),
    sb: (to, site) => add(to, to, inverse(Y), "1", site),
    sbl: (to) => add(to, to, inverse(Y), "1"),
    swc: (to, site) => add(to, to, inverse(Y), "carry", site),
    ss: (from, site) => add(stored, from, inverse(Y), "1", site),
    an: (to) => load(to, bitwise(to, "&", Y)),
    or: (to) => load(to, bitwise(to, "|", Y)),
    er: (to) => load(to, bitwise(to, "^", Y)),
    ans: (from) => load(stored, bitwise(from, "&", Y)),
    ors: (from) => load(stored, bitwise(from, "|", Y)),
    ers: (from) => load(stored, bitwise(from, "^", Y)),
    can: (one) => test(bitwise(one, "&", Y)),
    cna: (one) => test(bitwise(one, "&", inverse(Y))),
    cmp: compare,
  };
  return Object.fromEntries(
    Object.entries(forms).map(([stem, form]) => [
      stem + name,
      (site: Site) => form(halves(site.n), site),
    ]),
  );
}

/** The code for `mpy`. It multiplies halves, because their product fits a JavaScript number. */
const MULTIPLY = `t0 = qu << 14 >> 14; t1 = upper << 14 >> 14; t3 = ql * lower;
  t2 = t0 * lower + ql * t1 + Math.floor(t3 / ${MASK + 1});
  t1 = t0 * t1 + Math.floor(t2 / ${MASK + 1}); t0 = Math.floor(t1 / ${MASK + 1}); ${loadSum(AQ)}`;

const FIXED_POINT: Templates = {
  ...formsFor("a", () => A),
  ...formsFor("q", () => Q),
  ...formsFor("aq", () => AQ),
  ...formsFor("xN", (n) => [`x${n}`]),
  lxlN: ({ n }) => load([`x${n}`], ["lower"]),
  sxlN: ({ n }) => `core[at | 1] = x${n};`,
  stz: () => copy(STORED.slice(0, 2), ZERO),
  szn: () => test(Y.slice(0, 2)),
  aos: (site) => add(STORED.slice(0, 2), Y.slice(0, 2), ZERO, "1", site),
  adl: (site) => add(AQ, AQ, [signOf(Y), signOf(Y), ...Y], "0", site),
  neg: (site) => negate(A, A, site),
  negl: (site) => negate(AQ, AQ, site),
  mpy: () => MULTIPLY,
  ldi: () => setIndicators("lower"),
  nop: () => "",
};

/** Returns an expression for a half in which every bit is a copy of the value's sign bit. */
const signOf = (value: Halves): string => `(${value[0]} << 14 >> 31 & ${MASK})`;

/**
 * Returns code that shifts a register left, or right if `count` is negative. `beyond` supplies the
 * halves that are shifted in from outside the register.
 */
function shift(register: Halves, count: number, beyond: (at: number) => string): string {
  const whole = Math.floor(count / Half.bits);
  const bits = count - whole * Half.bits;
  const half = (at: number): string => register[at + whole] ?? beyond(at + whole);
  return load(
    register,
    register.map(
      (_, at) => `(${half(at)} << ${bits} | ${half(at + 1)} >> ${Half.bits - bits}) & ${MASK}`,
    ),
  );
}

/** Returns code that sets the carry if the sign bit changes at any point during a left shift. */
function carryOfShift(register: Halves, count: number): string {
  const passing = [...register, "0"].slice(0, Math.floor(count / Half.bits) + 1);
  const changes = passing.map(
    (half, at) =>
      `(${half} ^ ${signOf(register)}) >> ${Math.max(0, Half.bits * (at + 1) - count - 1)}`,
  );
  return `carry = (${changes.join(" | ")}) + ${MASK} >> 18;`;
}

/** Returns a register's shift templates. A shift by a computed count is left to the routine. */
function shiftsOf(name: string, register: Halves): Templates {
  const by =
    (text: (count: number) => string): Template =>
    ({ fixed }) =>
      fixed === undefined ? undefined : text(fixed & 0o177);
  return {
    [`${name}rs`]: by((count) =>
      shift(register, -count, (at) => (at < 0 ? signOf(register) : "0")),
    ),
    [`${name}rl`]: by((count) => shift(register, -count, () => "0")),
    [`${name}ls`]: by((count) => carryOfShift(register, count) + shift(register, count, () => "0")),
    [`${name}lr`]: by((count) =>
      shift(register, count, (at) => register[at % register.length] ?? "0"),
    ),
  };
}

export const baseOffsetOf = (n: number): string => (n & 1 ? "0" : `b${n}`);
const point = (n: number, segment: string, offset: string): string =>
  `b${n} = ${offset}; b${n | 1} = ${segment};`;

const BASES_AND_TRANSFERS: Templates = {
  eapN: ({ n }) => point(n, "segment", "offset"),
  eabN: ({ n }) => `b${n} = offset;`,
  adbN: ({ n }) => `b${n} = b${n} + upper & ${MASK};`,
  stpN: ({ n }) => copy(STORED, [`b${n | 1}`, `${Tag.its}`, baseOffsetOf(n), "0"]),
  tsxN: ({ n, next }) => `x${n} = ${next};`,
  tsbN: ({ n, next }) => point(n, "own", `${next}`),
  teo: () => `ir &= ${~Indicator.exponentOverflow};`,
  teu: () => `ir &= ${~Indicator.exponentUnderflow};`,
  tov: () => `ir &= ${~Indicator.overflow};`,
};

export const TEMPLATES: Readonly<Templates> = {
  ...FIXED_POINT,
  ...shiftsOf("a", A),
  ...shiftsOf("q", Q),
  ...shiftsOf("l", AQ),
  ...FLOATING_POINT,
  ...BASES_AND_TRANSFERS,
};
