// Counts how often execution has arrived at each word of core, to find code worth translating.
//
// The interpreter does the counting. A word whose count reaches a threshold is called hot, and the
// translator takes over there. Several words share each counter, so a count is only a hint.

import { Offset } from "../../memory/appending-unit.js";

export enum Slots {
  count = 0x10000,
  /** This multiplier is odd and large, so the same word in two frames rarely shares a slot. */
  frameStride = 0x9e37,
}

/** Returns the index of the counter for a core address. */
export const slotOf = (address: number): number =>
  (address + (address >> Offset.pageShift) * Slots.frameStride) & (Slots.count - 1);

export class Heat {
  readonly counts = new Uint16Array(Slots.count);

  constructor(readonly threshold: number) {}

  /** Counts an arrival at a core address, and returns whether the word is hot. */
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
