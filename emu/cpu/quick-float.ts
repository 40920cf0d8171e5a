// Fast versions of the common floating-point operations. They keep every 18-bit digit of the
// mantissa in a local variable, instead of in a `Long` object.
//
// floating-point.ts defines the operations. Each function here either produces the same result in
// EAQ (the exponent register E with A and Q), or declines the case and changes nothing, so that the
// caller can use the slow version. No function here changes the indicators.
//
// An operand is passed as the four halves of a stored pair of words. In single precision the last
// two halves are zero.

import { Exponent, signedExponent } from "./floating-format.js";
import { Bits, lowColumns, Radix, signedHalf } from "./long.js";
import { Half, type Registers } from "./registers.js";

/** Whether a function produced its result, or declined and left the case to the slow version. */
export enum Quick {
  declined = -1,
  done = 0,
}

export enum Order {
  less,
  equal,
  greater,
}

/** The kinds of addition. `negated` subtracts the operand, and normalizes the result. */
export enum Addition {
  normalized,
  unnormalized,
  negated,
}

/**
 * Returns one digit of a stored mantissa. The 8-bit exponent comes first in a stored number, so
 * each digit is split between two neighbouring halves.
 */
const digit = (left: number, right: number): number =>
  ((left << 8) | (right >> Exponent.shift)) & Half.mask;
const firstDigit = (upper: number, lower: number): number =>
  ((upper << 22) >> 14) | (lower >> Exponent.shift);
const exponentIn = (upper: number): number => (upper << 14) >> 24;
const isNormalized = (first: number): boolean => ((first ^ (first << 1)) & Half.sign) !== 0;

/**
 * Stores a result in EAQ, normalizing it if asked to, or declines if the exponent is out of range.
 * `a` to `d` are the four digits of the mantissa, as in a `Long`.
 */
function deliver(
  r: Registers,
  a: number,
  b: number,
  c: number,
  d: number,
  exponent: number,
  normalizing: boolean,
): Quick {
  if (a !== signedHalf(a)) {
    d = ((c << 17) | (d >> 1)) & Half.mask;
    c = ((b << 17) | (c >> 1)) & Half.mask;
    b = ((a << 17) | (b >> 1)) & Half.mask;
    a >>= 1;
    exponent++;
  } else if (normalizing && !isNormalized(a) && (a | b | c | d) !== 0) {
    for (; a === signedHalf(b) >> 31; exponent -= Half.bits) {
      a = signedHalf(b);
      b = c;
      c = d;
      d = 0;
    }
    const spare = Math.clz32(a ^ (a >> 31)) - 15;
    const rest = Half.bits - spare;
    a = (a << spare) | (b >> rest);
    b = ((b << spare) | (c >> rest)) & Half.mask;
    c = ((c << spare) | (d >> rest)) & Half.mask;
    d = (d << spare) & Half.mask;
    exponent -= spare;
  }
  if (exponent !== signedExponent(exponent)) return Quick.declined;
  r.e = ((a | b | c | d) === 0 ? Exponent.least : exponent) & Exponent.mask;
  r.accumulator.set(a & Half.mask, b);
  r.quotient.set(c, d);
  return Quick.done;
}

/** Adds the operand to EAQ. Returns the carry (0 or 1), or `Quick.declined`. */
export function addQuickly(
  r: Registers,
  upper: number,
  lower: number,
  oddUpper: number,
  oddLower: number,
  kind: Addition,
): number {
  let e = firstDigit(upper, lower);
  let f = digit(lower, oddUpper);
  let g = digit(oddUpper, oddLower);
  let h = digit(oddLower, 0);
  let exponent = exponentIn(upper);
  let carry = 0;
  if (kind === Addition.negated) {
    if ((e | f | g | h) === 0) carry = 1;
    g = 0 - g + ((0 - h) >> Half.bits);
    f = 0 - f + (g >> Half.bits);
    e = 0 - e + (f >> Half.bits);
    h = (0 - h) & Half.mask;
    g &= Half.mask;
    f &= Half.mask;
    if (e === Half.sign) {
      e >>= 1;
      exponent++;
    }
  }

  let a = signedHalf(r.accumulator.upper);
  let b = r.accumulator.lower;
  let c = r.quotient.upper;
  let d = r.quotient.lower;
  let distance = exponent - signedExponent(r.e);
  if (distance < 0) {
    // Swap the numbers, so that a, b, c and d hold the one with the smaller exponent.
    a = e;
    b = f;
    c = g;
    d = h;
    e = signedHalf(r.accumulator.upper);
    f = r.accumulator.lower;
    g = r.quotient.upper;
    h = r.quotient.lower;
    exponent -= distance;
    distance = 0 - distance;
  }
  if (distance >= Bits.long) a = b = c = d = distance = 0;
  for (; distance >= Half.bits; distance -= Half.bits) {
    d = c;
    c = b;
    b = a & Half.mask;
    a >>= Half.bits;
  }

  const rest = Half.bits - distance;
  const signs = (a >>> 31) + (e >>> 31);
  h += ((c << rest) | (d >> distance)) & Half.mask;
  g += (((b << rest) | (c >> distance)) & Half.mask) + (h >> Half.bits);
  f += (((a << rest) | (b >> distance)) & Half.mask) + (g >> Half.bits);
  e += (a >> distance) + (f >> Half.bits);
  carry |= signs + (e >> Half.bits);
  return (
    carry |
    deliver(
      r,
      e,
      f & Half.mask,
      g & Half.mask,
      h & Half.mask,
      exponent,
      kind !== Addition.unnormalized,
    )
  );
}

