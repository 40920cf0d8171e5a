// The arguments with which machine code has called a native subroutine, taken in order.

import { Refusal } from "../../base/refusal.js";
import { readAcc, wordsFrom } from "../../rings/machine-code/stored-values.js";
import type { Context, Pointer } from "../../rings/native.js";

export class CallArguments {
  private taken = 0;

  constructor(
    private readonly context: Context,
    private readonly pointers: readonly Pointer[],
  ) {}

  pointer(): Pointer {
    const pointer = this.pointers[this.taken++];
    if (pointer === undefined)
      throw new Refusal("bad_argument", `Argument ${this.taken} is missing`);
    return pointer;
  }

  words(count: number): Float64Array {
    const { segment, offset } = this.pointer();
    return this.context.memory.read(segment, offset, count);
  }

  word(): number {
    return this.words(1)[0] ?? 0;
  }

  text(): string {
    return readAcc(wordsFrom(this.context.memory, this.pointer()));
  }

  /** A place for a result. It is checked now, so that nothing is done for a result that would be lost. */
  place(): (words: readonly number[]) => void {
    const { segment, offset } = this.pointer();
    const store = (words: readonly number[]): void =>
      this.context.memory.write(segment, offset, Float64Array.from(words));
    store([]);
    return store;
  }
}
