// Reads the modifier that may follow an address, and the base register that may precede one. In
// `lda bp|2,x1` the base register is `bp` and the modifier is `x1`.
//
// A modifier tells the processor how to form the final address, for example by indexing or by
// indirection. Its six-bit code in the instruction is called the tag.

import { BASE_NAMES, MODIFIERS, Tag } from "../../emu/cpu/instruction.js";
import type { Assembly } from "./assembly.js";
import { numberNow } from "./expressions.js";
import { Mistake, NAME, type Piece } from "./scanner.js";
import { didYouMean } from "./symbols.js";

export interface Modifier extends Piece {
  readonly tag: number;
}

const SPELLING = /\*?[\w.]+\*?|\*/y;
const LAST_REGISTER = 7;

/** Reads a modifier. A name that stands for a number from 0 to 7 may serve as an index register. */
export function modifier({ scanner, symbols, diagnostics }: Assembly): Modifier {
  const piece = scanner.take(SPELLING);
  if (piece === undefined) throw scanner.expected("a modifier");
  const name = piece.text.replaceAll("*", "");
  const value = symbols.bindings.get(name)?.value;
  const numbered =
    value?.origin === "number" ? piece.text.replace(name, String(value.offset)) : piece.text;
  const tag = MODIFIERS.get(piece.text) ?? MODIFIERS.get(numbered);
  if (tag !== undefined) return { ...piece, tag };
  const advice = didYouMean(piece.text, MODIFIERS.keys());
  throw new Mistake(piece.start, `${diagnostics.quote(piece)} is not a modifier`, advice);
}

export const optionalModifier = (assembly: Assembly): Modifier | undefined =>
  assembly.scanner.accept(",") ? modifier(assembly) : undefined;

export const tagOf = (given: Modifier | undefined): number => given?.tag ?? Tag.none;

/**
 * Returns true for `du` and `dl` (direct upper and lower), which use the address as the operand.
 */
export const isDirect = (given: Modifier | undefined): boolean =>
  given?.tag === Tag.du || given?.tag === Tag.dl;

/** Reads a base register, written as a name or a number, and returns its number. */
export function baseNumber(assembly: Assembly): number {
  const { scanner, symbols, diagnostics } = assembly;
  const word = scanner.peek(NAME);
  if (word === undefined || (symbols.bindings.has(word) && !BASE_NAMES.includes(word)))
    return numberNow(assembly, "A base number", [0, LAST_REGISTER]);
  const name = scanner.name();
  if (BASE_NAMES.includes(word)) return BASE_NAMES.indexOf(word);
  const advice = `The bases are ${BASE_NAMES.join(", ")}.`;
  throw new Mistake(name.start, `${diagnostics.quote(name)} is not a base`, advice);
}