/** Multiplies EAQ by the operand, and normalizes the product. */
export function multiplyQuickly(
  r: Registers,
  upper: number,
  lower: number,
  oddUpper: number,
  oddLower: number,
): Quick {
  const a = signedHalf(r.accumulator.upper);
  const b = r.accumulator.lower;
  const c = r.quotient.upper;
  const d = r.quotient.lower;
  const e = firstDigit(upper, lower);
  const f = digit(lower, oddUpper);
  const g = digit(oddUpper, oddLower);
  const h = digit(oddLower, 0);
  if ((a | b | c | d) === 0 || (e | f | g | h) === 0) return deliver(r, 0, 0, 0, 0, 0, false);

  const fourth = lowColumns(a, b, c, d, e, f, g, h) + 2 * b * f;
  const third = Math.floor(fourth / Radix.digit) + 2 * (a * f + b * e);
  const second = Math.floor(third / Radix.digit) + 2 * a * e;
  const exponent = signedExponent(r.e) + exponentIn(upper);
  return deliver(
    r,
    Math.floor(second / Radix.digit) | 0,
    second & Half.mask,
    third & Half.mask,
    fourth & Half.mask,
    exponent,
    true,
  );
}

/**
 * Divides EAQ by a single-precision operand. Where floating-point.ts halves the dividend, this
 * function doubles the divisor, which has the same effect.
 */
export function divideQuickly(r: Registers, upper: number, lower: number): Quick {
  const signed = ((upper << 22) >> 4) | lower;
  let high = signedHalf(r.accumulator.upper) * Radix.digit + r.accumulator.lower;
  let low = r.quotient.upper * Radix.digit + r.quotient.lower;
  if (signed === 0 || signed === -(1 << 27)) return Quick.declined;
  if (high === 0 && low === 0) return deliver(r, 0, 0, 0, 0, 0, false);
  const negative = high < 0 !== signed < 0;
  if (high < 0) {
    high = 0 - high - Math.sign(low);
    if (low > 0) low = Radix.word - low;
  }

  let exponent = signedExponent(r.e) - exponentIn(upper);
  let divisor = 2 * Math.abs(signed);
  for (; high >= divisor * 2 ** 7; exponent++) divisor *= 2;
  // The divisor's last eight bits are zero, so the dividend's last eight bits cannot affect the
  // quotient. Dropping them keeps every step exact in JavaScript's arithmetic.
  low = (low / 2 ** 8) | 0;
  const rest = high * 2 ** 10 + (low >> Half.bits);
  let first = (rest / divisor) | 0;
  let second = (((rest - first * divisor) * Radix.digit + (low & Half.mask)) / divisor) | 0;
  if (negative) {
    first = 0 - first + ((0 - second) >> Half.bits);
    second = (0 - second) & Half.mask;
  }
  return deliver(r, first, second, 0, 0, exponent, false);
}

export function normalizeQuickly(r: Registers): Quick {
  const { accumulator: a, quotient: q } = r;
  return deliver(r, signedHalf(a.upper), a.lower, q.upper, q.lower, signedExponent(r.e), true);
}

/**
 * Compares EAQ with the operand. If the exponents differ, the sign of the number with the larger
 * exponent decides the order. That holds only if that number is normalized, so the function
 * declines otherwise.
 */
export function compareQuickly(
  r: Registers,
  upper: number,
  lower: number,
  oddUpper: number,
  oddLower: number,
  double: boolean,
): Order | Quick.declined {
  const { accumulator: a, quotient: q } = r;
  const one = signedHalf(a.upper);
  const other = firstDigit(upper, lower);
  const distance = signedExponent(r.e) - exponentIn(upper);
  if (distance !== 0) {
    if (!isNormalized(distance > 0 ? one : other)) return Quick.declined;
    return (distance > 0 ? one < 0 : other > 0) ? Order.less : Order.greater;
  }
  const order = double
    ? one - other ||
      a.lower - digit(lower, oddUpper) ||
      q.upper - digit(oddUpper, oddLower) ||
      (q.lower & ~0xff) - digit(oddLower, 0)
    : one - other || (a.lower & ~0xff) - digit(lower, 0);
  if (order === 0) return Order.equal;
  return order < 0 ? Order.less : Order.greater;
}
