// Parses the statements of a Basic program. Each line is parsed separately, so an error in one line
// never hides an error in another.
//
// A word processor may have replaced the program's straight quotes with curly ones. Such a program
// is called "curled" here, and curly quotes then enclose strings in its DATA statements too.

import type { Diagnostics } from "../../base/diagnostics.js";
import { CURLED_STRING, lookAlikeNote, QUOTES } from "../../base/look-alike-characters.js";
import type { Work } from "../../base/work.js";
import { Cursor, Mistake } from "./cursor.js";
import { dataIn } from "./data.js";
import { ExpressionParser, FUNCTION_NAME, NAME } from "./expression-parser.js";
import { inLine, lineProblem, numberedLines } from "./lines.js";
import {
  type Dim,
  isString,
  type Line,
  type Mentions,
  type Next,
  type PrintItem,
  type SourceLine,
  type Statement,
  type Unreadable,
  type Variable,
} from "./syntax.js";

/** The words that begin a statement. RANDOMIZE precedes RANDOM, as the first match is used. */
const KEYWORDS = [
  "DATA",
  "DEF",
  "DIM",
  "END",
  "FOR",
  "GOSUB",
  "GOTO",
  "IF",
  "INPUT",
  "LET",
  "NEXT",
  "ON",
  "OPTION",
  "PRINT",
  "RANDOMIZE",
  "RANDOM",
  "READ",
  "REM",
  "RESET",
  "RESTORE",
  "RETURN",
  "STOP",
] as const;

/**
 * Matches the items of a DATA statement, up to any remark. An apostrophe straight after a letter
 * does not begin a remark here, because it may be part of a name such as O'Brien.
 */
const DATA_LIST = /^(?:"[^"]*"?|\p{L}'|[^'])*/u;
const CURLED_DATA_LIST = new RegExp(`^(?:${CURLED_STRING}|"[^"]*"?|\\p{L}'|[^'])*`, "u");
/**
 * Matches a line with a curly quote in its code, a sign that a word processor saved the program.
 */
const CURLED_STATEMENT = new RegExp(
  `^(?:"[^"]*"|(?!REM|DATA)[^'‘’${QUOTES}])*[${QUOTES.slice(1)}]`,
  "i",
);

