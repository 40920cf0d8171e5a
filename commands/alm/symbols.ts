// The names of a program, and what each stands for.

import type { Diagnostics } from "../../base/diagnostics.js";
import { nearest } from "../../base/phrases.js";
import { SYMBOL_LIMIT } from "../../rings/machine-code/object-segment.js";
import { ALREADY_REPORTED, Mistake, type Piece } from "./scanner.js";

/** Names searched for a near miss. Searching all of them for each error would be quadratic. */
const SUGGESTED_LIMIT = 200;

/** What a value counts from: nothing, word 0 of the text, lp, the first link, or sp. */
export type Origin = "number" | "text" | "static" | "link" | "frame";

export interface Value {
  readonly origin: Origin;
  readonly offset: number;
}

export interface Binding {
  readonly name: Piece;
  /** Only a `set` name may be defined again. */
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
  /** Words whose absence draws no message: it has had one, or a faulty statement held them. */
  private readonly excused = new Set<string>();

  constructor(private readonly diagnostics: Diagnostics) {}

  /** A name that cannot be defined is reported here, and the statement goes on. */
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

  /** `deadline` explains why a definition further on would be too late. */
  lookUp(name: Piece, deadline?: string): Value {
    const binding = this.bindings.get(name.text);
    if (binding !== undefined) return binding.value;
    if (this.excused.has(name.text)) throw ALREADY_REPORTED;
    this.excused.add(name.text);
    const quoted = this.diagnostics.quote(name);
    const message = `${quoted} is not defined${deadline === undefined ? "" : " yet"}`;
    throw new Mistake(name.start, message, this.nearMiss(name.text) ?? deadline);
  }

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
