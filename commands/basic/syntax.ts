// A Basic program as the parser leaves it. Names are in upper case, and a string's ends in `$`.
// Each `at` is an offset in the source, for diagnostics.

import type { Span } from "../../base/diagnostics.js";
import type { Datum } from "./data.js";
import type { NativeFunction } from "./mathematics.js";

export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  /** A simple variable has none, and is unrelated to the array of the same name. */
  readonly subscripts: readonly Numeric[];
  readonly at: number;
}

/** A use of a function that the program defines. */
export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Numeric[];
  readonly at: number;
}

export type Operator = "+" | "-" | "*" | "/" | "^";
export type Supplied = NativeFunction | "ABS" | "INT" | "SGN";

export interface Operation {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly left: Numeric;
  readonly right: Numeric;
}

export type Numeric =
  | Variable
  | Call
  | Operation
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "negation"; readonly operand: Numeric }
  | { readonly kind: "supplied"; readonly name: Supplied; readonly operand: Numeric }
  | { readonly kind: "random" };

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
  /** Without one, it ends the innermost loop. */
  readonly name: string | undefined;
  readonly at: number;
}

export interface Def {
  readonly kind: "def";
  readonly name: string;
  readonly parameters: readonly string[];
  readonly value: Numeric;
  /** The functions that its value uses. */
  readonly calls: readonly Call[];
  readonly at: number;
}

export interface Dim {
  readonly kind: "dim";
  readonly name: string;
  readonly bounds: readonly number[];
  readonly at: number;
}

/** What is known of a statement with an error, so that its partners are not blamed as well. */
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
  /** With no target, it governs the rest of its line. */
  | { readonly kind: "if"; readonly condition: Condition; readonly target: number | undefined }
  | {
      readonly kind: "on goto" | "on gosub";
      readonly value: Numeric;
      readonly targets: readonly number[];
    }
  | { readonly kind: "return" | "restore" | "randomize" | "stop" };

/** A line number within a statement. */
export interface Reference extends Span {
  readonly target: number;
}

/** A numbered line of the source. Its span is that of the text after the number. */
export interface SourceLine extends Span {
  readonly number: number;
}

/** All that a line names, so that nobody need walk its expressions to find out. */
export interface Mentions {
  readonly references: Reference[];
  readonly variables: Variable[];
  readonly calls: Call[];
}

export interface Line extends SourceLine, Mentions {
  readonly statements: readonly Statement[];
}
