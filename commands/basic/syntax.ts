// Defines the syntax tree that the parser builds from a Basic program.
//
// Names are in upper case, and the name of a string variable ends in `$`. Every field called `at`
// is an offset in the source, for use in diagnostics.

import type { Span } from "../../base/diagnostics.js";
import type { Datum } from "./data.js";
import type { NativeFunction } from "./mathematics.js";

export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  /** The subscripts, if any. A simple variable is unrelated to the array of the same name. */
  readonly subscripts: readonly Numeric[];
  readonly at: number;
}

/** A call of a function that the program defines with DEF. */
export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Numeric[];
  readonly at: number;
}

export type Operator = "+" | "-" | "*" | "/" | "^";
/** The name of a built-in function that takes one argument. */
export type Supplied = NativeFunction | "ABS" | "INT" | "SGN";

export interface Operation {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly left: Numeric;
  readonly right: Numeric;
}

/** An expression whose value is a number. */
export type Numeric =
  | Variable
  | Call
  | Operation
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "negation"; readonly operand: Numeric }
  | { readonly kind: "supplied"; readonly name: Supplied; readonly operand: Numeric }
  | { readonly kind: "random" };

/** An expression whose value is a string. */
export type Text = Variable | { readonly kind: "quoted"; readonly text: string };

export const isString = ({ name }: { readonly name: string }): boolean => name.endsWith("$");

export type Relation = "=" | "<>" | "<" | "<=" | ">" | ">=";

export type Condition = { readonly relation: Relation } & (
  | { readonly kind: "numbers"; readonly left: Numeric; readonly right: Numeric }
  | { readonly kind: "strings"; readonly left: Text; readonly right: Text }
);

export type PrintItem =
  | { readonly kind: "number" | "tab"; readonly value: Numeric }
  | { readonly kind: "string"; readonly value: Text }
  | { readonly kind: "zone" | "newline" };

export interface For {
  readonly kind: "for";
  readonly variable: Variable;
  readonly first: Numeric;
  readonly limit: Numeric;
  readonly step: Numeric;
}

export interface Next {
  readonly kind: "next";
  /** The loop's variable. A NEXT with no variable ends the innermost loop. */
  readonly name: string | undefined;
  readonly at: number;
}

export interface Def {
  readonly kind: "def";
  readonly name: string;
  readonly parameters: readonly string[];
  readonly value: Numeric;
  /** The calls of DEF functions within `value`. */
  readonly calls: readonly Call[];
  readonly at: number;
}

export interface Dim {
  readonly kind: "dim";
  readonly name: string;
  readonly bounds: readonly number[];
  readonly at: number;
}

/**
 * What is known about a statement with a syntax error. The compiler uses this to avoid further
 * errors, such as "NEXT without FOR" after a mistyped FOR.
 */
export interface Unreadable {
  readonly kind: "unreadable";
  readonly keyword: string;
  readonly name: string | undefined;
  readonly at: number;
}

export type Statement =
  | For
  | Next
  | Def
  | Dim
  | Unreadable
  | { readonly kind: "let"; readonly targets: readonly Variable[]; readonly value: Numeric }
  | { readonly kind: "let string"; readonly targets: readonly Variable[]; readonly value: Text }
  | { readonly kind: "print"; readonly items: readonly PrintItem[] }
  | { readonly kind: "input" | "read"; readonly targets: readonly Variable[] }
  | { readonly kind: "data"; readonly data: readonly Datum[] }
  | { readonly kind: "option"; readonly base: number; readonly at: number }
  | { readonly kind: "goto" | "gosub"; readonly target: number }
  /** An IF with no target line runs the rest of its own line when the condition is true. */
  | { readonly kind: "if"; readonly condition: Condition; readonly target: number | undefined }
  | {
      readonly kind: "on goto" | "on gosub";
      readonly value: Numeric;
      readonly targets: readonly number[];
    }
  | { readonly kind: "return" | "restore" | "randomize" | "stop" };

/** A line number that a statement jumps to, with its place in the source. */
export interface Reference extends Span {
  readonly target: number;
}

/** A numbered line of the source. The span covers the text after the line number. */
export interface SourceLine extends Span {
  readonly number: number;
}

/**
 * The line numbers, variables and functions that a line uses. Later checks read these lists instead
 * of walking the line's expressions.
 */
export interface Mentions {
  readonly references: Reference[];
  readonly variables: Variable[];
  readonly calls: Call[];
}

export interface Line extends SourceLine, Mentions {
  readonly statements: readonly Statement[];
}
