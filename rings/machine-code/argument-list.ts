// Reads and builds the argument lists of machine code. A list, and the values that it points to,
// are read with the caller's own access.
//
// A list is read only once. Each pointer in it must be a plain pair of words, either ITS ("indirect
// to segment": a segment number and an offset) or ITB ("indirect to base": a base register and an
// offset). A pointer that led through further indirect words or a tally could be changed between
// its check and its use.

import { Refusal } from "../../base/refusal.js";
import { Based, Field, itsPair, Tag } from "../../emu/cpu/instruction.js";
import type { Registers } from "../../emu/cpu/registers.js";
import { HALF_MASK, joinHalves, upperHalf } from "../../emu/words.js";
import type { Shape } from "../argument-kinds.js";
import type { Memory } from "../memory.js";
import type { Pointer } from "../native.js";
import { ARGUMENT_LIST_HEADER, Base } from "./calling-sequence.js";
import { ARGUMENT_LIMIT } from "./object-segment.js";
import { readValue, wordsFrom } from "./stored-values.js";

/** Returns the address that a pair of base registers holds. */
export const pointerIn = (registers: Registers, base: number): Pointer => ({
  segment: registers.baseSegment(base),
  offset: registers.baseOffset(base),
});

/** Returns the pointers in the argument list that the base register ap points to. */
export function readArgumentList(memory: Memory, registers: Registers): Pointer[] {
  const { segment, offset } = pointerIn(registers, Base.ap);
  const count = upperHalf(memory.read(segment, offset, 1)[0] ?? 0) >> 1;
  if (count > ARGUMENT_LIMIT)
    throw new Refusal("bad_argument", `A call has at most ${ARGUMENT_LIMIT} arguments`);
  const pairs = count === 0 ? [] : memory.read(segment, offset + ARGUMENT_LIST_HEADER, 2 * count);
  return Array.from({ length: count }, (_, index) => {
    const even = pairs[2 * index] ?? 0;
    const odd = pairs[2 * index + 1] ?? 0;
    const tag = (odd & Field.tag) === 0 ? even & Field.tag : undefined;
    if (tag === Tag.its) return { segment: upperHalf(even), offset: upperHalf(odd) };
    if (tag !== Tag.itb)
      throw new Refusal("bad_argument", `Argument ${index + 1} is not a plain ITS or ITB pointer`);
    const base = pointerIn(registers, upperHalf(even) >> Based.shift);
    return { segment: base.segment, offset: (base.offset + upperHalf(odd)) & HALF_MASK };
  });
}

/** Returns the words of an argument list that holds these pointers. */
export const argumentList = (pointers: readonly Pointer[]): number[] => [
  joinHalves(2 * pointers.length, 0),
  0,
  ...pointers.flatMap(({ segment, offset }) => itsPair(segment, offset)),
];

export const readArgument = (memory: Memory, shape: Shape, pointer: Pointer): unknown =>
  readValue(shape, wordsFrom(memory, pointer));
