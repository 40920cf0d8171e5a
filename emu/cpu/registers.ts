// The processor's registers. One `Registers` object holds all the processor state of one running
// program, so any processor can continue the program. docs/processor.md describes each register.
//
// A (the accumulator) and Q (the quotient register) are kept as 18-bit halves, like the words of
// core, so that all arithmetic uses small integers. Every field holds an unsigned value that fits
// the width of its register.

import { joinHalves, lowerHalf, upperHalf } from "../words.js";

/** The indicators (condition flags), as the bits that they occupy in a stored word's lower half. */
export enum Indicator {
  zero = 0o400000,
  negative = 0o200000,
  carry = 0o100000,
  overflow = 0o40000,
  exponentOverflow = 0o20000,
  exponentUnderflow = 0o10000,
  overflowMask = 0o4000,
  tallyRunout = 0o2000,
  parityError = 0o1000,
  parityMask = 0o400,
  all = 0o777400,
}

/** Constants for working with an 18-bit half of a word. */
export enum Half {
  bits = 18,
  sign = 0o400000,
  mask = 0o777777,
}

export enum Timer {
  mask = 0o77777777,
}

/** A 36-bit word held as two halves. It is used for registers, operands and instructions. */
export class Word {
  upper = 0;
  lower = 0;

  get value(): number {
    return joinHalves(this.upper, this.lower);
  }

  set value(word: number) {
    this.set(upperHalf(word) & Half.mask, lowerHalf(word));
  }

  set(upper: number, lower: number): void {
    this.upper = upper;
    this.lower = lower;
  }

  copy(other: Word): void {
    this.set(other.upper, other.lower);
  }
}

/**
 * The instructions that take several steps: `xed` (execute double) and the three repeats. The
 * processor may stop between their steps.
 */
export enum Sequence {
  none,
  xed,
  rpt,
  rpd,
  rpl,
}

/**
 * Records how far an `xed` or a repeat has got. The record is valid only while the executing
 * segment and the instruction counter still point to that instruction.
 */
export class Progress {
  sequence = Sequence.none;
  segment = 0;
  ic = 0;
  /** The number of instructions that the `xed` or the repeat has carried out so far. */
  steps = 0;
  /** Copies of the instructions being run, which were made when the `xed` or the repeat began. */
  readonly even = new Word();
  readonly odd = new Word();
  /** The amount that `rpt` and `rpd` add to an index register after each repetition. */
  delta = 0;

  clear(): void {
    this.sequence = Sequence.none;
    this.steps = 0;
  }
}

export class Registers {
  /** The procedure base register (PBR), which holds the number of the executing segment. */
  segment = 0;
  /** The instruction counter (IC), which holds the offset of the current instruction. */
  ic = 0;
  /** The index registers, X0 to X7. */
  readonly x = new Int32Array(8);
  /** The eight base registers. An even base holds an offset, and the next holds its segment. */
  readonly bases = new Int32Array(8);
  readonly accumulator = new Word();
  readonly quotient = new Word();
  /** The exponent register E: eight bits of two's complement, held as 0 to 0o377. */
  e = 0;
  /** The indicator register. Code outside the processor must set it through `indicators`. */
  ir = 0;
  /** The 24-bit timer register, which counts down by one for each completed instruction. */
  timer = 0;
  readonly progress = new Progress();

  get a(): number {
    return this.accumulator.value;
  }

  set a(word: number) {
    this.accumulator.value = word;
  }

  get q(): number {
    return this.quotient.value;
  }

  set q(word: number) {
    this.quotient.value = word;
  }

  get indicators(): number {
    return this.ir;
  }

  set indicators(half: number) {
    this.ir = half & Indicator.all;
  }

  /** Whether the current instruction is an `xed` or a repeat that is partly done. */
  get midInstruction(): boolean {
    const { sequence, segment, ic } = this.progress;
    return sequence !== Sequence.none && segment === this.segment && ic === this.ic;
  }

  /** Records that the current instruction has taken `steps` steps, and has more to take. */
  suspend(sequence: Sequence, steps: number): void {
    const { progress } = this;
    progress.sequence = sequence;
    progress.steps = steps;
    progress.segment = this.segment;
    progress.ic = this.ic;
  }

  /** Ends the current instruction, and advances the instruction counter by `words`. */
  moveOn(words: number): void {
    this.ic = (this.ic + words) & Half.mask;
    this.progress.clear();
  }

  /** Sets the indicators that `mask` selects to their values in `value`. */
  indicate(mask: number, value: number): void {
    this.ir = (this.ir & ~mask) | value;
  }

  /** Returns the number of the segment that a base points into. */
  baseSegment(base: number): number {
    return this.bases[base | 1] ?? 0;
  }

  /**
   * Returns the offset that a base points to. An odd base holds only a segment number, so its
   * offset is 0.
   */
  baseOffset(base: number): number {
    return base & 1 ? 0 : (this.bases[base] ?? 0);
  }

  /** Points a base at a word. An odd base receives only the segment number. */
  point(base: number, segment: number, offset: number): void {
    this.bases[base] = offset;
    this.bases[base | 1] = segment;
  }

  clone(): Registers {
    const copy = new Registers();
    const { segment, ic, e, ir, timer, a, q } = this;
    const { even, odd, ...counts } = this.progress;
    Object.assign(copy, { segment, ic, e, ir, timer, a, q });
    copy.x.set(this.x);
    copy.bases.set(this.bases);
    Object.assign(copy.progress, counts);
    copy.progress.even.copy(even);
    copy.progress.odd.copy(odd);
    return copy;
  }
}
