// Keeps the assembler's symbol table: the names that a program defines, and the value of each. An
// undefined name is reported only once, however often the program uses it.

import type { Diagnostics } from "../../base/diagnostics.js";
import { nearest } from "../../base/phrases.js";
import { SYMBOL_LIMIT } from "../../rings/machine-code/object-segment.js";
import { ALREADY_REPORTED, Mistake, type Piece } from "./scanner.js";

/**
 * How many names are searched for a spelling suggestion. Searching every name for every error would
 * take quadratic time.
 */
const SUGGESTED_LIMIT = 200;

/**
 * What a value's offset counts from. A "number" is not an address. "text" counts from word 0 of
 * the program, "static" from the base register lp, "link" from the first dynamic link, and "frame"
 * from the start of the stack frame.
 */
export type Origin = "number" | "text" | "static" | "link" | "frame";

export interface Value {
  readonly origin: Origin;
  readonly offset: number;
}

export interface Binding {
  readonly name: Piece;
  /** How the name was defined. Only a name defined by `set` may be defined again. */
  readonly kind: "label" | "set" | "fixed";
  value: Value;
}

export const didYouMean = (word: string, candidates: Iterable<string>): string | undefined => {
  const near = nearest(word, candidates);
  return near === undefined ? undefined : `Did you mean "${near}"?`;
};

export class Symbols {
  readonly bindings = new Map<string, Binding>();
  private readonly suggested: string[] = [];
  /**
   * Names that cause no "not defined" error. Each has either been reported already, or appeared in
   * a statement with an error, which may have been meant to define it.
   */
  private readonly excused = new Set<string>();

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Defines a name. A duplicate or overlong name is reported, but the statement continues. */
  define(name: Piece, kind: Binding["kind"], value: Value): Binding {
    const { diagnostics } = this;
    const binding = { name, kind, value };
    const earlier = this.bindings.get(name.text);
    if (earlier !== undefined && !(earlier.kind === "set" && kind === "set")) {
      const line = diagnostics.lineOf(earlier.name.start);
      const message = `${diagnostics.quote(name)} is already defined, on line ${line}`;
      diagnostics.error(name.start, message);
      return binding;
    }
    if (name.text.length > SYMBOL_LIMIT)
      diagnostics.error(name.start, `A name has at most ${SYMBOL_LIMIT} characters`);
    else if (this.suggested.length < SUGGESTED_LIMIT) this.suggested.push(name.text);
    this.bindings.set(name.text, binding);
    return binding;
  }

  /**
   * Returns the value of a name, or throws a mistake if the name is undefined. A caller passes
   * `adviceIfUndefined` to explain that a definition further down would come too late.
   */
  lookUp(name: Piece, adviceIfUndefined?: string): Value {
    const binding = this.bindings.get(name.text);
    if (binding !== undefined) return binding.value;
    if (this.excused.has(name.text)) throw ALREADY_REPORTED;
    this.excused.add(name.text);
    const quoted = this.diagnostics.quote(name);
    const message = `${quoted} is not defined${adviceIfUndefined === undefined ? "" : " yet"}`;
    throw new Mistake(name.start, message, this.nearMiss(name.text) ?? adviceIfUndefined);
  }

  /** Returns a "Did you mean" suggestion if a defined name is spelled almost like `word`. */
  nearMiss(word: string): string | undefined {
    return didYouMean(word, this.suggested);
  }

  excuse(word: string): void {
    this.excused.add(word);
  }

  isExcused(word: string): boolean {
    return this.excused.has(word);
  }
}
