// How often control has arrived at each word of core. The interpreter counts, and the translator
// takes over where the count is high. Words share slots, so a count is only a hint.

import { Offset } from "../../memory/appending-unit.js";

export enum Slots {
  count = 0x10000,
  /** Odd and large, so that the same word of two frames seldom has the same slot. */
  frameStride = 0x9e37,
}

export const slotOf = (address: number): number =>
  (address + (address >> Offset.pageShift) * Slots.frameStride) & (Slots.count - 1);

export class Heat {
  readonly counts = new Uint16Array(Slots.count);

  constructor(readonly threshold: number) {}

  /** Counts an arrival at a core address, and tells whether the word is hot. */
  arrive(address: number): boolean {
    const slot = slotOf(address);
    const count = this.counts[slot] ?? 0;
    if (count >= this.threshold) return true;
    this.counts[slot] = count + 1;
    return false;
  }

  wasReached(address: number): boolean {
    return this.counts[slotOf(address)] !== 0;
  }
}
