// Floating-point arithmetic on the register EAQ, which is the 8-bit exponent register E together
// with the registers A and Q as a 72-bit mantissa.
//
// Single-precision and double-precision operands are both widened to that form, so they share every
// routine except division. Bits that are shifted off the right end are dropped. A result is
// computed in a working value, and is copied to the registers only after its exponent has been
// checked, so an instruction that faults changes nothing.

import { loadAQ, magnitude, signalOutOfRange, testLong, testOrder } from "./fixed-point.js";
import { Exponent, signedExponent } from "./floating-format.js";
import { Bits, Long, signedHalf } from "./long.js";
import { Half, Indicator, type Registers, type Word } from "./registers.js";
import { fault } from "./stops.js";

/** The number of mantissa bits in a number that is stored in memory. */
export enum Precision {
  single = 28,
  double = 64,
}

export enum Result {
  unnormalized,
  normalized,
}

/** A stored number begins with its exponent, so its mantissa starts this many bits to the right. */
enum Stored {
  exponentBits = 8,
}

class Float {
  readonly mantissa = new Long();
  /** The signed exponent. It may be out of range until `deliver` checks the result. */
  exponent = 0;

  /** Halves the mantissa and adds one to the exponent, which frees one bit at the left. */
  halve(): void {
    this.mantissa.shiftRight(1);
    this.exponent++;
  }

  /** Halves the mantissa and adds one to the exponent, if the mantissa has overflowed. */
  fit(): this {
    if (this.mantissa.overflowed) this.halve();
    return this;
  }

  normalize(): this {
    const spare = this.mantissa.spareBits;
    if (spare === 0 || spare >= Bits.long) return this;
    this.mantissa.shiftLeft(spare);
    this.exponent -= spare;
    return this;
  }

  truncate(precision: Precision): this {
    const { mantissa } = this;
    const dropped = (1 << Stored.exponentBits) - 1;
    if (precision === Precision.double) mantissa.fourth &= ~dropped;
    else mantissa.set(mantissa.first, mantissa.second & ~dropped, 0, 0);
    return this;
  }

  /**
   * Raises the exponent to match that of `other`, if it is smaller, and shifts the mantissa right
   * to keep the value. A shift of 72 bits or more leaves zero, even for a negative mantissa.
   */
  alignWith(other: Float): void {
    const distance = other.exponent - this.exponent;
    if (distance <= 0) return;
    if (distance < Bits.long) this.mantissa.shiftRight(distance);
    else this.mantissa.set(0, 0, 0, 0);
    this.exponent = other.exponent;
  }
}

const register = new Float();
const operand = new Float();
const scratch = new Long();

function eaq(r: Registers): Float {
  register.mantissa.load(r.accumulator, r.quotient);
  register.exponent = signedExponent(r.e);
  return register;
}

export const exponentOf = (word: Word): number => word.upper >> Exponent.shift;

/** Unpacks a single-precision word into the shared working operand, and returns that operand. */
export function single(word: Word): Float {
  const { upper, lower } = word;
  const first = signedHalf((upper << Stored.exponentBits) | (lower >> Exponent.shift));
  operand.mantissa.set(first, (lower << Stored.exponentBits) & Half.mask, 0, 0);
  operand.exponent = signedExponent(exponentOf(word));
  return operand;
}

/** Unpacks a double-precision pair into the shared working operand, and returns that operand. */
export function double(even: Word, odd: Word): Float {
  operand.mantissa.load(even, odd).shiftLeft(Stored.exponentBits);
  operand.exponent = signedExponent(exponentOf(even));
  return operand;
}

export function loadFloat(r: Registers, { mantissa, exponent }: Float): void {
  r.e = exponent & Exponent.mask;
  loadAQ(r, mantissa);
}

/** Builds the first word of a stored number from an exponent and a mantissa's first two halves. */
export function packSingle(to: Word, exponent: number, first: number, second: number): void {
  to.set(
    ((exponent << Exponent.shift) | ((first & Half.mask) >> Stored.exponentBits)) & Half.mask,
    ((first << Exponent.shift) | (second >> Stored.exponentBits)) & Half.mask,
  );
}

export function storeDouble(r: Registers, even: Word, odd: Word): void {
  eaq(r).mantissa.shiftRight(Stored.exponentBits).store(even, odd);
  packSingle(even, r.e, r.accumulator.upper, r.accumulator.lower);
}

/** Stores EAQ in `to`, rounded to single precision with ties away from zero. EAQ is unchanged. */
export function storeRounded(r: Registers, to: Word): void {
  const { mantissa } = eaq(r);
  const justUnderHalf = scratch.set(0, 0o177, Half.mask, Half.mask);
  mantissa.add(justUnderHalf, mantissa.isNegative ? 0 : 1);
  checkRange(r, register.truncate(Precision.single).fit().normalize());
  packSingle(to, register.exponent, mantissa.first, mantissa.second);
  testLong(r, mantissa);
}