class LineParser {
  private readonly mentions: Mentions = { references: [], variables: [], calls: [] };
  private readonly statements: Statement[] = [];
  private readonly cursor: Cursor;
  private readonly expressions: ExpressionParser;
  /** What is known about the current statement. A syntax error leaves only this much. */
  private begun: Unreadable | undefined;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly line: SourceLine,
    private readonly curled: boolean,
  ) {
    this.cursor = new Cursor(diagnostics.source, line);
    this.expressions = new ExpressionParser(this.cursor, this.mentions);
  }

  parse(): Line {
    const { cursor, statements, line } = this;
    try {
      while (!cursor.atLineEnd) {
        if (!cursor.take(":", "\\")) statements.push(...this.wholeStatement());
      }
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.diagnostics.error(error.at, inLine(line, error.message));
      if (this.begun !== undefined) statements.push(this.begun);
    }
    return { ...line, ...this.mentions, statements };
  }

  /** Parses one written statement. Some, such as `DIM A(5), B(5)`, become several statements. */
  private wholeStatement(): Statement[] {
    const { cursor } = this;
    const keyword = cursor.take(...KEYWORDS);
    const name = (FUNCTION_NAME.exec(cursor.rest) ?? NAME.exec(cursor.rest))?.[0];
    this.begun = { kind: "unreadable", keyword: keyword ?? "", name, at: cursor.at };
    if (keyword === "IF") return [this.conditional()];
    if (keyword === undefined && !/^[A-Z]\d?\$?[=(,]/.test(cursor.rest))
      cursor.fail("Expected a statement, such as PRINT, or a variable and =");
    const statements = this.statement(keyword ?? "LET");
    if (!cursor.atStatementEnd) cursor.missing("the end of the statement");
    return statements;
  }

  private statement(keyword: Exclude<(typeof KEYWORDS)[number], "IF">): Statement[] {
    const { cursor } = this;
    switch (keyword) {
      case "LET":
        return cursor.list(() => this.assignment());
      case "PRINT":
        return [{ kind: "print", items: this.printItems() }];
      case "INPUT":
        return [...this.prompt(), { kind: "input", targets: this.variables() }];
      case "READ":
        return [{ kind: "read", targets: this.variables() }];
      case "DATA":
        return [this.data()];
      case "RESTORE":
      case "RESET":
        return [{ kind: "restore" }];
      case "GOTO":
        return [{ kind: "goto", target: this.target() }];
      case "GOSUB":
        return [{ kind: "gosub", target: this.target() }];
      case "RETURN":
        return [{ kind: "return" }];
      case "ON":
        return [this.selection()];
      case "FOR":
        return [this.loop()];
      case "NEXT":
        return cursor.list(() => this.next());
      case "DEF":
        return [this.definition()];
      case "DIM":
        return cursor.list(() => this.dimensions());
      case "OPTION":
        cursor.expect("BASE");
        return [{ kind: "option", at: cursor.at, base: Number(cursor.expect("0", "1")) }];
      case "RANDOMIZE":
      case "RANDOM":
        return [{ kind: "randomize" }];
      case "STOP":
      case "END":
        return [{ kind: "stop" }];
      case "REM":
        cursor.remainder();
        return [];
    }
  }

  private variables(): Variable[] {
    return this.cursor.list(() => this.expressions.variable());
  }

  /** Parses an assignment. Both `A = B = 0` and `A, B = 0` set two variables. */
  private assignment(): Statement {
    const { cursor, expressions } = this;
    const targets: Variable[] = [];
    do {
      targets.push(...this.variables());
      cursor.expect("=");
    } while (beginsWithTarget(cursor.rest));
    const ofStrings = targets.slice(0, 1).some(isString);
    const mismatched = targets.find((target) => isString(target) !== ofStrings);
    if (mismatched !== undefined)
      cursor.fail("One value cannot be assigned to both a number and a string", mismatched.at);
    return ofStrings
      ? { kind: "let string", targets, value: expressions.text() }
      : { kind: "let", targets, value: expressions.numeric() };
  }

  /**
   * Parses the items of PRINT. A separator is optional except between two numbers. Otherwise PRINT
   * HELLO, which is surely a mistake, would print five variables.
   */
  private printItems(): PrintItem[] {
    const { cursor, expressions } = this;
    const items: PrintItem[] = [];
    let separator: string | undefined;
    while (!cursor.atStatementEnd) {
      const afterNumber = separator === undefined && items.at(-1)?.kind === "number";
      separator = cursor.take(",", ";");
      if (separator === ",") items.push({ kind: "zone" });
      if (separator !== undefined) continue;
      if (cursor.take("TAB")) items.push({ kind: "tab", value: expressions.parenthesized() });
      else if (expressions.atText) items.push({ kind: "string", value: expressions.text() });
      else if (afterNumber) cursor.missing('an operator, "," or ";"');
      else items.push({ kind: "number", value: expressions.numeric() });
    }
    return separator === undefined ? [...items, { kind: "newline" }] : items;
  }

  /** Parses the optional prompt string of INPUT, and returns a PRINT statement for it. */
  private prompt(): Statement[] {
    if (!this.cursor.rest.startsWith('"')) return [];
    const value = this.expressions.text();
    this.cursor.take(";", ",");
    return [{ kind: "print", items: [{ kind: "string", value }] }];
  }

  private data(): Statement {
    const { cursor, curled } = this;
    const { at } = cursor;
    const list = (curled ? CURLED_DATA_LIST : DATA_LIST).exec(cursor.remainder())?.[0] ?? "";
    const data = dataIn(list, curled);
    if (typeof data === "string") return cursor.fail(data, at);
    if (!curled && JSON.stringify(data) !== JSON.stringify(dataIn(list, true))) {
      const message = inLine(this.line, "These quotes are read as part of the data");
      const quotes = list.replace(new RegExp(`"[^"]*"|[^${QUOTES}]`, "g"), "");
      this.diagnostics.warn(at, message, lookAlikeNote(quotes));
    }
    return { kind: "data", data };
  }

  /** Parses the line number of a jump, and records it among the line's references. */
  private target(): number {
    const { cursor } = this;
    const start = cursor.at;
    const target = Number(cursor.match(/^\d+/) ?? cursor.missing("a line number"));
    const problem = lineProblem(target, 0);
    if (problem !== undefined) cursor.fail(problem, start);
    this.mentions.references.push({ target, start, end: cursor.after });
    return target;
  }

  private conditional(): Statement {
    const { cursor } = this;
    const condition = this.expressions.condition();
    cursor.take(",");
    const hasStatementAfter =
      cursor.expect("THEN", "GOTO") === "THEN" && /^[A-Z]/.test(cursor.rest);
    if (hasStatementAfter) return { kind: "if", condition, target: undefined };
    const target = this.target();
    // Only a remark may follow, because dialects of Basic disagree on when a statement here runs.
    if (!cursor.atLineEnd && !/^[:\\]REM/.test(cursor.rest)) cursor.missing("the end of the line");
    return { kind: "if", condition, target };
  }

  /** Parses the rest of an ON statement, which jumps to one line from a list. */
  private selection(): Statement {
    const { cursor } = this;
    const value = this.expressions.numeric();
    cursor.take(",");
    const kind = cursor.expect("GOTO", "GOSUB", "THEN") === "GOSUB" ? "on gosub" : "on goto";
    return { kind, value, targets: cursor.list(() => this.target()) };
  }

  private loop(): Statement {
    const { cursor, expressions } = this;
    const variable = expressions.simpleVariable();
    cursor.expect("=");
    const first = expressions.numeric();
    cursor.expect("TO");
    const limit = expressions.numeric();
    if (!cursor.take("STEP"))
      return { kind: "for", variable, first, limit, step: { kind: "number", value: 1 } };
    return { kind: "for", variable, first, limit, step: expressions.numeric() };
  }

  private next(): Next {
    const { at, atStatementEnd } = this.cursor;
    const name = atStatementEnd ? undefined : this.expressions.simpleVariable().name;
    return { kind: "next", name, at };
  }

  private definition(): Statement {
    const { cursor, expressions, mentions } = this;
    const { at } = cursor;
    const name = cursor.match(FUNCTION_NAME) ?? cursor.fail("Expected a name from FNA to FNZ");
    let parameters: string[] = [];
    if (cursor.take("(")) {
      parameters = cursor.list(() => expressions.simpleVariable().name);
      if (new Set(parameters).size < parameters.length)
        cursor.fail("Two parameters have the same name", at);
      cursor.expect(")");
    }
    cursor.expect("=");
    const earlier = mentions.calls.length;
    const value = expressions.numeric();
    return { kind: "def", name, parameters, value, calls: mentions.calls.slice(earlier), at };
  }

  private dimensions(): Dim {
    const { cursor } = this;
    const { at } = cursor;
    const name = cursor.match(NAME) ?? cursor.missing("the name of an array");
    cursor.expect("(");
    const bounds = cursor.list(() =>
      Number(cursor.match(/^\d+/) ?? cursor.fail("A bound must be a whole number, in digits")),
    );
    if (bounds.length > 2) cursor.fail("An array has one bound or two", at);
    cursor.expect(")");
    return { kind: "dim", name, bounds, at };
  }
}

/** Returns true if the text begins with a variable followed by `=`. */
function beginsWithTarget(text: string): boolean {
  const name = NAME.exec(text)?.[0];
  if (name === undefined) return false;
  let end = name.length;
  for (let depth = 0; depth > 0 ? end < text.length : text[end] === "("; end++) {
    if (text[end] === "(") depth++;
    if (text[end] === ")") depth--;
  }
  return text[end] === "=";
}

/** Parses every line, and checks that each line number used in a jump exists. */
export function* parse(diagnostics: Diagnostics): Work<Line[]> {
  const { lines } = yield* numberedLines(diagnostics);
  const numbers = new Set(lines.map(({ number }) => number));
  const parsed: Line[] = [];
  let curled = false;
  for (const { start, end } of lines) {
    const text = diagnostics.source.slice(start, end);
    if (curled || !/[^ -~]/.test(text)) continue;
    curled = CURLED_STATEMENT.test(text);
    yield;
  }
  for (const source of lines) {
    const line = new LineParser(diagnostics, source, curled).parse();
    for (const { target, start } of line.references) {
      if (!numbers.has(target))
        diagnostics.error(start, inLine(line, `There is no line ${target}`));
    }
    parsed.push(line);
    yield;
  }
  return parsed;
}
