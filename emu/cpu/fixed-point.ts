// Fixed-point (integer) arithmetic, logic and shifts. The functions work on 18-bit halves, on
// 36-bit words, and on AQ, which is the registers A and Q joined into one 72-bit number. Most of
// them also set the indicators, the processor's condition flags.
//
// A function that can fault does so before it changes anything. Subtraction adds the complement of
// the operand and a carry, so after a subtraction the carry indicator means "no borrow".

import { HALF_LIMIT, WORD_LIMIT } from "../words.js";
import { Bits, Long, signedHalf } from "./long.js";
import { Half, Indicator, type Registers, type Word } from "./registers.js";
import { type FaultName, fault } from "./stops.js";

// These two working values are reused, so that no instruction allocates memory.
const left = new Long();
const right = new Long();

/** How to treat an operand: as unsigned bits that wrap round, or as a number that can overflow. */
export enum As {
  logical,
  signed,
}

const carryIf = (carry: boolean): number => (carry ? Indicator.carry : 0);

/**
 * Sets the zero and negative indicators from a result. `leftmost` is the result's first 18 bits,
 * and `rest` is the bitwise OR of all its other halves.
 */
export function test(r: Registers, leftmost: number, rest: number): void {
  const zero = (leftmost | rest) === 0 ? Indicator.zero : 0;
  r.indicate(Indicator.zero | Indicator.negative, zero | ((leftmost & Half.sign) >> 1));
}

/** Sets the zero and negative indicators from `order`, the difference of two compared numbers. */
export function testOrder(r: Registers, order: number): void {
  test(r, order >> 31, order);
}

/**
 * Handles a result that is out of range: faults, or sets `indicator` if the overflow mask is on.
 */
export function signalOutOfRange(r: Registers, indicator: Indicator, name: FaultName): void {
  if ((r.ir & Indicator.overflowMask) === 0) fault(name);
  r.ir |= indicator;
}

const overflow = (r: Registers): void => signalOutOfRange(r, Indicator.overflow, "overflow");

// Operations on 18-bit halves. A function returns its result, and the caller stores it.

/** Sets the zero and negative indicators from a half, and returns the half. */
export function testedHalf(r: Registers, half: number): number {
  test(r, half, 0);
  return half;
}

/** Adds the leftmost halves of two numbers, sets the carry indicator and checks for overflow. */
function addLeftmost(r: Registers, one: number, other: number, carry: number, kind: As): number {
  const sum = one + other + carry;
  if (kind === As.signed && ((one ^ sum) & (other ^ sum) & Half.sign) !== 0) overflow(r);
  r.indicate(Indicator.carry, (sum >> Half.bits) * Indicator.carry);
  return sum & Half.mask;
}

export const addHalves = (r: Registers, one: number, other: number, kind: As): number =>
  testedHalf(r, addLeftmost(r, one, other, 0, kind));

export const subtractHalves = (r: Registers, one: number, other: number, kind: As): number =>
  testedHalf(r, addLeftmost(r, one, other ^ Half.mask, 1, kind));

export function negateHalf(r: Registers, half: number): number {
  if (half === Half.sign) overflow(r);
  return testedHalf(r, (0 - half) & Half.mask);
}

export function compareHalves(r: Registers, one: number, other: number): void {
  testOrder(r, signedHalf(one) - signedHalf(other));
  r.indicate(Indicator.carry, carryIf(one >= other));
}

// Operations on 36-bit words.

export function load(r: Registers, to: Word, upper: number, lower: number): void {
  to.set(upper, lower);
  test(r, upper, lower);
}

export const and = (r: Registers, to: Word, other: Word): void =>
  load(r, to, to.upper & other.upper, to.lower & other.lower);

export const or = (r: Registers, to: Word, other: Word): void =>
  load(r, to, to.upper | other.upper, to.lower | other.lower);

export const exclusiveOr = (r: Registers, to: Word, other: Word): void =>
  load(r, to, to.upper ^ other.upper, to.lower ^ other.lower);

