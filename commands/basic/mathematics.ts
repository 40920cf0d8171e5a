// The functions that are too long to compile in line, worked out in the host's numbers. Those hold
// each of Basic's exactly. A result may lie outside the machine's range: the runtime sees to that.

import { Unwind } from "../../rings/native.js";

/** An exception that ends the run. */
export class Fatal extends Unwind {
  constructor(readonly message: string) {
    super();
  }
}

export function fatal(message: string): never {
  throw new Fatal(message);
}

/** For a result that cannot truly be zero, so that it is seen to underflow. */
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

/** Counts in odd strides, so that it meets all 2^32 states, and scrambles the count. */
export class RandomNumbers {
  private state = 0;

  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scrambled(this.state) / 2 ** 32;
  }

  stir(value: number): void {
    this.state = scrambled(this.state ^ value);
  }
}

function scrambled(value: number): number {
  let bits = value;
  for (const odd of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), odd);
  return (bits ^ (bits >>> 16)) >>> 0;
}
