// The modifier that follows an address, and the base that may precede it.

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
  const mend = didYouMean(piece.text, MODIFIERS.keys());
  throw new Mistake(piece.start, `${diagnostics.quote(piece)} is not a modifier`, mend);
}

export const optionalModifier = (assembly: Assembly): Modifier | undefined =>
  assembly.scanner.accept(",") ? modifier(assembly) : undefined;

export const tagOf = (given: Modifier | undefined): number => given?.tag ?? Tag.none;

/** Whether the address is itself the operand. */
export const isDirect = (given: Modifier | undefined): boolean =>
  given?.tag === Tag.du || given?.tag === Tag.dl;

/** Reads a base register's name, or its number. */
export function baseNumber(assembly: Assembly): number {
  const { scanner, symbols, diagnostics } = assembly;
  const word = scanner.peek(NAME);
  if (word === undefined || (symbols.bindings.has(word) && !BASE_NAMES.includes(word)))
    return numberNow(assembly, "A base number", [0, LAST_REGISTER]);
  const name = scanner.name();
  if (BASE_NAMES.includes(word)) return BASE_NAMES.indexOf(word);
  const mend = `The bases are ${BASE_NAMES.join(", ")}.`;
  throw new Mistake(name.start, `${diagnostics.quote(name)} is not a base`, mend);
}
