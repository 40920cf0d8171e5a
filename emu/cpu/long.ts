// A 72-bit two's complement number, used as the working value in double-word and floating-point
// arithmetic. When it is treated as a fraction, its range is from -1 up to, but not including, 1.
//
// The number is held as four 18-bit digits, most significant first. The first digit is signed and
// may grow past 18 bits, so a sum that has overflowed keeps its true value, and `overflowed` can
// detect it. Operations change the number in place. Callers keep a few of these objects and reuse
// them, so that no instruction allocates memory.

import { Half, type Word } from "./registers.js";

export enum Bits {
  word = 36,
  long = 72,
}

/** The number of values in one digit (2^18), and in one word (2^36). */
export enum Radix {
  digit = 0o1000000,
  word = 0o1000000000000,
}

/** Returns the value of an 18-bit half as a two's complement number. */
export const signedHalf = (half: number): number => (half << 14) >> 14;

/**
 * Does the low-order columns of the long multiplication of the digits abcd by the digits efgh.
 * Returns the amount that the terms with c, d, g or h add to the product's fourth digit. Each
 * column is doubled, because the product of two signed fractions has a second sign bit to drop.
 */
export function lowColumns(
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  f: number,
  g: number,
  h: number,
): number {
  if ((c | d | g | h) === 0) return 0;
  let column = 0;
  if ((d | h) !== 0) {
    column = Math.floor((2 * d * h) / Radix.digit) + 2 * (c * h + d * g);
    column = Math.floor(column / Radix.digit);
  }
  column += 2 * (b * h + c * g + d * f);
  column = Math.floor(column / Radix.digit) + 2 * (a * h + b * g + c * f + d * e);
  return Math.floor(column / Radix.digit) + 2 * (a * g + c * e);
}

export class Long {
  first = 0;
  second = 0;
  third = 0;
  fourth = 0;

  get isZero(): boolean {
    return (this.first | this.second | this.third | this.fourth) === 0;
  }

  get isNegative(): boolean {
    return this.first < 0;
  }

  get overflowed(): boolean {
    return this.first !== signedHalf(this.first);
  }

  /**
   * How many bits the number can shift left before its sign changes. For zero the result is 128,
   * which is more than any shift count.
   */
  get spareBits(): number {
    const sign = this.first >> 31;
    const fill = sign & Half.mask;
    if (this.first !== sign) return Math.clz32(this.first ^ sign) - 15;
    if (this.second !== fill) return Math.clz32(this.second ^ fill) + 3;
    if (this.third !== fill) return Math.clz32(this.third ^ fill) + 21;
    return (this.fourth | sign) === 0 ? 128 : Math.clz32(this.fourth ^ fill) + 39;
  }

  set(first: number, second: number, third: number, fourth: number): this {
    this.first = first;
    this.second = second;
    this.third = third;
    this.fourth = fourth;
    return this;
  }

  load(high: Word, low: Word): this {
    return this.set(signedHalf(high.upper), high.lower, low.upper, low.lower);
  }

  /** Loads a word into the high 36 bits, and clears the low 36 bits. */
  loadHigh(high: Word): this {
    return this.set(signedHalf(high.upper), high.lower, 0, 0);
  }

  store(high: Word, low: Word): void {
    this.storeHigh(high);
    low.set(this.third, this.fourth);
  }

  storeHigh(high: Word): void {
    high.set(this.first & Half.mask, this.second);
  }

  /** Treats the sign bit as an ordinary bit, so that a right shift brings in zeros. */
  unsign(): this {
    this.first &= Half.mask;
    return this;
  }

  invert(): this {
    const { first, second, third, fourth } = this;
    return this.set(~first, second ^ Half.mask, third ^ Half.mask, fourth ^ Half.mask);
  }

  negate(): this {
    return this.setWithCarries(0 - this.first, 0 - this.second, 0 - this.third, 0 - this.fourth);
  }

  /** Adds `other` and `carry` to this number. Returns the carry out of the leftmost bit. */
  add(other: Long, carry: number): number {
    const signs = (this.first >>> 31) + (other.first >>> 31);
    this.setWithCarries(
      this.first + other.first,
      this.second + other.second,
      this.third + other.third,
      this.fourth + other.fourth + carry,
    );
    return signs + (this.first >> Half.bits);
  }

  /**
   * Returns a negative number if this is less than `other`, zero if equal, or else a positive one.
   */
  compare(other: Long): number {
    return (
      this.first - other.first ||
      this.second - other.second ||
      this.third - other.third ||
      this.fourth - other.fourth
    );
  }

