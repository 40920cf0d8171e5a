// Floating-point words, to and from the host's numbers.
//
//      0        7 8                35 0                  35
//     | exponent | mantissa          | ... double precision |
//
// Both fields are two's complement. The mantissa is a fraction from -1 up to 1, and is normalized
// when its first two bits differ. Zero has the least exponent.

import { WORD_LIMIT } from "../words.js";

export enum Exponent {
  least = -128,
  greatest = 127,
  mask = 0o377,
  /** Where it lies in the upper half of a word. */
  shift = 10,
}

/** The values of the 28 bits of mantissa that share a word with the exponent. */
const MANTISSA_LIMIT = 2 ** 28;
const MANTISSA_ONE = MANTISSA_LIMIT / 2;

export const signedExponent = (field: number): number => (field << 24) >> 24;

/** The nearest single-precision word, or undefined if the exponent cannot hold the magnitude. */
export function singleFromNumber(value: number): number | undefined {
  return encode(value, 1)?.[0];
}

/** The same as a pair. Its 64 bits of mantissa hold any of the host's exactly. */
export function doubleFromNumber(value: number): [number, number] | undefined {
  return encode(value, WORD_LIMIT);
}

export const numberFromSingle = (word: number): number => numberFromDouble(word, 0);

/** The nearest of the host's numbers. */
export function numberFromDouble(even: number, odd: number): number {
  const exponent = signedExponent(Math.floor(even / MANTISSA_LIMIT));
  const leading = (even << 4) >> 4;
  return ((leading + odd / WORD_LIMIT) / MANTISSA_ONE) * 2 ** exponent;
}

/** `fineness` is the number of steps into which the last bit of the first word is divided. */
function encode(value: number, fineness: number): [number, number] | undefined {
  if (value === 0) return [(Exponent.least & Exponent.mask) * MANTISSA_LIMIT, 0];
  if (!Number.isFinite(value)) return undefined;

  let [fraction, exponent] = [Math.abs(value), 0];
  for (; fraction >= 1; exponent++) fraction /= 2;
  for (; fraction < 0.5; exponent--) fraction *= 2;
  let mantissa = (Math.sign(value) * nearestEven(fraction * MANTISSA_ONE * fineness)) / fineness;

  // Neither 1 nor -1/2 is a normalized fraction.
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
