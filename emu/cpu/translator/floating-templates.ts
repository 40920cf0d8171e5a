// The templates that generate JavaScript for floating-point instructions. vocabulary.ts lists the
// variables that the generated code uses.
//
// In single precision, the most common case of each operation is generated inline, so that the
// host's compiler can drop the digits that are known to be zero. The inline code is in a block
// labelled `usual`. If its case does not apply, it breaks out of that block, and a function of
// quick-float.ts is called instead. Double precision gains nothing from inline code, so it always
// calls the function.

import { Addition, Order } from "../quick-float.js";
import { Indicator } from "../registers.js";
import {
  AQ,
  copy,
  EAQ,
  type Halves,
  inverse,
  load,
  MASK,
  restore,
  SIGN,
  type Site,
  STORED,
  save,
  scratch,
  sum,
  type Template,
  type Templates,
  test,
  Y,
  ZERO,
} from "./vocabulary.js";

const SINGLE = ["upper", "lower", "0", "0"];
const T = scratch(AQ);
const M = ["m0", "m1", "m2", "m3"];
const OWN_EXPONENT = "(e << 24 >> 24)";
const OPERAND_EXPONENT = "(upper << 14 >> 24)";
const DIGIT = MASK + 1;

/** Returns expressions for the four digits of the mantissa of a stored number. */
const mantissa = (stored: Halves): Halves =>
  AQ.map((_, at) => `((${stored[at]} << 8 | ${stored[at + 1] ?? 0} >> 10) & ${MASK})`);

/** Returns the same digits with the first one sign-extended, as in a `Long`. */
const signed = ([first, ...rest]: Halves): Halves => [`(${first} << 14 >> 14)`, ...rest];

/** Expressions for the four halves of EAQ (the floating-point register) as it is stored. */
const PACKED = AQ.map((half, at) => `(${AQ[at - 1] ?? "e"} << 10 | ${half} >> 8) & ${MASK}`);

/** Returns code that calls a function of quick-float.ts, and leaves the result in t0. */
const quickly = (name: string, given: readonly unknown[], { decline }: Site): string =>
  `${save(EAQ)} t0 = ${name}Quickly(${["r", ...given].join()}) | 0; if (t0 < 0) ${decline}`;

/**
 * Returns code that tries `usual`, and runs `otherwise` if `usual` breaks out. Both compute a new
 * EAQ: `usual` leaves it in the variables, and `otherwise` leaves it in `r`.
 */
const either = (usual: string, otherwise: string): string =>
  `done: { usual: { ${usual} break done; } ${otherwise} ${restore(EAQ)} } ${test(AQ)}`;

const UNUSUAL = "break usual;";

const SET_EXPONENT = "if (exponent !== exponent << 24 >> 24) break usual; e = exponent & 255;";

/**
 * Code that normalizes the mantissa in t0 to t3, and moves it to EAQ. The shift is `count` - 1 bits
 * to the left, so a count of 0, which means that the first digit overflowed, shifts right. The 14
 * is the number of bits in a 32-bit integer above an 18-bit digit.
 */
const NORMALIZE = `count = Math.clz32(t0 ^ t0 >> 31) - 14 | 0; if (count > 17) break usual;
  exponent = exponent + 1 - count | 0; ${SET_EXPONENT}
  t1 &= ${MASK}; t2 &= ${MASK}; t3 &= ${MASK};
  ${copy(
    AQ,
    T.map(
      (digit, at) =>
        `((${T[at - 1] ?? 0} << 18 | ${digit}) << count >> 1 | ${T[at + 1] ?? 0} >> 19 - count) & ${MASK}`,
    ),
  )}`;

const negated = (value: Halves): string =>
  `${sum(ZERO, [`~${value[0]}`, ...inverse(value.slice(1))], "1")}
  if (t0 === ${SIGN} || t0 === 0) break usual;
  ${copy(M, ["t0", ...T.slice(1).map((digit) => `${digit} & ${MASK}`)])}`;

/**
 * Returns code that adds two numbers whose exponents differ by less than 36. The number with the
 * smaller exponent goes into t0 to t3, where it is shifted right.
 */