export function add(r: Registers, to: Word, other: Word, kind: As, carry = 0): void {
  const lower = to.lower + other.lower + carry;
  load(r, to, addLeftmost(r, to.upper, other.upper, lower >> Half.bits, kind), lower & Half.mask);
}

/** Stores `one` minus `other` in `to`. If `carry` is 0, one more is subtracted. */
export function subtract(
  r: Registers,
  to: Word,
  one: Word,
  other: Word,
  kind: As,
  carry = 1,
): void {
  const lower = one.lower + (other.lower ^ Half.mask) + carry;
  const upper = addLeftmost(r, one.upper, other.upper ^ Half.mask, lower >> Half.bits, kind);
  load(r, to, upper, lower & Half.mask);
}

export function negate(r: Registers, to: Word, from: Word): void {
  if (left.loadHigh(from).negate().overflowed) overflow(r);
  loadResult(r, to, left);
}

const signedOrder = (one: Word, other: Word): number =>
  signedHalf(one.upper) - signedHalf(other.upper) || one.lower - other.lower;

export function compare(r: Registers, one: Word, other: Word): void {
  testOrder(r, signedOrder(one, other));
  r.indicate(Indicator.carry, carryIf((one.upper - other.upper || one.lower - other.lower) >= 0));
}

/**
 * Carries out `cwl`: compares Q with the word, and then sets the zero indicator if the word is
 * between A and Q inclusive. Either register may hold the lower limit.
 */
export function compareWithLimits(r: Registers, word: Word): void {
  const within = signedOrder(r.accumulator, word) * signedOrder(r.quotient, word) <= 0;
  compare(r, r.quotient, word);
  r.indicate(Indicator.zero, within ? Indicator.zero : 0);
}

export const magnitude = (value: Long): Long => (value.isNegative ? value.negate() : value);

export function compareMagnitudes(r: Registers, word: Word): void {
  testOrder(r, magnitude(left.loadHigh(r.accumulator)).compare(magnitude(right.loadHigh(word))));
}

/**
 * Converts A from Gray code: each bit becomes the exclusive OR of itself and all bits left of it.
 */
export function grayToBinary(r: Registers): void {
  const a = r.accumulator;
  for (let span = 1; span < Bits.word; span *= 2) {
    left.loadHigh(a).unsign().shiftRight(span);
    load(r, a, a.upper ^ left.first, a.lower ^ left.second);
  }
}

// Operations on the 72-bit register AQ.

const loadResult = (r: Registers, to: Word, value: Long): void =>
  load(r, to, value.first & Half.mask, value.second);

export const testLong = (r: Registers, value: Long): void =>
  test(r, value.first & Half.mask, value.second | value.third | value.fourth);

export function loadAQ(r: Registers, value: Long): void {
  value.store(r.accumulator, r.quotient);
  testLong(r, value);
}

// These three functions return a shared working value, which the next operation overwrites.
export const aq = (r: Registers): Long => left.load(r.accumulator, r.quotient);
export const pair = (even: Word, odd: Word): Long => right.load(even, odd);
export const extended = (word: Word): Long => right.loadHigh(word).shiftRight(Bits.word);

export function addToAQ(r: Registers, other: Long, kind: As, carryIn = 0): void {
  const carry = aq(r).add(other, carryIn);
  if (kind === As.signed && left.overflowed) overflow(r);
  r.indicate(Indicator.carry, carry * Indicator.carry);
  loadAQ(r, left);
}

export function negateToAQ(r: Registers, value: Long): void {
  if (value.negate().overflowed) overflow(r);
  loadAQ(r, value);
}

export function compareAQ(r: Registers, other: Long): void {
  testOrder(r, aq(r).compare(other));
  r.indicate(Indicator.carry, carryIf(left.unsign().compare(other.unsign()) >= 0));
}

