// The registers: the whole state of one computation, which any processor can take up.
//
// A and Q are kept as 18-bit halves, like the words of core, so that all arithmetic is done in
// small integers. Every field holds an unsigned value of its register's width.

import { joinHalves, lowerHalf, upperHalf } from "../words.js";

/** The indicators, placed as in the lower half of a stored word. */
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

/** An 18-bit half of a word. */
export enum Half {
  bits = 18,
  sign = 0o400000,
  mask = 0o777777,
}

export enum Timer {
  mask = 0o77777777,
}

/** A word as two halves: a register, an operand or an instruction. */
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

/** The instructions that take several steps, between which the processor may stop. */
export enum Sequence {
  none,
  xed,
  rpt,
  rpd,
  rpl,
}

/** How far an `xed` or a repeat has got. It holds only while PBR and IC stay where it began. */
export class Progress {
  sequence = Sequence.none;
  segment = 0;
  ic = 0;
  /** The instructions that it has carried out. */
  steps = 0;
  /** The instructions that it is carrying out, as they were when it began. */
  readonly even = new Word();
  readonly odd = new Word();
  /** What `rpt` and `rpd` add to an index each time round. */
  delta = 0;

  clear(): void {
    this.sequence = Sequence.none;
    this.steps = 0;
  }
}

export class Registers {
  /** The procedure base register (PBR): the number of the executing segment. */
  segment = 0;
  ic = 0;
  readonly x = new Int32Array(8);
  /** Each even base is an offset within the segment whose number is in the next. */
  readonly bases = new Int32Array(8);
  readonly accumulator = new Word();
  readonly quotient = new Word();
  /** The exponent: eight bits of two's complement, from 0 to 0o377. */
  e = 0;
  /** The indicator register. From outside the processor, set it through `indicators`. */
  ir = 0;
  /** 24 bits, which count down by one for each instruction completed. */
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

  /** Whether the instruction at IC is an `xed` or a repeat that is part done. */
  get midInstruction(): boolean {
    const { sequence, segment, ic } = this.progress;
    return sequence !== Sequence.none && segment === this.segment && ic === this.ic;
  }

  /** Notes that the instruction at IC has more steps to take. */
  suspend(sequence: Sequence, steps: number): void {
    const { progress } = this;
    progress.sequence = sequence;
    progress.steps = steps;
    progress.segment = this.segment;
    progress.ic = this.ic;
  }

  /** Ends the instruction at IC, which with what it repeated is `words` long. */
  moveOn(words: number): void {
    this.ic = (this.ic + words) & Half.mask;
    this.progress.clear();
  }

  /** Changes the indicators in `mask` to those of `value`. */
  indicate(mask: number, value: number): void {
    this.ir = (this.ir & ~mask) | value;
  }

  /** The segment that a base points into. */
  baseSegment(base: number): number {
    return this.bases[base | 1] ?? 0;
  }

  /** The offset that a base points at. An odd base, being only a segment number, gives 0. */
  baseOffset(base: number): number {
    return base & 1 ? 0 : (this.bases[base] ?? 0);
  }

  /** Points a base at a word. An odd base takes only the segment number. */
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
