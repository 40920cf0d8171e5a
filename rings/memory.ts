// Memory as native code sees it. Native code names a word by segment number and offset, and every
// reference goes through the descriptor segment that is loaded. This file checks only that an
// address is well formed. The appending unit, which is the 645's address translation hardware,
// checks access.

import { Refusal } from "../base/refusal.js";
import type { AppendingUnit } from "../emu/memory/appending-unit.js";
import { HALF_LIMIT, SEGMENT_WORDS, WORD_LIMIT } from "../emu/words.js";

export interface Memory {
  read(segment: number, offset: number, count: number): Float64Array;
  write(segment: number, offset: number, block: Float64Array): void;
}

/** Returns whether `value` is a whole number from 0 to `limit - 1`. */
export const isBelow = (limit: number, value: unknown): value is number =>
  typeof value === "number" && Number.isInteger(value) && value >= 0 && value < limit;

export function memoryThrough(unit: AppendingUnit): Memory {
  const checkAddress = (segment: number, offset: number, count: number): void => {
    const within = isBelow(HALF_LIMIT, offset) && isBelow(SEGMENT_WORDS - offset + 1, count);
    if (!isBelow(HALF_LIMIT, segment) || !within) {
      throw new Refusal("out_of_bounds", "A segment has at most 256K words, from offset 0");
    }
  };
  return {
    read(segment, offset, count) {
      checkAddress(segment, offset, count);
      return unit.readBlock(segment, offset, count);
    },
    write(segment, offset, block) {
      checkAddress(segment, offset, block.length);
      if (!block.every((word) => isBelow(WORD_LIMIT, word))) throw new RangeError("not a word");
      unit.writeBlock(segment, offset, block);
    },
  };
}