/** Returns the result of applying a bitwise operation to AQ and `other`. AQ is not changed. */
export function combine(
  r: Registers,
  other: Long,
  operation: (a: number, b: number) => number,
): Long {
  const { first, second, third, fourth } = aq(r);
  return left.set(
    operation(first, other.first),
    operation(second, other.second),
    operation(third, other.third),
    operation(fourth, other.fourth),
  );
}

// Multiplication and division.

export function multiplyIntegers(r: Registers, word: Word): void {
  loadAQ(r, left.loadHigh(r.quotient).multiply(right.loadHigh(word)).shiftRight(1));
}

export function multiplyFractions(r: Registers, word: Word): void {
  if (left.loadHigh(r.accumulator).multiply(right.loadHigh(word)).overflowed) overflow(r);
  loadAQ(r, left);
}

const signedValue = (word: Word): number => signedHalf(word.upper) * HALF_LIMIT + word.lower;

function setSigned(word: Word, value: number): void {
  word.set(Math.floor(value / HALF_LIMIT) & Half.mask, value & Half.mask);
}

/**
 * Divides Q by the word, leaving the quotient in Q and the remainder in A. The quotient is rounded
 * toward zero, so the remainder has the sign of the dividend.
 */
export function divideIntegers(r: Registers, word: Word): void {
  const dividend = signedValue(r.quotient);
  const divisor = signedValue(word);
  const quotient = Math.trunc(dividend / divisor);
  if (divisor === 0 || quotient === WORD_LIMIT / 2) fault("divide_check");
  setSigned(r.accumulator, dividend - quotient * divisor);
  setSigned(r.quotient, quotient);
  test(r, r.quotient.upper, r.quotient.lower);
}

/**
 * Divides bits 0 to 70 of AQ by the word, as fractions, leaving the quotient in A and the remainder
 * in Q. The signs follow the same rule as in `divideIntegers`.
 */
export function divideFractions(r: Registers, word: Word): void {
  const negativeDividend = aq(r).isNegative;
  const negativeQuotient = negativeDividend !== right.loadHigh(word).isNegative;
  left.fourth &= ~1;
  if (magnitude(left).compare(magnitude(right)) >= 0) fault("divide_check");
  left.shiftRight(1).divideByWord(right).store(r.accumulator, r.quotient);
  if (negativeDividend) negate(r, r.quotient, r.quotient);
  if (negativeQuotient) negate(r, r.accumulator, r.accumulator);
  test(r, r.accumulator.upper, r.accumulator.lower);
}

/**
 * Carries out `bcd`, one step of converting binary to decimal. It divides 8 times A by the word,
 * shifts the quotient into Q as the next digit, and leaves the remainder in A.
 */
export function takeDecimalDigit(r: Registers, word: Word): void {
  if (word.value === 0) fault("divide_check");
  const sign = r.accumulator.upper & Half.sign;
  const dividend = (r.a * 8) % WORD_LIMIT;
  r.q = ((r.q * 0o100) % WORD_LIMIT) + (Math.floor(dividend / word.value) & 0o17);
  r.a = dividend % word.value;
  r.indicate(Indicator.zero | Indicator.negative, (r.a === 0 ? Indicator.zero : 0) | (sign >> 1));
}

// Shifts. To shift a single word, the code loads it as the high word of a `Long`.

/** Shifts a value left, and turns the carry indicator on if the sign bit changes at any point. */
export function shiftLeft(r: Registers, value: Long, count: number): Long {
  r.indicate(Indicator.carry, carryIf(count > value.spareBits));
  return value.shiftLeft(count);
}

export function shiftWordLeft(r: Registers, word: Word, count: number): void {
  loadResult(r, word, shiftLeft(r, left.loadHigh(word), count));
}

export function shiftWordRight(r: Registers, word: Word, count: number, kind: As): void {
  left.loadHigh(word);
  if (kind === As.logical) left.unsign();
  loadResult(r, word, left.shiftRight(count));
}

export function rotateWord(r: Registers, word: Word, count: number): void {
  loadResult(r, word, left.load(word, word).shiftLeft(count, true));
}
