// Reads the arguments that machine code has passed to a native subroutine, which is a subroutine
// written in TypeScript.
//
// Each argument is a pointer. Every method uses up the next argument, so call the methods in the
// order of the arguments.

import { Refusal } from "../../base/refusal.js";
import { readAcc, wordsFrom } from "../../rings/machine-code/stored-values.js";
import type { Context, Pointer } from "../../rings/native.js";

export class CallArguments {
  private taken = 0;

  constructor(
    private readonly context: Context,
    private readonly pointers: readonly Pointer[],
  ) {}

  /** Returns the next argument's pointer, or refuses if the caller passed too few arguments. */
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

  /** Reads the next argument as an ACC string, whose first character holds its length. */
  text(): string {
    return readAcc(wordsFrom(this.context.memory, this.pointer()));
  }

  /**
   * Takes the next argument as the place for a result, and returns a function that stores there.
   * Write access is checked at once, so that no work is done for a result that would be lost.
   */
  place(): (words: readonly number[]) => void {
    const { segment, offset } = this.pointer();
    const store = (words: readonly number[]): void =>
      this.context.memory.write(segment, offset, Float64Array.from(words));
    store([]);
    return store;
  }
}
