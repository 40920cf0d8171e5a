// A small assembler for the compiler's use: instructions by name, labels, constants and cells.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { doubleFromNumber } from "../../emu/cpu/floating-format.js";
import { Tag } from "../../emu/cpu/instruction.js";
import { Base } from "../../rings/machine-code/calling-sequence.js";
import { STATIC_LIMIT } from "../../rings/machine-code/object-segment.js";
import { type Address, instruction } from "../../rings/machine-code/sequences.js";
import { accWords } from "../../rings/machine-code/stored-values.js";
import { ObjectBuilder } from "../compiling/object-builder.js";

/** A place in the text. It may be used before it is placed, since words are made last. */
export class Label implements Address {
  address = 0;
}

export const du = (address: number): Address => ({ address, tag: Tag.du });
export const dl = (address: number): Address => ({ address, tag: Tag.dl });
export const plus = (register: number, address = 0): Address => ({
  address,
  tag: Tag.x0 + register,
});
export const through = (pointer: Address): Address => ({ ...pointer, tag: Tag.indirect });

/** Gives the value for a key, and makes it the first time. */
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
  readonly number = lazily((value: number) => this.literal(pairFor(value)));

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

  /** Compiles something that has a label at its end, by which to leave it. */
  block(body: (end: Label) => void): void {
    const end = new Label();
    body(end);
    this.place(end);
  }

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

  /** A new pair of words in the static data. It begins as the number zero. */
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
