// Floating-point arithmetic on EAQ: an 8-bit exponent, and AQ as a 72-bit fraction.
//
// An operand of either precision is widened to that form, so both share every routine but division.
// Bits that fall off the right are dropped. Results are worked out aside, and reach the registers
// only when the exponent can no longer fault.

import { exceed, loadAQ, magnitude, testLong, testOrder } from "./fixed-point.js";
import { Exponent, signedExponent } from "./floating-format.js";
import { Bits, Long, signedHalf } from "./long.js";
import { Half, Indicator, type Registers, type Word } from "./registers.js";
import { fault } from "./stops.js";

/** The bits of mantissa that a stored number has. */
export enum Precision {
  single = 28,
  double = 64,
}

export enum Result {
  unnormalized,
  normalized,
}

/** The bits by which the exponent pushes a stored mantissa to the right. */
enum Stored {
  exponentBits = 8,
}

class Float {
  readonly mantissa = new Long();
  /** Signed, and free to leave its range until the result is delivered. */
  exponent = 0;

  /** Makes room for one more bit at the left, keeping the value. */
  halve(): void {
    this.mantissa.shiftRight(1);
    this.exponent++;
  }

  /** Brings a mantissa that has overflowed back into range. */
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

  /** Shifts right to a greater exponent. What is shifted right out is zero, whatever its sign. */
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

export function single(word: Word): Float {
  const { upper, lower } = word;
  const first = signedHalf((upper << Stored.exponentBits) | (lower >> Exponent.shift));
  operand.mantissa.set(first, (lower << Stored.exponentBits) & Half.mask, 0, 0);
  operand.exponent = signedExponent(exponentOf(word));
  return operand;
}

export function double(even: Word, odd: Word): Float {
  operand.mantissa.load(even, odd).shiftLeft(Stored.exponentBits);
  operand.exponent = signedExponent(exponentOf(even));
  return operand;
}

export function loadFloat(r: Registers, { mantissa, exponent }: Float): void {
  r.e = exponent & Exponent.mask;
  loadAQ(r, mantissa);
}

/** The first word of a stored number, from an exponent and the first two halves of a mantissa. */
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

/** Rounds to nearest, and a tie away from zero. EAQ stays as it is. */
export function storeRounded(r: Registers, to: Word): void {
  const { mantissa } = eaq(r);
  const justUnderHalf = scratch.set(0, 0o177, Half.mask, Half.mask);
  mantissa.add(justUnderHalf, mantissa.isNegative ? 0 : 1);
  checkRange(r, register.truncate(Precision.single).fit().normalize());
  packSingle(to, register.exponent, mantissa.first, mantissa.second);
  testLong(r, mantissa);
}

function checkExponent(r: Registers, exponent: number): void {
  if (exponent > Exponent.greatest) exceed(r, Indicator.exponentOverflow, "exponent_overflow");
  if (exponent < Exponent.least) exceed(r, Indicator.exponentUnderflow, "exponent_underflow");
}

function checkRange(r: Registers, value: Float): void {
  checkExponent(r, value.exponent);
  if (value.mantissa.isZero) value.exponent = Exponent.least;
}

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

/** After a fixed-point overflow the sign bit of AQ is wrong, and is really one more digit. */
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

/** The divisor in EAQ is first rounded, away from zero, to the precision of the operand. */
export function divideInverted(r: Registers, other: Float, precision: Precision): void {
  const { mantissa } = eaq(r);
  const negative = mantissa.isNegative;
  // Truncation moves a negative number away from zero.
  if (!negative) mantissa.negate();
  register.truncate(precision);
  if (!negative) mantissa.negate();
  divide(r, other, register, precision);
}

/** Magnitudes are divided, to 35 bits in single precision and 63 in double. Zero over zero is zero. */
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

/** Only as much of AQ counts as the operand has. */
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