function checkExponent(r: Registers, exponent: number): void {
  if (exponent > Exponent.greatest)
    signalOutOfRange(r, Indicator.exponentOverflow, "exponent_overflow");
  if (exponent < Exponent.least)
    signalOutOfRange(r, Indicator.exponentUnderflow, "exponent_underflow");
}

function checkRange(r: Registers, value: Float): void {
  checkExponent(r, value.exponent);
  if (value.mantissa.isZero) value.exponent = Exponent.least;
}

/** Normalizes a result if asked to, checks its exponent, and copies the result to EAQ. */
function deliver(r: Registers, value: Float, result: Result): void {
  value.fit();
  if (result === Result.normalized) value.normalize();
  checkRange(r, value);
  loadFloat(r, value);
}

export function loadExponent(r: Registers, exponent: number): void {
  checkExponent(r, exponent);
  r.e = exponent & Exponent.mask;
  r.indicate(Indicator.zero | Indicator.negative, 0);
}

export function addFloat(r: Registers, other: Float, result: Result): void {
  const sum = eaq(r);
  sum.alignWith(other);
  other.alignWith(sum);
  const carry = sum.mantissa.add(other.mantissa, 0);
  deliver(r, sum, result);
  r.indicate(Indicator.carry, carry * Indicator.carry);
}

export function subtractFloat(r: Registers, other: Float, result: Result): void {
  const nothingBorrowed = other.mantissa.negate().isZero;
  addFloat(r, other.fit(), result);
  if (nothingBorrowed) r.ir |= Indicator.carry;
}

export function multiplyFloat(r: Registers, other: Float, result: Result): void {
  const product = eaq(r);
  if (!product.mantissa.isZero && !other.mantissa.isZero) product.exponent += other.exponent;
  product.mantissa.multiply(other.mantissa);
  deliver(r, product, result);
}

export function negateFloat(r: Registers): void {
  eaq(r).mantissa.negate();
  deliver(r, register, Result.normalized);
}

/**
 * Carries out `fno`, which normalizes EAQ. If the overflow indicator is on, the sign bit of AQ is
 * really the top digit of a sum that overflowed, so the true sign is restored first.
 */
export function normalizeFloat(r: Registers): void {
  const { mantissa } = eaq(r);
  if (r.ir & Indicator.overflow)
    mantissa.first += mantissa.isNegative ? 2 * Half.sign : -2 * Half.sign;
  deliver(r, register, Result.normalized);
  r.indicate(Indicator.overflow, 0);
}

export function divideFloat(r: Registers, other: Float, precision: Precision): void {
  divide(r, eaq(r), other, precision);
}

/** Divides the operand by EAQ. EAQ is first rounded away from zero to the operand's precision. */
export function divideInverted(r: Registers, other: Float, precision: Precision): void {
  const { mantissa } = eaq(r);
  const negative = mantissa.isNegative;
  // Truncation rounds a negative number away from zero, so a positive number is negated, truncated
  // and then negated again.
  if (!negative) mantissa.negate();
  register.truncate(precision);
  if (!negative) mantissa.negate();
  divide(r, other, register, precision);
}

/**
 * Divides two numbers, and leaves the quotient in EAQ. The magnitudes are divided to 35 bits in
 * single precision, or to 63 bits in double precision. Zero divided by zero is zero.
 */
function divide(r: Registers, dividend: Float, divisor: Float, precision: Precision): void {
  const { mantissa } = dividend;
  if (mantissa.isZero) {
    deliver(r, dividend, Result.unnormalized);
    return;
  }
  if (divisor.mantissa.isZero) fault("divide_check");
  const negative = mantissa.isNegative !== divisor.mantissa.isNegative;
  magnitude(mantissa);
  magnitude(divisor.mantissa);
  dividend.fit();
  divisor.fit();
  while (mantissa.compare(divisor.mantissa) >= 0) dividend.halve();
  dividend.exponent -= divisor.exponent;

  if (precision === Precision.double) {
    mantissa.divide(divisor.mantissa);
    dividend.truncate(precision);
  } else {
    mantissa.shiftRight(1).divideByWord(divisor.mantissa);
    mantissa.set(mantissa.first, mantissa.second, 0, 0);
  }
  if (negative) mantissa.negate();
  deliver(r, dividend, Result.unnormalized);
}

/**
 * Prepares a comparison: truncates a copy of EAQ to the operand's precision, and gives the two
 * numbers the same exponent. Returns the mantissa of the copy.
 */
function alignedWith(r: Registers, other: Float, precision: Precision): Long {
  eaq(r).truncate(precision).alignWith(other);
  other.alignWith(register);
  return register.mantissa;
}

export function compareFloat(r: Registers, other: Float, precision: Precision): void {
  testOrder(r, alignedWith(r, other, precision).compare(other.mantissa));
}

export function compareFloatMagnitudes(r: Registers, other: Float, precision: Precision): void {
  testOrder(r, magnitude(alignedWith(r, other, precision)).compare(magnitude(other.mantissa)));
}
