// What an instruction refers to: an address, a word of another segment, or a literal.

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
  /** The base, if the source names one. */
  readonly base?: number | undefined;
  /** Gives the address, once the whole source is read. */
  resolve(modifier: Modifier | undefined): Address;
}

const BASE_PREFIX = /[\w.]+[ \t]*\|/y;
/** As `=a4abcd`, `=4aabcd`, or `=aabcd` for four characters. */
const ASCII_PREFIX = /[1-9]\d?a|a[1-8]?/y;
/** No letter or digit delimits a literal, so that `=size` is not taken for one. */
const STRING_PREFIX = /s(?!\w)/y;
const IMPLIED_BASES: Partial<Record<Origin, number>> = {
  static: Base.lp,
  link: Base.lp,
  frame: Base.sp,
};

/** `double` says that the instruction reads a pair, so that a literal number must fill one. */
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

export const throughLink = ({ builder }: Assembly, link: Link): Address => ({
  base: Base.lp,
  address: builder.linkOffset(builder.linkNumber(link)),
  tag: Tag.indirect,
});

/** The links lie past the static data, so their offsets from lp are known only at the end. */
export const offsetOf = ({ builder }: Assembly, { origin, offset }: Value): number =>
  origin === "link" ? builder.linkOffset(0) + offset : offset;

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
    const mend = "Subtract the location, as in loop-*,ic.";
    assembly.diagnostics.warn(place.start, "With ic, an address counts from the instruction", mend);
  }
  return { tag, address: fieldOf(offset, place.start, "An address", 18) };
}

/** Reads what follows `=`. */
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

/** With du or dl, an integer gives its lower half and any other constant its upper. */
function halfOf({ kind, words: [word = 0, ...others] }: Constant, start: number): number {
  const small = word < HALF_LIMIT || word >= WORD_LIMIT - HALF_LIMIT / 2;
  if (others.length === 0 && (kind === "integer" ? small : lowerHalf(word) === 0))
    return kind === "integer" ? lowerHalf(word) : upperHalf(word);
  throw new Mistake(start, "This literal does not fit in half a word", "Leave out the modifier.");
}
