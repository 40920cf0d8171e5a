// Parses and evaluates the assembler's expressions. An expression is parsed when it is read, but is
// usually evaluated later, when the names that are defined below it are known.
//
// A boolean expression has the same syntax as an arithmetic one, but its numbers are octal and its
// operators work on bits.

import { grouped } from "../../base/phrases.js";
import { WORD_LIMIT } from "../../emu/words.js";
import type { Assembly } from "./assembly.js";
import { Mistake, NAME, type Piece } from "./scanner.js";
import type { Origin, Value } from "./symbols.js";

export interface Expression {
  readonly start: number;
  /**
   * Returns the value. Pass `adviceIfUndefined` if the value is needed before the rest of the
   * source has been read. The advice is printed if a name is not defined yet.
   */
  evaluate(adviceIfUndefined?: string): Value;
}

/** A kind of expression: the radix of its numbers, and the meaning of its operators. */
export interface Notation {
  readonly radix: 8 | 10;
  readonly unary: RegExp;
  operate(operator: Piece, left: number, right: number): number;
}

export const ARITHMETIC: Notation = {
  radix: 10,
  unary: /[+-]/y,
  operate({ text, start }, left, right) {
    if (text === "+") return left + right;
    if (text === "-") return left - right;
    if (text === "*") return left * right;
    if (right === 0) throw new Mistake(start, "This divides by zero");
    return Math.trunc(left / right);
  },
};

/** In this notation `+` is OR, `-` is exclusive OR, `*` is AND, `/` is AND NOT, and `^` is NOT. */
export const BOOLEAN: Notation = {
  radix: 8,
  unary: /\^/y,
  operate({ text }, first, second) {
    const [left, right] = [BigInt(first), BigInt(second)];
    const bits = { "+": left | right, "-": left ^ right, "*": left & right, "/": left & ~right };
    return Number(BigInt.asUintN(36, text === "^" ? ~right : Reflect.get(bits, text)));
  },
};

const SUM_OPERATOR = /[+-]/y;
const PRODUCT_OPERATOR = /[*/]/y;
const NUMBER = /\d[\w.]*/y;

export const constant = (start: number, offset: number, origin: Origin = "number"): Expression => ({
  start,
  evaluate: () => ({ origin, offset }),
});

/** Reads an expression, in which `*` and `/` bind more tightly than `+` and `-`. */
export function expression(assembly: Assembly, notation = ARITHMETIC): Expression {
  const product = (): Expression =>
    chain(assembly, notation, PRODUCT_OPERATOR, () => factor(assembly, notation));
  return chain(assembly, notation, SUM_OPERATOR, product);
}

/** Reads one or more operands separated by `operators`, and groups them from the left. */
function chain(
  { scanner }: Assembly,
  notation: Notation,
  operators: RegExp,
  operand: () => Expression,
): Expression {
  let left = operand();
  for (let operator = scanner.take(operators); operator; operator = scanner.take(operators))
    left = applied(notation, operator, left, operand());
  return left;
}

/** Reads a name, a number, `*` (the current location), a signed factor or `(expression)`. */
function factor(assembly: Assembly, notation: Notation): Expression {
  const { scanner, symbols, builder } = assembly;
  const start = scanner.next();
  const name = scanner.take(NAME);
  if (name !== undefined) {
    // Look the name up now, because a later `set` may give it a different value.
    const known = symbols.bindings.get(name.text);
    return {
      start,
      evaluate: (adviceIfUndefined) => known?.value ?? symbols.lookUp(name, adviceIfUndefined),
    };
  }
  const digits = scanner.take(NUMBER);
  if (digits !== undefined) return constant(start, wholeNumber(digits, notation.radix));
  if (scanner.accept("*")) return constant(start, builder.location, builder.section);
  const sign = scanner.take(notation.unary);
  if (sign !== undefined)
    return applied(notation, sign, constant(start, 0), factor(assembly, notation));
  scanner.demand("(", "a number or a name");
  const inner = expression(assembly, notation);
  scanner.demand(")");
  return inner;
}

export function wholeNumber({ text, start }: Piece, radix: 8 | 10): number {
  if (radix === 8 && !/^[0-7]+$/.test(text))
    throw new Mistake(start, "An octal number has only the digits 0 to 7");
  if (!/^\d+$/.test(text)) {
    const advice = "For octal or floating point use a literal, as =o77 or =1.5.";
    throw new Mistake(start, "A number in an expression has only decimal digits", advice);
  }
  return withinWord(Number.parseInt(text, radix), start);
}

export function withinWord(value: number, start: number): number {
  if (Math.abs(value) >= WORD_LIMIT) throw new Mistake(start, "This does not fit in 36 bits");
  return value;
}

/** Returns the expression that applies an operator to two other expressions. */
const applied = (
  notation: Notation,
  operator: Piece,
  first: Expression,
  second: Expression,
): Expression => ({
  start: first.start,
  evaluate(adviceIfUndefined) {
    const [left, right] = [first.evaluate(adviceIfUndefined), second.evaluate(adviceIfUndefined)];
    const offset = notation.operate(operator, left.offset, right.offset);
    const origin = originOf(operator, left.origin, right.origin);
    return { origin, offset: withinWord(offset, operator.start) };
  },
});

/**
 * Returns what the result of an operator counts from, or throws if the result has no meaning. A
 * label in the text may be used as a plain number, because the text begins at word 0. Other
 * addresses may not.
 */
function originOf({ text, start }: Piece, left: Origin, right: Origin): Origin {
  if (text === "+" && left === "number") return right;
  if ((text === "+" || text === "-") && right === "number") return left;
  if (text === "-" && left === right) return "number";
  if ([left, right].every((origin) => origin === "number" || origin === "text")) return "number";
  throw new Mistake(
    start,
    "This arithmetic on a temp, a link or a static label gives no address",
    "Add or subtract a number, or subtract two addresses of one kind.",
  );
}

/** Returns the value if it is from `least` to `most`, and otherwise throws a mistake. */
export function bounded(
  value: number,
  start: number,
  what: string,
  [least, most]: readonly [number, number],
): number {
  if (value >= least && value <= most) return value;
  const range = `from ${grouped(least)} to ${grouped(most)}`;
  throw new Mistake(start, `${what} must be ${range}, not ${grouped(value)}`);
}

/** Checks that a signed or unsigned number fits in `bits` bits, and returns those bits. */
export function fieldOf(value: number, start: number, what: string, bits: number): number {
  const limit = 2 ** bits;
  return (bounded(value, start, what, [-limit / 2, limit - 1]) + limit) % limit;
}

export const DEFINE_EARLIER = "Its value is needed at once, so define it above this statement.";

/** Reads an expression and evaluates it at once, so its names must already be defined. */
export const valueNow = (assembly: Assembly, notation = ARITHMETIC): Value =>
  expression(assembly, notation).evaluate(DEFINE_EARLIER);

/** Reads a number that is needed at once, such as a size, and checks that it is within `range`. */
export function numberNow(
  assembly: Assembly,
  what: string,
  range: readonly [number, number],
): number {
  const start = assembly.scanner.next();
  return bounded(valueNow(assembly).offset, start, what, range);
}
