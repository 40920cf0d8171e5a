// An instruction's operand: its address, and a copy of the words there.
//
// A routine works on the copy and never touches core. The processor checks access before it makes
// the copy, and writes it back only if the routine ends without a fault.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { Word } from "./registers.js";

export enum Size {
  word = 1,
  pair = 2,
  block = 8,
}

/** How an instruction uses the words at its address. */
export interface Use {
  readonly size: Size;
  readonly writes: boolean;
}

/** The reference that reads a word of `segment`, for a procedure in `executing`. */
export const readReference = (segment: number, executing: number): Reference =>
  segment === executing ? Reference.ownRead : Reference.read;

export class Operand {
  segment = 0;
  offset = 0;
  /** The tag of the instruction, which is a mask for `stca` and its kin. */
  tag = 0;
  /** Tally runout, if forming this address changed it. `sti` and `stc1` store it as it was. */
  changedIndicators = 0;
  /** The word at the address, or the even one of a pair. */
  readonly word = new Word();
  readonly odd = new Word();
  /** The halves of a block's eight words. */
  readonly block = new Int32Array(Size.block * 2);

  /** Makes the copy, with all the access that the instruction needs, and gives its core address. */
  fetch(unit: AppendingUnit, executing: number, { writes, size }: Use): number {
    const reference = writes ? Reference.write : readReference(this.segment, executing);
    const address = unit.translate(this.segment, this.offset & -size, reference);
    this.load(unit.core.halves, address, size);
    return address;
  }

  /** Pairs and blocks are aligned, so one core address serves for all their words. */
  load(halves: Int32Array, address: number, size: Size): void {
    const at = address * 2;
    this.word.set(halves[at] ?? 0, halves[at + 1] ?? 0);
    if (size !== Size.word) this.loadMore(halves, at, size);
  }

  store(halves: Int32Array, address: number, size: Size): void {
    const at = address * 2;
    halves[at] = this.word.upper;
    halves[at + 1] = this.word.lower;
    if (size !== Size.word) this.storeMore(halves, at, size);
  }

  private loadMore(halves: Int32Array, at: number, size: Size): void {
    if (size === Size.pair) this.odd.set(halves[at + 2] ?? 0, halves[at + 3] ?? 0);
    else for (let half = 0; half < size * 2; half++) this.block[half] = halves[at + half] ?? 0;
  }

  private storeMore(halves: Int32Array, at: number, size: Size): void {
    if (size === Size.pair) {
      halves[at + 2] = this.odd.upper;
      halves[at + 3] = this.odd.lower;
    } else for (let half = 0; half < size * 2; half++) halves[at + half] = this.block[half] ?? 0;
  }
}
