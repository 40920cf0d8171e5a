// Reads assembler source one piece at a time. The source is not split into tokens first, because
// the meaning of a character depends on where it is. For example, `*` may be the current location,
// a multiplication or an indirection, and `"` may open a comment or a string.
//
// Outside strings, a look-alike character (such as a typeset minus sign) is read as the ASCII
// character that it resembles. Every pattern passed to the scanner must be sticky (flag `y`).
//
// Code that finds an error throws a `Mistake`, and the assembler skips the rest of that statement.

import type { Diagnostics, Span } from "../../base/diagnostics.js";
import { grouped } from "../../base/phrases.js";

/**
 * The most characters in one statement. The limit leaves room for the longest string, and bounds
 * both the work done between yields and the depth of parentheses.
 */
const STATEMENT_LIMIT = 1024;

export const NAME = /[A-Za-z_][\w.]*/y;
/** Matches blanks, including no-break spaces, zero-width spaces and control-Z from editors. */
const BLANKS = /[\t\v\f\p{Z}\p{Cf}\cZ]*/uy;
const STATEMENT_END = /[;"\r\n]|$/y;
const REST_OF_STATEMENT = /[^;"\r\n]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const SEPARATOR = /;|(?:"[^\r\n]*)?(?:\r\n?|\n|$)/y;
const OPENS_STRING = /=\d*[as]|\b(?:aci|acc|bci)\b/i;
const NEXT_WORD = /[\w.$]+|./suy;

/**
 * An error at an offset in the source. This class does not extend `Error`, because recording a
 * stack trace would take longer than assembling the statement.
 */
export class Mistake {
  constructor(
    readonly offset: number,
    readonly message: string,
    readonly suggestion?: string,
  ) {}
}

/** Thrown to abandon a statement because of a mistake that is reported elsewhere. */
export const ALREADY_REPORTED = new Mistake(0, "");

/** A piece of source text, with its start and end offsets. */
export interface Piece extends Span {
  readonly text: string;
}

export class Scanner {
  position = 0;
  statementStart = 0;

  /** @param plain The source with look-alike characters replaced by ASCII, at the same offsets. */
  constructor(
    readonly diagnostics: Diagnostics,
    private readonly plain: string,
  ) {}

  get exhausted(): boolean {
    return this.position >= this.diagnostics.source.length;
  }

  /** Skips any blanks, and returns the offset at which the next piece begins. */
  next(): number {
    this.pass(BLANKS);
    return this.position;
  }

  beginStatement(): void {
    this.statementStart = this.next();
  }

  /** Skips any blanks, and returns the text that the pattern matches without consuming it. */
  peek(pattern: RegExp): string | undefined {
    this.next();
    return this.match(pattern);
  }

  /** Skips any blanks, and consumes the text that the pattern matches, if it matches. */
  take(pattern: RegExp): Piece | undefined {
    this.next();
    return this.takeAdjacent(pattern);
  }

  /** Works like `take`, but does not skip blanks first. */
  takeAdjacent(pattern: RegExp): Piece | undefined {
    const text = this.match(pattern);
    return text === undefined ? undefined : this.advance(text);
  }

  /** Works like `takeAdjacent`, but leaves look-alike characters as written. Strings need this. */
  takeWritten(pattern: RegExp): Piece | undefined {
    const text = this.match(pattern, this.diagnostics.source);
    return text === undefined ? undefined : this.advance(text);
  }

  /** Skips any blanks, and consumes `mark` if it comes next. Returns true if it did. */
  accept(mark: string): boolean {
    this.next();
    return this.acceptAdjacent(mark);
  }

  acceptAdjacent(mark: string): boolean {
    const found = this.plain.startsWith(mark, this.position);
    if (found) this.advance(mark);
    return found;
  }

  /** Consumes `mark`, or throws a mistake that says what was `wanted`. */
  demand(mark: string, wanted = `"${mark}"`): void {
    if (!this.accept(mark)) throw this.expected(wanted);
  }

  name(wanted = "a name"): Piece {
    const name = this.take(NAME);
    if (name === undefined) throw this.expected(wanted);
    return name;
  }

  /** Reads one or more items separated by commas. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  atStatementEnd(): boolean {
    return this.peek(STATEMENT_END) !== undefined;
  }

  /** Returns a mistake that says what was wanted here and what was found instead. */
  expected(wanted: string, suggestion?: string): Mistake {
    const found = this.atStatementEnd() ? "the statement ends" : `found ${this.quoteNext()}`;
    return new Mistake(this.position, `Expected ${wanted}, but ${found}`, suggestion);
  }

  /** Skips the rest of a statement with an error. Returns its text, up to the length limit. */
  skipStatement(): string {
    const text = (): string =>
      this.plain.slice(
        this.statementStart,
        Math.min(this.position, this.statementStart + STATEMENT_LIMIT),
      );
    this.pass(REST_OF_STATEMENT);
    // If the statement has a string, skip the whole line, since a semicolon may be in the string.
    if (OPENS_STRING.test(text())) this.pass(REST_OF_LINE);
    return text();
  }

  /** Skips the semicolon that ends a statement, or else the comment and the end of the line. */
  endStatement(): void {
    this.next();
    this.pass(SEPARATOR);
  }

  private quoteNext(): string {
    const start = this.position;
    return this.diagnostics.quote({ start, end: start + (this.match(NEXT_WORD)?.length ?? 0) });
  }

  private match(pattern: RegExp, source = this.plain): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.exec(source)?.[0];
  }

  private pass(pattern: RegExp): void {
    this.position += this.match(pattern)?.length ?? 0;
  }

  private advance(text: string): Piece {
    const start = this.position;
    this.position += text.length;
    if (this.position - this.statementStart > STATEMENT_LIMIT) {
      const message = `A statement has at most ${grouped(STATEMENT_LIMIT)} characters`;
      throw new Mistake(this.statementStart, message, "Divide it into several.");
    }
    return { text, start, end: this.position };
  }
}