function usualSum(kind: Addition): string {
  const value = signed(mantissa(SINGLE));
  const shifted = T.map((digit, at) =>
    at === 0 ? "(t0 >> count)" : `((${T[at - 1]} << 18 - count | ${digit} >> count) & ${MASK})`,
  );
  return `${kind === Addition.negated ? negated(value) : copy(M, value)}
    ${copy(T, signed(AQ))} exponent = ${OPERAND_EXPONENT}; spare = ${OWN_EXPONENT};
    count = Math.abs(exponent - spare | 0); if (count >= 36) break usual;
    if (exponent < spare) { exponent = spare; ${T.map((digit, at) => `spare = ${digit}; ${digit} = m${at}; m${at} = spare;`).join(" ")} }
    signs = t0 >> 31; spare = t0 & ${MASK};
    if (count >= 18) { t3 = t2; t2 = t1; t1 = spare; t0 = signs; }
    count = count - (17 - count >> 31 & 18) | 0; signs = (m0 >>> 31) - signs | 0;
    ${sum(shifted, M, "0")} ${NORMALIZE} carry = signs + (t0 >> 18) | 0;`;
}

/** Code that multiplies by a single-precision operand when Q is zero. */
const USUAL_PRODUCT = `if ((qu | ql) !== 0) break usual;
  ${copy(M, [...signed(mantissa(SINGLE)).slice(0, 2), "au << 14 >> 13", "al << 1"])}
  t3 = m3 * m1; t2 = m2 * m1 + m3 * m0 + Math.floor(t3 / ${DIGIT});
  t1 = m2 * m0 + Math.floor(t2 / ${DIGIT}); t0 = Math.floor(t1 / ${DIGIT}) | 0;
  exponent = ${OWN_EXPONENT} + ${OPERAND_EXPONENT} | 0; ${NORMALIZE}`;

/** Code that divides two positive, normalized numbers. It is a simplified `divideQuickly`. */
const USUAL_QUOTIENT = `if (au >> 16 !== 1 || (upper >> 8 & 3) !== 1) break usual;
  m0 = (upper & 511) << 18 | lower; count = (m0 - 1 - (au << 10 | al >> 8)) >>> 31;
  exponent = ${OWN_EXPONENT} - ${OPERAND_EXPONENT} + count | 0; ${SET_EXPONENT}
  m0 <<= count + 1; m1 = (au << 10) * ${DIGIT} + (al << 10 | qu >> 8); au = m1 / m0 | 0;
  al = ((m1 - au * m0) * ${DIGIT} + ((qu << 10 | ql >> 8) & ${MASK})) / m0 | 0; qu = ql = 0;`;

/** Returns the templates that both precisions have. `prefix` is "d" for double precision. */
function templatesFor(prefix: string, operand: Halves): Templates {
  const adding =
    (kind: Addition): Template =>
    (site) =>
      either(
        operand === Y || kind === Addition.unnormalized ? UNUSUAL : usualSum(kind),
        `${quickly("add", [...operand, kind], site)} carry = t0;`,
      );
  return {
    [`${prefix}fld`]: () => `e = upper >> 10; ${load(AQ, mantissa(operand))}`,
    [`${prefix}fst`]: () => copy(STORED.slice(0, operand === Y ? 4 : 2), PACKED),
    [`${prefix}fad`]: adding(Addition.normalized),
    [`${prefix}ufa`]: adding(Addition.unnormalized),
    [`${prefix}fsb`]: adding(Addition.negated),
    [`${prefix}fcmp`]: (site) =>
      `${quickly("compare", [...operand, operand === Y], site)} nonzero = negative = t0 - ${Order.equal} | 0;`,
  };
}

export const FLOATING_POINT: Templates = {
  ...templatesFor("", SINGLE),
  ...templatesFor("d", Y),
  fmp: (site) => either(USUAL_PRODUCT, quickly("multiply", SINGLE, site)),
  dfmp: (site) => either(UNUSUAL, quickly("multiply", Y, site)),
  fdv: (site) => either(USUAL_QUOTIENT, quickly("divide", Y.slice(0, 2), site)),
  fszn: () => test(mantissa(SINGLE)),
  fno: (site) =>
    `if ((ir & ${Indicator.overflow}) !== 0) ${site.decline}
    ${either(`${copy(T, signed(AQ))} exponent = ${OWN_EXPONENT}; ${NORMALIZE}`, quickly("normalize", [], site))}`,
};
