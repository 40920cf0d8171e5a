// Collects what a Basic program declares with DIM, OPTION, DEF and DATA, and checks every use of an
// array or a function against its declaration. A declaration applies to the whole program, wherever
// it appears.
//
// Arrays and strings are kept in a separate segment, called the storage. This module lays it out:
//
//     | arrays of numbers, row by row | strings and arrays of strings |

import type { Diagnostics } from "../../base/diagnostics.js";
import { counted, grouped } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import { CHARACTERS_PER_WORD, SEGMENT_WORDS } from "../../emu/words.js";
import type { Datum } from "./data.js";
import { inLine } from "./lines.js";
import {
  type Call,
  type Def,
  type Dim,
  isString,
  type Line,
  type Statement,
  type Variable,
} from "./syntax.js";

export const NUMBER_WORDS = 2;
/**
 * How many words each string variable takes, which is enough for more than one printed line. The
 * string is stored in ACC form: its first character holds its length.
 */
export const STRING_WORDS = 32;
export const STRING_LIMIT = STRING_WORDS * CHARACTERS_PER_WORD - 1;

/** The highest value of each subscript of an array that has no DIM. */
const DEFAULT_BOUND = 10;

/** A variable in the storage segment. It is an array, or a simple string if it has no bounds. */
export interface Stored extends Dim {
  readonly line: Line;
  /** The variable's offset in the storage segment, in words. */
  origin: number;
}

/** Returns a key that tells an array apart from a simple variable of the same name. */
const keyOf = (name: string, rank: number): string => (rank === 0 ? name : `${name}()`);

export class Declarations {
  /** The lowest subscript of every array: 0 or 1, as set by OPTION BASE. */
  base = 0;
  /** The size of the storage segment, in words. */
  words = 0;
  /** How many words at the start of the storage segment hold arrays of numbers. */
  numberWords = 0;
  readonly data: Datum[] = [];
  readonly functions = new Map<string, Def & { readonly line: Line }>();
  /** The functions whose DEF has a syntax error. Their calls are not reported as errors too. */
  private readonly unreadableFunctions = new Set<string | undefined>();
  private readonly stored = new Map<string, Stored>();
  private optionLine: Line | undefined;

  private constructor(private readonly diagnostics: Diagnostics) {}

  /** Collects and checks a program's declarations, and lays out its storage. */
  static *of(lines: readonly Line[], diagnostics: Diagnostics): Work<Declarations> {
    const declared = new Declarations(diagnostics);
    for (const line of lines) {
      for (const statement of line.statements) declared.declare(line, statement);
      yield;
    }
    for (const line of lines) {
      for (const variable of line.variables) declared.useVariable(line, variable);
      for (const call of line.calls) declared.useFunction(line, call);
      yield;
    }
    for (const definition of declared.functions.values()) {
      if (yield* declared.isCircular(definition))
        declared.error(definition.line, definition, `${definition.name} depends on itself`);
    }
    declared.layOut();
    return declared;
  }

  /**
   * Returns a variable's place in the storage segment. Returns undefined for a simple numeric
   * variable, which is kept in the program's static data instead.
   */
  storageOf({ name, subscripts }: Variable): Stored | undefined {
    return this.stored.get(keyOf(name, subscripts.length));
  }

  private declare(line: Line, statement: Statement): void {
    const twice = (what: string, first: Line, place: { at: number }): void =>
      this.error(line, place, `There is already ${what}, in line ${first.number}`);
    if (statement.kind === "data") this.data.push(...statement.data);
    else if (statement.kind === "option") {
      if (this.optionLine !== undefined) twice("an OPTION", this.optionLine, statement);
      this.optionLine ??= line;
      this.base = statement.base;
    } else if (statement.kind === "dim") {
      const key = keyOf(statement.name, statement.bounds.length);
      const first = this.stored.get(key);
      if (first !== undefined) twice(`a DIM of ${first.name}`, first.line, statement);
      else this.stored.set(key, { ...statement, line, origin: 0 });
    } else if (statement.kind === "def") {
      const first = this.functions.get(statement.name);
      if (first !== undefined) twice(`a DEF of ${first.name}`, first.line, statement);
      else this.functions.set(statement.name, { ...statement, line });
    } else if (statement.kind === "unreadable" && statement.keyword === "DEF")
      this.unreadableFunctions.add(statement.name);
  }

  /** Checks a variable's number of subscripts. The first use declares a variable with no DIM. */
  private useVariable(line: Line, variable: Variable): void {
    const { name, subscripts, at } = variable;
    if (subscripts.length === 0 && !isString(variable)) return;
    const known = this.storageOf(variable);
    if (known === undefined) {
      const bounds = subscripts.map(() => DEFAULT_BOUND);
      this.stored.set(keyOf(name, bounds.length), {
        kind: "dim",
        name,
        bounds,
        at,
        line,
        origin: 0,
      });
    } else if (known.bounds.length !== subscripts.length) {
      const rank = counted(known.bounds.length, "subscript");
      this.error(line, variable, `${name} has ${rank} in line ${known.line.number}`);
    }
  }

  private useFunction(line: Line, call: Call): void {
    const wanted = this.functions.get(call.name)?.parameters.length;
    if (wanted === undefined) {
      if (!this.unreadableFunctions.has(call.name))
        this.error(line, call, `There is no DEF of ${call.name}`);
    } else if (wanted !== call.operands.length)
      this.error(line, call, `${call.name} takes ${counted(wanted, "argument")}`);
  }

  /**
   * Returns true if a function calls itself, directly or through other functions. Such a function
   * would never return, because an expression has no condition that could end the recursion.
   */
  private *isCircular(definition: Def): Work<boolean> {
    const reached = new Set(definition.calls.map(({ name }) => name));
    for (const name of reached) {
      for (const call of this.functions.get(name)?.calls ?? []) reached.add(call.name);
      yield;
    }
    return reached.has(definition.name);
  }

  private layOut(): void {
    const all = [...this.stored.values()];
    for (const array of all.filter((one) => !isString(one))) this.place(array, NUMBER_WORDS);
    this.numberWords = this.words;
    for (const strings of all.filter(isString)) this.place(strings, STRING_WORDS);
  }

  /** Gives a variable the next free words of the storage segment, or reports why it cannot. */
  private place(stored: Stored, elementWords: number): void {
    const { name, bounds, line } = stored;
    const words = bounds.reduce((size, bound) => size * (bound + 1 - this.base), elementWords);
    if (bounds.some((bound) => bound < this.base))
      this.error(line, stored, "With OPTION BASE 1, a bound cannot be 0");
    else if (this.words + words > SEGMENT_WORDS) {
      const [numbers, strings] = [NUMBER_WORDS, STRING_WORDS].map((each) =>
        grouped(SEGMENT_WORDS / each),
      );
      const room = `Arrays and strings share room for ${numbers} numbers or ${strings} strings`;
      this.error(line, stored, `${name} does not fit. ${room}`);
    } else {
      stored.origin = this.words;
      this.words += words;
    }
  }

  private error(line: Line, { at }: { readonly at: number }, message: string): void {
    this.diagnostics.error(at, inLine(line, message));
  }
}
