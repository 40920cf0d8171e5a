// Provides the small assembler with which the Basic compiler writes machine code. The compiler adds
// instructions by name, and asks for labels, constants and cells.
//
// A cell is a pair of words in the program's static data, which holds one number or one pointer.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { doubleFromNumber } from "../../emu/cpu/floating-format.js";
import { Tag } from "../../emu/cpu/instruction.js";
import { Base } from "../../rings/machine-code/calling-sequence.js";
import { STATIC_LIMIT } from "../../rings/machine-code/object-segment.js";
import { type Address, instruction } from "../../rings/machine-code/sequences.js";
import { accWords } from "../../rings/machine-code/stored-values.js";
import { ObjectBuilder } from "../compiling/object-builder.js";

/**
 * The address of an instruction. An instruction may refer to a label before the label is placed,
 * because instruction words are made only after all the code has been laid out.
 */
export class Label implements Address {
  address = 0;
}

/** Returns a "direct upper" operand: the number itself, in the upper half of a word. */
export const du = (address: number): Address => ({ address, tag: Tag.du });
/** Returns a "direct lower" operand: the number itself, in the lower half of a word. */
export const dl = (address: number): Address => ({ address, tag: Tag.dl });
/** Returns an indexed address: `address` plus the contents of an index register. */
export const plus = (register: number, address = 0): Address => ({
  address,
  tag: Tag.x0 + register,
});
/** Returns an indirect address, which refers to the word that `pointer` points to. */
export const through = (pointer: Address): Address => ({ ...pointer, tag: Tag.indirect });

/** Returns a function that calls `make` once for each key, and remembers the result. */
export function lazily<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}

function pairFor(value: number): readonly number[] {
  const pair = doubleFromNumber(value);
  if (pair === undefined) throw new RangeError(`the machine has no number ${value}`);
  return pair;
}

export class Code {
  readonly builder = new ObjectBuilder();
  /** Returns the address of a constant that holds this number in double precision. */
  readonly number = lazily((value: number) => this.literal(pairFor(value)));

  /** Adds one instruction to the program. */
  op(mnemonic: string, address?: Address): void {
    this.builder.emit(1, () => [instruction(mnemonic, address)]);
  }

  words(words: readonly number[]): void {
    this.builder.emit(words.length, () => words);
  }

  /** Puts a label on the next instruction. */
  place(label = new Label()): Label {
    label.address = this.builder.location;
    return label;
  }

  /**
   * Runs `body` to add some code, and then places the label `end` after that code. The code can
   * jump to `end` to skip its remaining instructions.
   */
  block(body: (end: Label) => void): void {
    const end = new Label();
    body(end);
    this.place(end);
  }

  /** Returns the address of a constant. The offset is found later, when the words are made. */
  literal(words: readonly number[]): Address {
    const { builder } = this;
    return {
      get address(): number {
        return builder.literal(words);
      },
    };
  }

  string(text: string): Address {
    return this.literal(accWords(text));
  }

  /** Allocates a cell in the static data, and returns its address. The cell starts as zero. */
  cell(): Address {
    const { builder } = this;
    if (builder.sizes.static === STATIC_LIMIT) {
      const reason = `It has room for ${grouped(STATIC_LIMIT / 2)} simple numbers, loop limits and temporaries`;
      throw new Refusal("limit_reached", reason);
    }
    builder.section = "static";
    const address = builder.location;
    this.words(pairFor(0));
    builder.section = "text";
    return { base: Base.lp, address };
  }
}
