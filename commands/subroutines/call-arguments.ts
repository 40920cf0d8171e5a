// The arguments with which machine code has called a native subroutine, taken in order.

import { Refusal } from "../../emu/refusal.js";
import { readAcc } from "../../rings/machine-code/stored-values.js";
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
    const { segment, offset } = this.pointer();
    let next = offset;
    return readAcc(() => this.context.memory.read(segment, next++, 1)[0] ?? 0);
  }

  store(words: readonly number[]): void {
    const { segment, offset } = this.pointer();
    this.context.memory.write(segment, offset, Float64Array.from(words));
  }
}
