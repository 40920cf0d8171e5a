// Computes the Basic functions that are too long to compile into machine code, such as SIN and LOG,
// and generates random numbers.
//
// The functions use the host's floating-point numbers, which can hold every Basic number exactly. A
// result may be outside the 645's range. runtime.ts checks for that.

import { Unwind } from "../../rings/native.js";

/** A Basic error that ends the run, such as taking the square root of a negative number. */
export class Fatal extends Unwind {
  constructor(readonly message: string) {
    super();
  }
}

export function fatal(message: string): never {
  throw new Fatal(message);
}

/**
 * Replaces zero with the host's smallest number. Use this for a result that can be zero only
 * through underflow in the host, so that Basic reports the underflow.
 */
const nonzero = (value: number): number => value || Number.MIN_VALUE;

export const NATIVE_FUNCTIONS = {
  ATN: Math.atan,
  COS: Math.cos,
  COT: (x: number): number => 1 / Math.tan(x),
  EXP: (x: number): number => nonzero(Math.exp(x)),
  LOG: (x: number): number => (x > 0 ? Math.log(x) : fatal("LOG of zero or a negative number")),
  SIN: Math.sin,
  SQR: (x: number): number => (x >= 0 ? Math.sqrt(x) : fatal("SQR of a negative number")),
  TAN: Math.tan,
};

export type NativeFunction = keyof typeof NATIVE_FUNCTIONS;

export function power(base: number, exponent: number): number {
  if (base < 0 && !Number.isInteger(exponent)) fatal("A negative number to a fractional power");
  return base === 0 ? base ** exponent : nonzero(base ** exponent);
}

/**
 * Generates the numbers for RND. The state is a 32-bit counter that advances by an odd step, so it
 * visits all 2^32 values. Each random number is the counter with its bits scrambled.
 */
export class RandomNumbers {
  private state = 0;

  /** Returns a number that is at least 0 and less than 1. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scrambled(this.state) / 2 ** 32;
  }

  /** Mixes a value into the state, so that RANDOMIZE starts a different sequence. */
  stir(value: number): void {
    this.state = scrambled(this.state ^ value);
  }
}

function scrambled(value: number): number {
  let bits = value;
  for (const odd of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), odd);
  return (bits ^ (bits >>> 16)) >>> 0;
}
