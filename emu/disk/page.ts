// A page of 36-bit words in the host's memory, and its conversion to and from a disk record.
//
// In memory each word is two 18-bit halves, upper half first. On the disk the page is one stream of
// bits, leftmost bit first, so that two words fill nine bytes.

import { joinHalves, lowerHalf, PAGE_WORDS, upperHalf, type Words } from "../words.js";

export class Page implements Words {
  constructor(readonly halves: Int32Array = new Int32Array(PAGE_WORDS * 2)) {}

  get(offset: number): number {
    return joinHalves(this.halves[offset * 2] ?? 0, this.halves[offset * 2 + 1] ?? 0);
  }

  set(offset: number, word: number): void {
    this.halves[offset * 2] = upperHalf(word);
    this.halves[offset * 2 + 1] = lowerHalf(word);
  }

  isZero(): boolean {
    return this.halves.every((half) => half === 0);
  }

  /** Writes the page into `bytes`, in the format of a disk record. */
  pack(bytes: Uint8Array): void {
    const { halves } = this;
    for (let from = 0, to = 0; from < halves.length; from += 4, to += 9) {
      const first = halves[from] ?? 0;
      const second = halves[from + 1] ?? 0;
      const third = halves[from + 2] ?? 0;
      const fourth = halves[from + 3] ?? 0;
      bytes[to] = first >> 10;
      bytes[to + 1] = first >> 2;
      bytes[to + 2] = (first << 6) | (second >> 12);
      bytes[to + 3] = second >> 4;
      bytes[to + 4] = (second << 4) | (third >> 14);
      bytes[to + 5] = third >> 6;
      bytes[to + 6] = (third << 2) | (fourth >> 16);
      bytes[to + 7] = fourth >> 8;
      bytes[to + 8] = fourth;
    }
  }

  /** Fills the page from the bytes of a disk record. */
  unpack(bytes: Uint8Array): void {
    const { halves } = this;
    const three = (at: number): number =>
      ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    for (let from = 0, to = 0; to < halves.length; from += 9, to += 4) {
      halves[to] = three(from) >> 6;
      halves[to + 1] = (three(from + 2) >> 4) & 0o777777;
      halves[to + 2] = (three(from + 4) >> 2) & 0o777777;
      halves[to + 3] = three(from + 6) & 0o777777;
    }
  }
}
