// Reads the operand of an instruction. An operand is an address, a word of another segment, or a
// literal (a constant such as `=5`, which the assembler stores for the program).
//
// Reading an operand does not produce its address. `resolve` does that later, when every name is
// known.

import { BASE_OFFSET_LIMIT, Tag } from "../../emu/cpu/instruction.js";
import { HALF_LIMIT, lowerHalf, upperHalf, WORD_LIMIT } from "../../emu/words.js";
import { Base } from "../../rings/machine-code/calling-sequence.js";
import type { Link } from "../../rings/machine-code/object-segment.js";
import type { Address } from "../../rings/machine-code/sequences.js";
import type { Assembly } from "./assembly.js";
import {
  accString,
  aciWords,
  type Constant,
  countedText,
  decimal,
  delimited,
  integer,
  octalNumber,
} from "./constants.js";
import { bounded, type Expression, expression, fieldOf } from "./expressions.js";
import { external, linkTo } from "./externals.js";
import { baseNumber, isDirect, type Modifier, tagOf } from "./modifiers.js";
import { Mistake } from "./scanner.js";
import type { Origin, Value } from "./symbols.js";

export interface Operand {
  readonly form: "address" | "external" | "literal";
  readonly start: number;
  /** The number of the base register, if the source names one. */
  readonly base?: number | undefined;
  /** Returns the address with this modifier. Call this only after the whole source is read. */
  resolve(modifier: Modifier | undefined): Address;
}

const BASE_PREFIX = /[\w.]+[ \t]*\|/y;
/** Matches the prefix of a character literal: `=a4abcd`, `=4aabcd` and `=aabcd` are all equal. */
const ASCII_PREFIX = /[1-9]\d?a|a[1-8]?/y;
/** Matches the `s` of `=s/text/`. No letter or digit may follow, so `=size` is not a string. */
const STRING_PREFIX = /s(?!\w)/y;
/**
 * The base register that each kind of name uses when the source names none: lp for static data and
 * dynamic links, and sp for the stack frame.
 */
const IMPLIED_BASES: Partial<Record<Origin, number>> = {
  static: Base.lp,
  link: Base.lp,
  frame: Base.sp,
};

/**
 * Reads an operand. `double` is true if the instruction reads two words, in which case a literal
 * number is stored as two words.
 */
export function operand(assembly: Assembly, double = false): Operand {
  const { scanner } = assembly;
  const start = scanner.next();
  if (scanner.accept("=")) {
    const value = literal(assembly, double);
    const { location } = assembly.builder;
    const resolve = (modifier: Modifier | undefined): Address => {
      const tag = tagOf(modifier);
      if (isDirect(modifier)) return { address: halfOf(value(), start), tag };
      const { words } = value();
      const offset = assembly.builder.literal(double && words.length === 1 ? [...words, 0] : words);
      return { address: tag === Tag.ic ? offset - location : offset, tag };
    };
    return { form: "literal", start, resolve };
  }
  const other = external(assembly);
  if (other !== undefined) {
    const resolve = (modifier: Modifier | undefined): Address =>
      throughLink(assembly, linkTo(other, modifier));
    return { form: "external", start, resolve };
  }
  const base = scanner.peek(BASE_PREFIX) === undefined ? undefined : baseNumber(assembly);
  if (base !== undefined) scanner.demand("|");
  const place = expression(assembly);
  const resolve = (modifier: Modifier | undefined): Address =>
    addressOf(assembly, base, place, modifier);
  return { form: "address", start, base, resolve };
}

/** Returns the address `lp|link,*`, which reaches another segment through a dynamic link. */
export const throughLink = ({ builder }: Assembly, link: Link): Address => ({
  base: Base.lp,
  address: builder.linkOffset(builder.linkNumber(link)),
  tag: Tag.indirect,
});

/**
 * Returns a value's final offset. Dynamic links are stored after the static data, so their offsets
 * are known only when the whole source has been read.
 */
export const offsetOf = ({ builder }: Assembly, { origin, offset }: Value): number =>
  origin === "link" ? builder.linkOffset(0) + offset : offset;

/** Evaluates an address, chooses its base register, and checks that it fits in an instruction. */
function addressOf(
  assembly: Assembly,
  named: number | undefined,
  place: Expression,
  modifier: Modifier | undefined,
): Address {
  const value = place.evaluate();
  const offset = offsetOf(assembly, value);
  const tag = tagOf(modifier);
  const base = named ?? (isDirect(modifier) ? undefined : IMPLIED_BASES[value.origin]);
  if (base !== undefined) {
    if (isDirect(modifier)) {
      const message = "With du or dl the address is itself the operand, so the base is not used";
      assembly.diagnostics.warn(place.start, message);
    }
    const range = [-BASE_OFFSET_LIMIT, BASE_OFFSET_LIMIT - 1] as const;
    return { base, tag, address: bounded(offset, place.start, "An offset from a base", range) };
  }
  if (tag === Tag.ic && value.origin === "text") {
    const advice = "Subtract the location, as in loop-*,ic.";
    assembly.diagnostics.warn(
      place.start,
      "With ic, an address counts from the instruction",
      advice,
    );
  }
  return { tag, address: fieldOf(offset, place.start, "An address", 18) };
}

/** Reads the literal after an `=`, and returns a function that computes its value later. */
function literal(assembly: Assembly, double: boolean): () => Constant {
  const { scanner } = assembly;
  const start = scanner.position;
  if (scanner.acceptAdjacent("(")) {
    const inner = expression(assembly);
    scanner.demand(")");
    return () => integer(offsetOf(assembly, inner.evaluate()), start, double);
  }
  const value = writtenLiteral(assembly, double);
  return () => value;
}

/** Reads a literal whose value is known at once: a number or a string. */
function writtenLiteral({ scanner }: Assembly, double: boolean): Constant {
  const start = scanner.position;
  if (scanner.acceptAdjacent("o")) return integer(octalNumber(scanner), start, double);
  if (scanner.takeAdjacent(STRING_PREFIX))
    return { kind: "text", words: accString(delimited(scanner)) };
  const ascii = scanner.takeAdjacent(ASCII_PREFIX);
  if (ascii !== undefined) {
    const count = Number(ascii.text.replace("a", "") || 4);
    return { kind: "text", words: aciWords(countedText(scanner, count)) };
  }
  if (scanner.peek(/[+\-\d.]/y) !== undefined) return decimal(scanner, double);
  throw scanner.expected("a literal", "Write =5, =1.5, =o77, =a4abcd, =s/text/ or =(size+1).");
}

/**
 * Returns the 18 bits of a literal that go in an instruction with the modifier `du` or `dl`. These
 * are the lower half of an integer, or the upper half of any other constant.
 */
function halfOf({ kind, words: [word = 0, ...others] }: Constant, start: number): number {
  const small = word < HALF_LIMIT || word >= WORD_LIMIT - HALF_LIMIT / 2;
  if (others.length === 0 && (kind === "integer" ? small : lowerHalf(word) === 0))
    return kind === "integer" ? lowerHalf(word) : upperHalf(word);
  throw new Mistake(start, "This literal does not fit in half a word", "Leave out the modifier.");
}
