// Groups the tokens of a master file into statements of the form `keyword: values;`, followed by a
// final `end;`.
//
// One mistake should cause only one message. A statement that lacks its semicolon therefore ends
// where the next one clearly begins. A statement whose meaning is uncertain is marked as damaged,
// and later checks skip it. Each statement records its place in the source, so that a command can
// edit the text.

import type { Diagnostics, Span } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import type { Keywords } from "./keywords.js";
import { type Token, tokenize } from "./lexer.js";

/** One statement. Its span runs from its keyword to just after its semicolon. */
export interface Statement extends Span {
  /**
   * The keyword in its standard spelling. In a damaged statement, this is a guess or is undefined.
   */
  readonly keyword: string | undefined;
  /** The tokens between the colon and the semicolon, including commas. */
  readonly values: readonly Token[];
  /**
   * True if an error in the statement has already been reported, and its values cannot be trusted.
   */
  readonly damaged: boolean;
}

/** The most tokens in one statement. A list of every attribute, each with ^ and a comma, has 75. */
const VALUE_LIMIT = 256;
const TOKENS_PER_TURN = 256;

/**
 * Matches anything that looks like a password, even in a comment or an unreadable statement.
 * Messages must never quote such text.
 */
const PASSWORD_TEXT = /(\bpas{1,3}w\w{0,4}[ \t]*[ \t:=][ \t]*)(?:"[^"\r\n]*")*[^;\r\n]*/gi;

const isValue = (token: Token | undefined): boolean =>
  token?.kind === "word" || token?.kind === "string" || token?.kind === ")";

const isEnd = (token: Token | undefined): boolean =>
  token?.kind === "word" && token.text.toLowerCase() === "end";

/** Returns the statements of `diagnostics.source`, including the `end` statement. */
export function* parseStatements(diagnostics: Diagnostics, keywords: Keywords): Work<Statement[]> {
  let count = 0;
  for (const { 0: text, 1: keyword = "", index } of diagnostics.source.matchAll(PASSWORD_TEXT)) {
    diagnostics.hide({ start: index + keyword.length, end: index + text.length });
    if (++count % TOKENS_PER_TURN === 0) yield;
  }
  return yield* new Parser(yield* tokenize(diagnostics), keywords, diagnostics).file();
}

/** A statement that is still being read. */
interface Draft {
  start: number;
  end: number;
  keyword: string | undefined;
  values: Token[];
  damaged: boolean;
}

