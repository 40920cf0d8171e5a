// The operand of an instruction: its address, and a copy of the words at that address. The code
// names an operand `y`, because the opcode table calls the operand's address Y.
//
// An instruction's routine works on the copy, and never touches core. The processor checks access
// before it makes the copy, and writes the copy back only if the routine ends without a fault.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { Word } from "./registers.js";

/** The number of words in an operand. */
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

/** Returns the kind of reference with which code in segment `executing` reads `segment`. */
export const readReference = (segment: number, executing: number): Reference =>
  segment === executing ? Reference.ownRead : Reference.read;

export class Operand {
  segment = 0;
  offset = 0;
  /** The instruction's tag. `stca`, `stcq`, `stba` and `stbq` use it as a mask of characters. */
  tag = 0;
  /**
   * Holds the tally runout bit if forming this address changed that indicator, and otherwise 0.
   * `sti` and `stc1` need this, because they store the indicator's earlier value.
   */
  changedIndicators = 0;
  /** The word at the address, or the first (even) word of a pair. */
  readonly word = new Word();
  readonly odd = new Word();
  /** The sixteen halves of an eight-word operand. */
  readonly block = new Int32Array(Size.block * 2);

  /**
   * Checks the access that the instruction needs, copies the operand, and returns its core address.
   */
  fetch(unit: AppendingUnit, executing: number, { writes, size }: Use): number {
    const reference = writes ? Reference.write : readReference(this.segment, executing);
    const address = unit.translate(this.segment, this.offset & -size, reference);
    this.load(unit.core.halves, address, size);
    return address;
  }

  /**
   * Copies the operand from a core address. A pair or a block is aligned to its size, so it never
   * crosses a page boundary, and one core address is enough.
   */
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
