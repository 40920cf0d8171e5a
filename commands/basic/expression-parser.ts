// Parses Basic expressions by recursive descent, with one method for each level of precedence.
// Operators of equal precedence group from the left. This includes `^`, so 2^3^2 means (2^3)^2.
//
// The parser records each variable and function call in the line's `Mentions`, for later checks.

import { byteLength } from "../../base/utf8.js";
import { ACC_LIMIT } from "../../rings/machine-code/stored-values.js";
import type { Cursor } from "./cursor.js";
import { numberWritten } from "./data.js";
import { NATIVE_FUNCTIONS } from "./mathematics.js";
import {
  type Call,
  type Condition,
  isString,
  type Mentions,
  type Numeric,
  type Relation,
  type Supplied,
  type Text,
  type Variable,
} from "./syntax.js";

/**
 * How deeply parentheses may nest. Each level uses some of the host's stack while it is compiled,
 * and may need a temporary in the compiled program.
 */
const NESTING_LIMIT = 64;

export const NAME = /^[A-Z]\d?\$?/;
export const FUNCTION_NAME = /^FN[A-Z]\d?/;

/** The names of the built-in functions that take one argument. */
const SUPPLIED = ["ABS", "INT", "SGN", ...Object.keys(NATIVE_FUNCTIONS)] as readonly Supplied[];

/** Every way to write a relation. The longer spellings come first, as the first match is used. */
const RELATIONS: Readonly<Record<string, Relation>> = {
  "<>": "<>",
  "><": "<>",
  "<=": "<=",
  "=<": "<=",
  ">=": ">=",
  "=>": ">=",
  "<": "<",
  ">": ">",
  "=": "=",
};

export class ExpressionParser {
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly mentions: Mentions,
  ) {}

  /** Whether a quoted string or a string variable comes next. */
  get atText(): boolean {
    return /^("|[A-Z]\d?\$)/.test(this.cursor.rest);
  }

  text(): Text {
    const { cursor } = this;
    const { at } = cursor;
    if (!this.atText) cursor.fail("Expected a string in quotes, or a string variable such as A$");
    const text = cursor.quoted();
    if (text === undefined) return this.variable();
    if (byteLength(text) > ACC_LIMIT) cursor.fail(`A string has at most ${ACC_LIMIT} bytes`, at);
    return { kind: "quoted", text };
  }

  variable(): Variable {
    const { cursor } = this;
    const { at } = cursor;
    const name = cursor.match(NAME) ?? cursor.missing("a variable");
    const variable = { kind: "variable", name, subscripts: this.operands(), at } as const;
    if (variable.subscripts.length > 2) cursor.fail("An array has one subscript or two", at);
    this.mentions.variables.push(variable);
    return variable;
  }

  condition(): Condition {
    return this.atText
      ? { kind: "strings", left: this.text(), relation: this.relation(), right: this.text() }
      : { kind: "numbers", left: this.numeric(), relation: this.relation(), right: this.numeric() };
  }

  numeric(): Numeric {
    if (this.depth++ > NESTING_LIMIT)
      this.cursor.fail(`Parentheses nest at most ${NESTING_LIMIT} deep`);
    const value = this.chain(["+", "-"], () =>
      this.chain(["*", "/"], () => this.signed(() => this.factor())),
    );
    this.depth--;
    return value;
  }

  parenthesized(): Numeric {
    this.cursor.expect("(");
    const value = this.numeric();
    this.cursor.expect(")");
    return value;
  }

  private relation(): Relation {
    const spelling = this.cursor.take(...Object.keys(RELATIONS));
    return RELATIONS[spelling ?? ""] ?? this.cursor.missing("a relation: =, <>, <, <=, > or >=");
  }

  /** Parses one or more operands separated by `operators`, and groups them from the left. */
  private chain(operators: readonly ("+" | "-" | "*" | "/")[], operand: () => Numeric): Numeric {
    for (let left = operand(); ; ) {
      const operator = this.cursor.take(...operators);
      if (operator === undefined) return left;
      left = { kind: "operation", operator, left, right: operand() };
    }
  }

  private signed(unsigned: () => Numeric): Numeric {
    const sign = this.cursor.take("+", "-");
    const operand = unsigned();
    if (sign !== "-") return operand;
    return operand.kind === "number"
      ? { kind: "number", value: -operand.value }
      : { kind: "negation", operand };
  }

  private factor(): Numeric {
    let left = this.primary();
    while (this.cursor.take("^", "**", "↑"))
      left = { kind: "operation", operator: "^", left, right: this.signed(() => this.primary()) };
    return left;
  }

  private primary(): Numeric {
    const { cursor } = this;
    const value = numberWritten(cursor.match(/^(\d+\.?\d*|\.\d+)(E[-+]?\d+)?/) ?? "");
    if (value !== undefined) return { kind: "number", value };
    if (cursor.rest.startsWith("(")) return this.parenthesized();
    const name = cursor.take(...SUPPLIED);
    if (name !== undefined) return { kind: "supplied", name, operand: this.parenthesized() };
    if (cursor.take("RND")) {
      // Dartmouth BASIC gave RND an argument, which is accepted here and ignored.
      if (cursor.rest.startsWith("(")) this.parenthesized();
      return { kind: "random" };
    }
    return this.call() ?? this.numericVariable();
  }

  private call(): Call | undefined {
    const { at } = this.cursor;
    const name = this.cursor.match(FUNCTION_NAME);
    if (name === undefined) return undefined;
    const call = { kind: "call", name, operands: this.operands(), at } as const;
    this.mentions.calls.push(call);
    return call;
  }

  private numericVariable(): Variable {
    const { cursor } = this;
    if (this.atText) cursor.fail("Expected a number here, not a string");
    if (!NAME.test(cursor.rest)) cursor.missing("a number, a variable or a function");
    return this.variable();
  }

  /** Parses a numeric variable with no subscript, which FOR, NEXT and DEF require. */
  simpleVariable(): Variable {
    const variable = this.variable();
    if (isString(variable) || variable.subscripts.length > 0)
      this.cursor.fail("Expected a numeric variable with no subscript", variable.at);
    return variable;
  }

  /** Parses an optional list of subscripts or arguments in parentheses. */
  private operands(): Numeric[] {
    const { cursor } = this;
    if (!cursor.take("(")) return [];
    const operands = cursor.list(() => this.numeric());
    cursor.expect(")");
    return operands;
  }
}