class Parser {
  private next = 0;
  private lastTurn = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly keywords: Keywords,
    private readonly diagnostics: Diagnostics,
  ) {}

  *file(): Work<Statement[]> {
    const statements: Statement[] = [];
    let ended = false;
    for (let head = this.take(); head !== undefined; head = this.take()) {
      const reported = this.diagnostics.total;
      if (head.kind === ";") {
        this.diagnostics.error(head.start, "This semicolon ends no statement", "Remove it.");
      } else {
        const statement = yield* this.statement(head);
        statements.push(statement);
        if (isEnd(head)) {
          ended = true;
          if (!statement.damaged) this.afterEnd(statement);
        }
      }
      if (this.endsTurn() || this.diagnostics.total > reported) yield;
    }
    if (!ended) this.missingEnd(statements.at(-1));
    return statements;
  }

  private afterEnd(end: Statement): void {
    const { diagnostics } = this;
    const extra = this.peek();
    if (extra === undefined || extra.kind === "open comment") return;
    if (this.isKeyword(extra)) {
      const suggestion = "Keep one end statement, after all the others.";
      diagnostics.error(end.start, "There are more statements after this end", suggestion);
      return;
    }
    if (extra.kind !== "open quote") {
      const suggestion = "Remove it, or put it between /* and */.";
      diagnostics.error(extra.start, "There is text after the end statement", suggestion);
    }
    this.next = this.tokens.length;
  }

  private missingEnd(last: Statement | undefined): void {
    const { diagnostics } = this;
    if (last === undefined) {
      if (this.tokens.length === 0) diagnostics.error(0, "The file has no statements");
      return;
    }
    // The error in a damaged last statement may have hidden the end, so no second error is
    // reported.
    const finished = diagnostics.source[last.end - 1] === ";";
    if (last.damaged && (last.keyword === "end" || last.values.length === 0 || !finished)) return;
    diagnostics.error(last.end, "The file has no end statement", 'Add "end;" as its last line.');
  }

  private *statement(head: Token): Work<Statement> {
    const { start, end } = head;
    const draft: Draft = { start, end, keyword: undefined, values: [], damaged: false };
    this.keyword(head, draft);
    if (head.kind === "open comment") return draft;
    const colon = !isEnd(head) && this.colon(draft);
    const valuesStart = this.peek()?.start ?? draft.end;
    const terminated = yield* this.values(draft);
    // An unknown keyword may be a misspelling of password, so its values are hidden from messages
    // too.
    if (draft.keyword === "password" || draft.keyword === undefined) {
      this.diagnostics.hide({ start: valuesStart, end: draft.end - (terminated ? 1 : 0) });
    }
    if (!draft.damaged) this.punctuation(head, draft, colon, terminated);
    return draft;
  }

  private keyword(head: Token, draft: Draft): void {
    const meanings = head.kind === "word" ? this.keywords.meanings(head.text) : [];
    if (meanings.length === 1) draft.keyword = meanings[0];
    else if (meanings.length > 1) {
      const [general, own] = meanings.toSorted();
      const suggestion = `Write "${general}" to speak for all, or "${own}" for this entry alone.`;
      this.damage(draft, head.start, `The case of "${head.text}" leaves it unclear`, suggestion);
    } else if (head.kind === "word") this.unknownKeyword(head, draft);
    else if (head.kind === "open quote" || head.kind === "open comment") draft.damaged = true;
    else this.damage(draft, head.start, "A statement begins with a keyword");
  }

  private unknownKeyword(head: Token, draft: Draft): void {
    const guess = this.keywords.guess(head.text);
    draft.keyword = guess;
    if (guess === "password" && this.peek()?.kind !== ":") {
      this.diagnostics.hide({ start: head.start + guess.length, end: head.end });
    }
    let suggestion = guess === undefined ? undefined : `Did you mean "${guess}"?`;
    if (/^(#|\/\/|--|%)/.test(head.text)) suggestion = "A comment goes between /* and */.";
    this.damage(draft, head.start, `${this.diagnostics.quote(head)} is not a keyword`, suggestion);
  }

  /**
   * Reads the colon after a keyword, and returns true if it was there. A character that was
   * probably typed in place of the colon is skipped.
   */
  private colon(draft: Draft): boolean {
    const token = this.peek();
    const mistyped =
      token?.kind === "," ||
      (token?.kind === "word" && token.text === "=") ||
      (token?.kind === ";" && this.continuesLine(1) && !this.isKeyword(this.peek(1)));
    if (token !== undefined && (token.kind === ":" || mistyped)) {
      draft.end = token.end;
      this.next++;
    }
    return token?.kind === ":";
  }

  /**
   * Reads to the end of the statement, and returns true if the statement ended with a semicolon.
   */
  private *values(draft: Draft): Work<boolean> {
    for (let token = this.peek(); token !== undefined; token = this.peek()) {
      if (this.beginsStatement(draft)) return false;
      const terminates = token.kind === ";" && !this.isStraySemicolon(draft);
      this.next++;
      draft.end = token.end;
      if (terminates) return true;
      if (token.kind === "open quote" || token.kind === "open comment") draft.damaged = true;
      if (token.kind === "open comment") return false;
      if (draft.values.length < VALUE_LIMIT) draft.values.push(token);
      else
        this.damage(draft, token.start, `A statement has at most ${VALUE_LIMIT} words and marks`);
      if (this.endsTurn() || token.kind === ";") yield;
    }
    return false;
  }

  /**
   * Returns true if the next token is the keyword of a new statement, although `draft` has had no
   * semicolon.
   */
  private beginsStatement(draft: Draft): boolean {
    const token = this.peek();
    if (token?.kind !== "word") return false;
    const known = this.keywords.has(token.text);
    const follower = this.peek(1);
    if (!known && follower?.kind !== ":") return false;
    const beginsLine = !this.continuesLine(0);
    const afterValue = draft.values.length > 0 && isValue(this.peek(-1));
    if (isEnd(token)) return afterValue || (beginsLine && this.peek(2) === undefined);
    if (follower?.kind !== ":") return afterValue && isValue(follower) && this.mayEndHere(draft);
    if (beginsLine) return true;
    if (known) return draft.keyword !== "password" || draft.values.length > 0;
    return afterValue && this.continuesLine(2) && this.mayEndHere(draft);
  }

  /**
   * Returns true if `draft` could end before the next token. A password with blanks, or stray text,
   * may contain any word, so it is assumed to continue to the end of its line.
   */
  private mayEndHere(draft: Draft): boolean {
    return !this.continuesLine(0) || !(draft.damaged || draft.keyword === "password");
  }

  /**
   * Returns true, and reports an error, if the next token is a semicolon that has more of the same
   * statement after it.
   */
  private isStraySemicolon(draft: Draft): boolean {
    const [semicolon, rest, after] = [this.peek(), this.peek(1), this.peek(2)];
    if (semicolon === undefined || rest === undefined || draft.keyword === "end") return false;
    if (!isValue(rest) || this.isKeyword(rest) || !this.continuesLine(1)) return false;
    const inPassword =
      draft.keyword === "password" && (after?.kind !== ":" || rest.start === semicolon.end);
    if (!inPassword && after?.kind !== ";" && after?.kind !== ",") return false;
    if (this.keywords.guess(rest.text) !== undefined) return false;
    const suggestion = "Separate values with commas, and quote any text that holds a semicolon.";
    this.damage(
      draft,
      semicolon.start,
      "What follows this semicolon is not a statement",
      suggestion,
    );
    return true;
  }

  /** Reports a statement's missing value, colon or semicolon. */
  private punctuation(head: Token, draft: Draft, colon: boolean, terminated: boolean): void {
    const { diagnostics } = this;
    const { keyword, values } = draft;
    if (keyword === "end") {
      if (values.length > 0) this.damage(draft, head.end, "end takes no value", 'Write "end;".');
    } else if (values.length === 0 && !(colon && terminated)) {
      this.damage(draft, head.end, `${keyword} has no value`, `Write "${keyword}: value;".`);
    } else if (!colon) {
      diagnostics.error(head.end, `A colon is missing after ${keyword}`, `Write "${keyword}:".`);
    }
    if (terminated || draft.damaged) return;
    // A comma or colon at the end was probably typed in place of the semicolon.
    const last = values.at(-1);
    const mistyped = last?.kind === "," || last?.kind === ":" ? values.pop() : undefined;
    const message = `A semicolon is missing at the end of this ${keyword} statement`;
    diagnostics.error(mistyped?.start ?? draft.end, message, 'Put ";" here.');
  }

  /** Marks a statement as damaged, and reports the error unless the statement already has one. */
  private damage(draft: Draft, offset: number, message: string, suggestion?: string): void {
    if (!draft.damaged) this.diagnostics.error(offset, message, suggestion);
    draft.damaged = true;
  }

  private isKeyword(token: Token | undefined): boolean {
    return token?.kind === "word" && this.keywords.has(token.text);
  }

  /**
   * Returns true if the token `ahead` places from here is on the same line as the token before it.
   */
  private continuesLine(ahead: number): boolean {
    const [before, token] = [this.peek(ahead - 1), this.peek(ahead)];
    if (before === undefined || token === undefined) return false;
    return this.diagnostics.lineOf(before.start) === this.diagnostics.lineOf(token.start);
  }

  private endsTurn(): boolean {
    if (this.next - this.lastTurn < TOKENS_PER_TURN) return false;
    this.lastTurn = this.next;
    return true;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens[this.next + ahead];
  }

  private take(): Token | undefined {
    return this.tokens[this.next++];
  }
}
