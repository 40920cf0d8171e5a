// Implements the assembler's pseudo-operations that make words of data: numbers, strings, pointers
// and indirect words. A pseudo-operation is a statement that is not a machine instruction.
//
// A tally word is an indirect word that holds an address, a count (the tally) and a six-bit tag.
// The processor updates a tally word as a program steps through a table or a string.

import { byteLength } from "../../base/utf8.js";
import { Field, itbPair, itsPair } from "../../emu/cpu/instruction.js";
import { CHARACTERS_PER_WORD, joinHalves, PAGE_WORDS } from "../../emu/words.js";
import type { Assembly, Operation, Operations } from "./assembly.js";
import {
  accString,
  aciWords,
  bciWords,
  countedText,
  decimal,
  delimited,
  integer,
  octalNumber,
} from "./constants.js";
import {
  ARITHMETIC,
  BOOLEAN,
  bounded,
  constant,
  type Expression,
  expression,
  fieldOf,
  numberNow,
  wholeNumber,
} from "./expressions.js";
import { upTo } from "./instructions.js";
import { baseNumber, optionalModifier, tagOf } from "./modifiers.js";
import { offsetOf } from "./operands.js";
import { Mistake, type Piece } from "./scanner.js";

const WORD_BITS = 36;
const CHARACTER_BITS = 9;
/** A string may be padded to at most one page, so that no statement takes long to assemble. */
const PADDED_LIMIT = PAGE_WORDS * CHARACTERS_PER_WORD;
/** The largest count in a tally word. The count has 12 bits, so this value is stored as 0. */
const TALLY_LIMIT = 2 ** 12;
/** The bit in a tally word's tag that selects nine-bit characters instead of six-bit ones. */
const NINE_BIT_CHARACTERS = 0o40;

/** A function that computes a number after the whole source has been read. */
type Later = () => number;

/** Returns a function that evaluates an expression and checks that it fits in `bits` bits. */
function field(assembly: Assembly, given: Expression, bits: number): Later {
  const what = `A field of ${bits} bits`;
  return () => fieldOf(offsetOf(assembly, given.evaluate()), given.start, what, bits);
}

/** Reads an expression, which is zero if it is left out. */
function optionalExpression(assembly: Assembly): Expression {
  const { scanner } = assembly;
  const absent = scanner.atStatementEnd() || scanner.peek(/,/y) !== undefined;
  return absent ? constant(scanner.position, 0) : expression(assembly);
}

/** Reads an optional expression for an 18-bit half word. */
const half = (assembly: Assembly): Later => field(assembly, optionalExpression(assembly), 18);

/**
 * Reads the address of an indirect word. Such an address counts from word 0 of a segment and cannot
 * use a base register, so it must be a number or a label in the text.
 */
function indirectAddress(assembly: Assembly): Later {
  const given = optionalExpression(assembly);
  return () => {
    const { origin, offset } = given.evaluate();
    if (origin === "number" || origin === "text")
      return fieldOf(offset, given.start, "An address", 18);
    throw new Mistake(
      given.start,
      "The address of a temp, a link or a static label is known only when the program runs",
      "Point at it with itb, or put 0 here and fill it in with eax1 and stx1.",
    );
  };
}

const afterComma = (assembly: Assembly): Expression | undefined =>
  assembly.scanner.accept(",") ? expression(assembly) : undefined;

/** Reads a string and an optional length. Returns the string padded with blanks to that length. */
function padded(assembly: Assembly): Piece {
  const string = delimited(assembly.scanner);
  if (!assembly.scanner.accept(",")) return string;
  const given = byteLength(string.text);
  const length = numberNow(assembly, "This string's length", [given, PADDED_LIMIT]);
  return { ...string, text: string.text + " ".repeat(length - given) };
}

/**
 * Returns the operation for a two-word pointer: `its` (indirect to segment) or `itb` (indirect to
 * base). `target` reads the first operand, and returns a function that builds the two words from
 * the offset and the tag.
 */
const pointer =
  (target: (assembly: Assembly) => (offset: number, tag: number) => number[]): Operation =>
  (assembly) => {
    assembly.alignPair();
    const pair = target(assembly);
    assembly.scanner.demand(",", "a comma and an offset");
    const offset = half(assembly);
    const tag = tagOf(optionalModifier(assembly));
    assembly.emit(2, () => pair(offset(), tag));
  };

/**
 * Returns an operation that makes a tally word. `last` reads the third operand, which is the tag.
 */
