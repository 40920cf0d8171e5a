// Reads the source a piece at a time. There are no tokens, since what a character means depends on
// the field it is in: `*` is the location, a product or an indirection, and `"` may open a string.
// Outside strings, a look-alike character is read as the one that it stands for.
//
// A reader that finds a mistake throws it, and the rest of that statement is skipped.

import type { Diagnostics, Span } from "../../base/diagnostics.js";
import { grouped } from "../../base/phrases.js";

/** Room for the longest string. It bounds the work between yields, and the depth of parentheses. */
const STATEMENT_LIMIT = 1024;

export const NAME = /[A-Za-z_][\w.]*/y;
/** With what editors leave behind: non-breaking and zero-width spaces, and a final control-Z. */
const BLANKS = /[\t\v\f\p{Z}\p{Cf}\cZ]*/uy;
const STATEMENT_END = /[;"\r\n]|$/y;
const REST_OF_STATEMENT = /[^;"\r\n]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const SEPARATOR = /;|(?:"[^\r\n]*)?(?:\r\n?|\n|$)/y;
const OPENS_STRING = /=\d*[as]|\b(?:aci|acc|bci)\b/i;
const NEXT_WORD = /[\w.$]+|./suy;

/** Not an `Error`, whose stack trace would cost more than assembling the statement. */
export class Mistake {
  constructor(
    readonly offset: number,
    readonly message: string,
    readonly suggestion?: string,
  ) {}
}

/** Thrown to abandon a statement because of a mistake that is reported elsewhere. */
export const ALREADY_REPORTED = new Mistake(0, "");

export interface Piece extends Span {
  readonly text: string;
}

export class Scanner {
  position = 0;
  statementStart = 0;

  /** @param plain The source with its look-alikes replaced, each at the same offset. */
  constructor(
    readonly diagnostics: Diagnostics,
    private readonly plain: string,
  ) {}

  get exhausted(): boolean {
    return this.position >= this.diagnostics.source.length;
  }

  /** Passes any blanks, and says where the next piece begins. */
  next(): number {
    this.pass(BLANKS);
    return this.position;
  }

  beginStatement(): void {
    this.statementStart = this.next();
  }

  /** What a sticky pattern matches after any blanks, which is left unread. */
  peek(pattern: RegExp): string | undefined {
    this.next();
    return this.match(pattern);
  }

  take(pattern: RegExp): Piece | undefined {
    this.next();
    return this.takeAdjacent(pattern);
  }

  /** As `take`, where blanks count. */
  takeAdjacent(pattern: RegExp): Piece | undefined {
    const text = this.match(pattern);
    return text === undefined ? undefined : this.advance(text);
  }

  /** As `takeAdjacent`, within a string, where each character is itself. */
  takeWritten(pattern: RegExp): Piece | undefined {
    const text = this.match(pattern, this.diagnostics.source);
    return text === undefined ? undefined : this.advance(text);
  }

  accept(mark: string): boolean {
    this.next();
    return this.acceptAdjacent(mark);
  }

  acceptAdjacent(mark: string): boolean {
    const found = this.plain.startsWith(mark, this.position);
    if (found) this.advance(mark);
    return found;
  }

  demand(mark: string, wanted = `"${mark}"`): void {
    if (!this.accept(mark)) throw this.expected(wanted);
  }

  name(wanted = "a name"): Piece {
    const name = this.take(NAME);
    if (name === undefined) throw this.expected(wanted);
    return name;
  }

  /** One item or more, with commas between. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  atStatementEnd(): boolean {
    return this.peek(STATEMENT_END) !== undefined;
  }

  expected(wanted: string, suggestion?: string): Mistake {
    const found = this.atStatementEnd() ? "the statement ends" : `found ${this.quoteNext()}`;
    return new Mistake(this.position, `Expected ${wanted}, but ${found}`, suggestion);
  }

  /** Passes what is left of a faulty statement, and gives the start of its text. */
  skipStatement(): string {
    const text = (): string =>
      this.plain.slice(
        this.statementStart,
        Math.min(this.position, this.statementStart + STATEMENT_LIMIT),
      );
    this.pass(REST_OF_STATEMENT);
    // A semicolon after the start of a string may be part of it.
    if (OPENS_STRING.test(text())) this.pass(REST_OF_LINE);
    return text();
  }

  /** Passes the semicolon, or the comment and the end of the line. */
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
