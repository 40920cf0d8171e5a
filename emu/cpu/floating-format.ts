// Converts between the 645's floating-point words and JavaScript numbers.
//
//      0        7 8                35 0                  35
//     | exponent | mantissa          | ... double precision |
//
// The value is the mantissa times two to the power of the exponent, and both fields are two's
// complement. The mantissa is a fraction from -1 up to, but not including, 1. It is normalized when
// its first two bits differ. Zero is stored with the smallest exponent, -128.

import { WORD_LIMIT } from "../words.js";

export enum Exponent {
  least = -128,
  greatest = 127,
  mask = 0o377,
  /** The number of bits to the right of the exponent in the upper half of a word. */
  shift = 10,
}

/**
 * The first word has 28 bits of mantissa after its 8-bit exponent. This is how many different
 * values those 28 bits can hold.
 */
const MANTISSA_LIMIT = 2 ** 28;
const MANTISSA_ONE = MANTISSA_LIMIT / 2;

/** Returns the signed value of an 8-bit exponent field. */
export const signedExponent = (field: number): number => (field << 24) >> 24;

/** Returns the nearest single-precision word, or undefined if the exponent is out of range. */
export function singleFromNumber(value: number): number | undefined {
  return encode(value, 1)?.[0];
}

/**
 * Returns a number as a double-precision pair of words, or undefined if the exponent is out of
 * range. The pair has 64 bits of mantissa, so a JavaScript number needs no rounding.
 */
export function doubleFromNumber(value: number): [number, number] | undefined {
  return encode(value, WORD_LIMIT);
}

export const numberFromSingle = (word: number): number => numberFromDouble(word, 0);

/** Returns the JavaScript number that is nearest to a double-precision pair of words. */
export function numberFromDouble(even: number, odd: number): number {
  const exponent = signedExponent(Math.floor(even / MANTISSA_LIMIT));
  const leading = (even << 4) >> 4;
  return ((leading + odd / WORD_LIMIT) / MANTISSA_ONE) * 2 ** exponent;
}

/**
 * Rounds a number and returns it as two words. `fineness` sets the precision: it is the number of
 * steps into which the last bit of the first word is divided, so 1 means single precision.
 */
function encode(value: number, fineness: number): [number, number] | undefined {
  if (value === 0) return [(Exponent.least & Exponent.mask) * MANTISSA_LIMIT, 0];
  if (!Number.isFinite(value)) return undefined;

  let [fraction, exponent] = [Math.abs(value), 0];
  for (; fraction >= 1; exponent++) fraction /= 2;
  for (; fraction < 0.5; exponent--) fraction *= 2;
  let mantissa = (Math.sign(value) * nearestEven(fraction * MANTISSA_ONE * fineness)) / fineness;

  // Neither 1 nor -1/2 is a normalized mantissa, so write them as 1/2 and -1 with a new exponent.
  if (mantissa === MANTISSA_ONE) [mantissa, exponent] = [mantissa / 2, exponent + 1];
  if (mantissa === -MANTISSA_ONE / 2) [mantissa, exponent] = [mantissa * 2, exponent - 1];
  if (exponent < Exponent.least || exponent > Exponent.greatest) return undefined;

  const leading = Math.floor(mantissa);
  const even = (exponent & Exponent.mask) * MANTISSA_LIMIT + (leading & (MANTISSA_LIMIT - 1));
  return [even, (mantissa - leading) * WORD_LIMIT];
}

function nearestEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 === 1 ? nearest - 1 : nearest;
}
