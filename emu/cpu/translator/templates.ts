// What the common instructions do, as JavaScript, by their names in the opcode table.
//
// A template is fixed text and numbers. It works on these variables:
//
//     au al qu ql e x0..x7 b0..b7        the registers
//     nonzero, negative, carry, ir       the indicators: the first is 0 when zero is on, the second
//                                        has negative in its bit 17, and `ir` holds all the rest
//     segment, offset, at                the operand's address, and its index in `core`
//     upper lower oddUpper oddLower      the operand's halves
//     t0..t3                             scratch
//
// An indicator is thus just a copy of a result, and the host's compiler drops those that nothing
// reads. A template may `decline`, before it has changed anything, and the interpreter takes over.

import { Tag } from "../instruction.js";
import { Addition, Order } from "../quick-float.js";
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
type Templates = Record<string, Template>;

/** A number's halves, leftmost first, as expressions. */
type Halves = readonly string[];

const [MASK, SIGN] = [Half.mask, Half.sign];
const A = ["au", "al"];
const Q = ["qu", "ql"];
const AQ = [...A, ...Q];
const Y = ["upper", "lower", "oddUpper", "oddLower"];
const STORED = ["core[at]", "core[at + 1]", "core[at + 2]", "core[at + 3]"];
const ZERO = ["0", "0", "0", "0"];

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

const scratch = (like: Halves): Halves => like.map((_, at) => `t${at}`);
const copy = (to: Halves, from: Halves): string =>
  to.map((half, at) => `${half} = ${from[at]};`).join(" ");
const test = (value: Halves): string => `nonzero = ${value.join(" | ")}; negative = ${value[0]};`;
const inverse = (value: Halves): Halves => value.map((half) => `(${half} ^ ${MASK})`);
const gate = (one: Halves, operator: string, other: Halves): Halves =>
  one.map((half, at) => `(${half} ${operator} ${other[at]})`);

/** The value may mention the halves that it replaces. */
const load = (to: Halves, value: Halves): string =>
  `${copy(scratch(to), value)} ${copy(to, scratch(to))} ${test(scratch(to))}`;

/** Leaves the sum in scratch, with each half's carry still above it. */
const sum = (one: Halves, other: Halves, carry: string): string =>
  one
    .map(
      (half, at) =>
        `t${at} = ${half} + ${other[at]} + ${at === one.length - 1 ? carry : `(t${at + 1} >> 18)`} | 0;`,
    )
    .reverse()
    .join(" ");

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

/** Without a site the sum is logical, and cannot overflow. */
const add = (to: Halves, one: Halves, other: Halves, carry: string, site?: Site): string =>
  `${sum(one, other, carry)} ${site ? checkOverflow(one, other, site) : ""} carry = t0 >> 18; ${loadSum(to)}`;

function negate(to: Halves, from: Halves, site: Site): string {
  const zero = ZERO.slice(0, to.length);
  return `${sum(zero, inverse(from), "1")} ${checkOverflow(zero, inverse(from), site)} ${loadSum(to)}`;
}

/** The unsigned order is the signed one, unless the signs differ. */
const compare = (one: Halves): string =>
  `${sum(one, inverse(Y), "1")} carry = t0 >> 18;
  nonzero = ${gate(one, "^", Y).join(" | ")}; negative = ${one[0]} ^ upper ^ (carry - 1);`;

/** The instructions that come in one form for each register. */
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
    an: (to) => load(to, gate(to, "&", Y)),
    or: (to) => load(to, gate(to, "|", Y)),
    er: (to) => load(to, gate(to, "^", Y)),
    ans: (from) => load(stored, gate(from, "&", Y)),
    ors: (from) => load(stored, gate(from, "|", Y)),
    ers: (from) => load(stored, gate(from, "^", Y)),
    can: (one) => test(gate(one, "&", Y)),
    cna: (one) => test(gate(one, "&", inverse(Y))),
    cmp: compare,
  };
  return Object.fromEntries(
    Object.entries(forms).map(([stem, form]) => [
      stem + name,
      (site: Site) => form(halves(site.n), site),
    ]),
  );
}