const tally =
  (last: (assembly: Assembly) => Later): Operation =>
  (assembly) => {
    const address = indirectAddress(assembly);
    const count = afterComma(assembly);
    const tag = last(assembly);
    assembly.emit(1, () => {
      const counter = upTo(count, "A tally", TALLY_LIMIT) % TALLY_LIMIT;
      return [joinHalves(address(), counter * (Field.tag + 1) + tag())];
    });
  };

/** Returns a reader for a tag that is written as a number from 0 to `most`. */
const numericTag =
  (what: string, most: number, added = 0) =>
  (assembly: Assembly): Later => {
    const given = afterComma(assembly);
    return () => added + upTo(given, what, most);
  };

function modifierTag(assembly: Assembly): Later {
  const tag = tagOf(optionalModifier(assembly));
  return () => tag;
}

interface VariableField {
  readonly bits: number;
  readonly value: Later;
}

/** Reads one field of a `vfd` statement: a width in bits, a slash and a value. */
function variableField(assembly: Assembly): VariableField {
  const { scanner } = assembly;
  const width = scanner.take(/[ao]?\d+\//y);
  if (width === undefined) throw scanner.expected("a field, as 18/size, o6/77 or a9/x");
  const count = wholeNumber({ ...width, text: width.text.replace(/\D/g, "") }, 10);
  const bits = bounded(count, width.start, "A field's width", [1, WORD_BITS]);
  if (!width.text.startsWith("a")) {
    const notation = width.text.startsWith("o") ? BOOLEAN : ARITHMETIC;
    return { bits, value: field(assembly, expression(assembly, notation), bits) };
  }
  if (bits % CHARACTER_BITS !== 0)
    throw new Mistake(width.start, "A field of characters is 9, 18, 27 or 36 bits wide");
  const [word = 0] = aciWords(countedText(scanner, bits / CHARACTER_BITS));
  return { bits, value: () => word / 2 ** (WORD_BITS - bits) };
}

/**
 * Assembles `vfd` (variable field definition). The fields are packed from the left and may cross
 * from one word to the next. The last word is filled with zeros.
 */
function vfd(assembly: Assembly): void {
  const fields = assembly.scanner.list(() => variableField(assembly));
  const count = Math.ceil(fields.reduce((sum, { bits }) => sum + bits, 0) / WORD_BITS);
  assembly.emit(count, () => {
    const digits = fields.map(({ bits, value }) => value().toString(2).padStart(bits, "0"));
    const all = digits.join("").padEnd(count * WORD_BITS, "0");
    return Array.from({ length: count }, (_, index) =>
      Number.parseInt(all.slice(index * WORD_BITS, (index + 1) * WORD_BITS), 2),
    );
  });
}

export const DATA_OPERATIONS: Operations = {
  oct(assembly) {
    const { scanner } = assembly;
    const item = (start = scanner.next()): readonly number[] =>
      integer(octalNumber(scanner), start).words;
    assembly.emitWords(scanner.list(item).flat());
  },
  dec(assembly) {
    assembly.scanner.list(() => {
      const { words } = decimal(assembly.scanner);
      if (words.length === 2) assembly.alignPair();
      assembly.waitingLabels = [];
      assembly.emitWords(words);
    });
  },
  aci: (assembly) => assembly.emitWords(aciWords(padded(assembly).text)),
  acc: (assembly) => assembly.emitWords(accString(padded(assembly))),
  bci: (assembly) => assembly.emitWords(bciWords(padded(assembly))),
  vfd,
  zero(assembly) {
    const upper = half(assembly);
    const lower = assembly.scanner.accept(",") ? half(assembly) : (): number => 0;
    assembly.emit(1, () => [joinHalves(upper(), lower())]);
  },
  arg(assembly) {
    const address = indirectAddress(assembly);
    const tag = modifierTag(assembly);
    assembly.emit(1, () => [joinHalves(address(), tag())]);
  },
  its: pointer((assembly) => {
    const segment = half(assembly);
    return (offset, tag) => itsPair(segment(), offset, tag);
  }),
  itb: pointer((assembly) => {
    const base = baseNumber(assembly);
    return (offset, tag) => itbPair(base, offset, tag);
  }),
  tally: tally(numericTag("A six-bit character's position", 5)),
  tallyb: tally(numericTag("A nine-bit character's position", 3, NINE_BIT_CHARACTERS)),
  tallyd: tally(numericTag("A delta", Field.tag)),
  tallyc: tally(modifierTag),
};