  shiftRight(count: number): this {
    let bits = count;
    for (; bits >= Half.bits; bits -= Half.bits) {
      this.set(this.first >> Half.bits, this.first & Half.mask, this.second, this.third);
    }
    const { first, second, third, fourth } = this;
    const rest = Half.bits - bits;
    return this.set(
      first >> bits,
      ((first << rest) | (second >> bits)) & Half.mask,
      ((second << rest) | (third >> bits)) & Half.mask,
      ((third << rest) | (fourth >> bits)) & Half.mask,
    );
  }

  /** Shifts left. Bits that leave at the left are lost or, with `rotating`, enter at the right. */
  shiftLeft(count: number, rotating = false): this {
    const kept = rotating ? Half.mask : 0;
    let bits = count;
    for (; bits >= Half.bits; bits -= Half.bits) {
      this.set(this.second, this.third, this.fourth, this.first & kept);
    }
    const { first, second, third, fourth } = this;
    const rest = Half.bits - bits;
    return this.set(
      signedHalf((first << bits) | (second >> rest)),
      ((second << bits) | (third >> rest)) & Half.mask,
      ((third << bits) | (fourth >> rest)) & Half.mask,
      ((fourth << bits) | ((first & kept) >> rest)) & Half.mask,
    );
  }

  /** Multiplies by `other` as fractions, dropping bits past bit 71. Only -1 times -1 overflows. */
  multiply(other: Long): this {
    const { first: a, second: b, third: c, fourth: d } = this;
    const { first: e, second: f, third: g, fourth: h } = other;
    const fourth = lowColumns(a, b, c, d, e, f, g, h) + 2 * b * f;
    const third = Math.floor(fourth / Radix.digit) + 2 * (a * f + b * e);
    const second = Math.floor(third / Radix.digit) + 2 * a * e;
    return this.set(
      Math.floor(second / Radix.digit) | 0,
      second & Half.mask,
      third & Half.mask,
      fourth & Half.mask,
    );
  }

  /**
   * Divides by the high word of `other`, leaving the quotient in the high word and the remainder in
   * the low word. Neither number may be negative, and this number's high word must be less than the
   * divisor.
   */
  divideByWord(other: Long): this {
    const divisor = other.first * Radix.digit + other.second;
    let rest = (this.first * Radix.digit + this.second) * Radix.digit + this.third;
    const upper = Math.floor(rest / divisor);
    rest = (rest - upper * divisor) * Radix.digit + this.fourth;
    const lower = Math.floor(rest / divisor);
    rest -= lower * divisor;
    return this.set(upper | 0, lower | 0, Math.floor(rest / Radix.digit) | 0, rest & Half.mask);
  }

  /**
   * Divides by `other` as fractions, dropping bits past bit 71. Neither number may be negative, and
   * this number must be less than the divisor. The divisor's last eight bits must be zero, which
   * keeps every step exact in JavaScript's arithmetic.
   */
  divide(other: Long): this {
    const divisorHigh = other.first * Radix.digit + other.second;
    const divisorLow = other.third * Radix.digit + other.fourth;
    let high = this.first * Radix.digit + this.second;
    let low = this.third * Radix.digit + this.fourth;
    for (let place = 0; place < 4; place++) {
      high *= Radix.digit;
      low *= Radix.digit;
      // Estimate the next digit. Rounding to nearest makes the estimate right, or too large by one.
      let digit = Math.round((high * Radix.word + low) / (divisorHigh * Radix.word + divisorLow));
      if ((high - digit * divisorHigh) * Radix.word < digit * divisorLow - low) digit--;
      low -= digit * divisorLow;
      const carry = Math.floor(low / Radix.word);
      high = high - digit * divisorHigh + carry;
      low -= carry * Radix.word;
      this.set(this.second, this.third, this.fourth, digit | 0);
    }
    return this.shiftRight(1);
  }

  /** Sets the digits from values that may be out of range, passing each carry or borrow left. */
  private setWithCarries(first: number, second: number, third: number, fourth: number): this {
    const thirdSum = third + (fourth >> Half.bits);
    const secondSum = second + (thirdSum >> Half.bits);
    return this.set(
      first + (secondSum >> Half.bits),
      secondSum & Half.mask,
      thirdSum & Half.mask,
      fourth & Half.mask,
    );
  }
}