/** Each product of two halves is exact in one of the host's numbers. */
const MULTIPLY = `t0 = qu << 14 >> 14; t1 = upper << 14 >> 14; t3 = ql * lower;
  t2 = t0 * lower + ql * t1 + Math.floor(t3 / ${MASK + 1});
  t1 = t0 * t1 + Math.floor(t2 / ${MASK + 1}); t0 = Math.floor(t1 / ${MASK + 1}); ${loadSum(AQ)}`;

const FIXED_POINT: Templates = {
  ...formsFor("a", () => A),
  ...formsFor("q", () => Q),
  ...formsFor("aq", () => AQ),
  ...formsFor("xN", (n) => [`x${n}`]),
  lxlN: ({ n }) => load([`x${n}`], ["lower"]),
  sxlN: ({ n }) => `core[at + 1] = x${n};`,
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

/** A half that is all sign. */
const signOf = (value: Halves): string => `(${value[0]} << 14 >> 31 & ${MASK})`;

/** Shifts left, or right by a negative count. `beyond` gives the halves outside the register. */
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

/** Carry says that some bit which passes through the sign differs from it. */
function carryOfShift(register: Halves, count: number): string {
  const passing = [...register, "0"].slice(0, Math.floor(count / Half.bits) + 1);
  const changes = passing.map(
    (half, at) =>
      `(${half} ^ ${signOf(register)}) >> ${Math.max(0, Half.bits * (at + 1) - count - 1)}`,
  );
  return `carry = (${changes.join(" | ")}) + ${MASK} >> 18;`;
}

/** A count that depends on a register is left to the routine. */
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

const SINGLE = ["upper", "lower", "0", "0"];

const mantissa = (stored: Halves): Halves =>
  AQ.map((_, at) => `((${stored[at]} << 8 | ${stored[at + 1] ?? 0} >> 10) & ${MASK})`);

const packed = (): Halves =>
  AQ.map((half, at) => `(${AQ[at - 1] ?? "e"} << 10 | ${half} >> 8) & ${MASK}`);

/** Calls a function of quick-float.ts, and leaves what it gives in t0. */
const quickly = (name: string, given: readonly unknown[], { decline }: Site): string =>
  `${save(EAQ)} t0 = ${name}Quickly(${["r", ...given].join()}); if (t0 < 0) ${decline}`;

const RESULT = `${restore(EAQ)} ${test(AQ)}`;

function floatsOf(prefix: string, operand: Halves): Templates {
  const adding =
    (kind: Addition): Template =>
    (site) =>
      `${quickly("add", [...operand, kind], site)} carry = t0; ${RESULT}`;
  return {
    [`${prefix}fld`]: () => `e = upper >> 10; ${load(AQ, mantissa(operand))}`,
    [`${prefix}fst`]: () => copy(STORED.slice(0, operand === Y ? 4 : 2), packed()),
    [`${prefix}fad`]: adding(Addition.normalized),
    [`${prefix}ufa`]: adding(Addition.unnormalized),
    [`${prefix}fsb`]: adding(Addition.negated),
    [`${prefix}fmp`]: (site) => quickly("multiply", operand, site) + RESULT,
    [`${prefix}fcmp`]: (site) =>
      `${quickly("compare", [...operand, operand === Y], site)} nonzero = negative = t0 - ${Order.equal};`,
  };
}

const FLOATING_POINT: Templates = {
  ...floatsOf("", SINGLE),
  ...floatsOf("d", Y),
  fdv: (site) => quickly("divide", Y.slice(0, 2), site) + RESULT,
  fszn: () => test(mantissa(SINGLE)),
  fno: (site) =>
    `if ((ir & ${Indicator.overflow}) !== 0) ${site.decline} ${quickly("normalize", [], site)} ${RESULT}`,
};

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
