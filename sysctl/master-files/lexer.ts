// Splits a master file into tokens: words, quoted strings and the marks ( ) , : ; ^
//
// Blanks, control characters and comments only separate tokens. The lexer undoes the changes that a
// word processor makes: curly quotes count as quotes, special spaces count as blanks, and invisible
// characters are dropped. Other characters that look like ASCII are replaced only in keywords and
// in the marks around values.
//
// A quote or comment that is never closed is reported here. The lexer ends it where the writer most
// likely meant it to end, so that the statements after it are still read.

import type { Compilation, Diagnostics, Span } from "../../base/diagnostics.js";
import { asMeant, asMeantInPlace, namingLookAlikes } from "../../base/look-alike-characters.js";
import type { Work } from "../../base/work.js";

type Mark = "(" | ")" | "," | ":" | ";" | "^";

export interface Token extends Span {
  readonly kind: "word" | "string" | Mark | "open quote" | "open comment";
  /** The token's text. For a string, the quotes are removed. */
  readonly text: string;
}

const TOKENS_PER_TURN = 512;
/** The longest word that could be a keyword, allowing for invisible characters in it. */
const KEYWORD_LIMIT = 128;

// Backspace does not separate tokens, because Multics used it to underline the letters of a name.
const SPACE = /(?:(?![\b])[\s\p{Cc}\p{Cf}]){1,4096}/uy;
const WORD_END = /[():;,^"“”„：；\u037e]|\/\*|(?![\b\ufeff])[\s\p{Cc}]/gu;
const MARKS = "(),:;^";
const QUOTES = '"“”„';

/**
 * Matches a string that opens and closes on one line. Two quotes in a row mean one quote character.
 */
const STRAIGHT_STRING = /"[^"\r\n]*(?:""[^"\r\n]*)*"(?!")/y;
const CURLY_STRING = /["“”„][^"“”\r\n]*(?:["“”]{2}[^"“”\r\n]*)*["“”](?!["“”])/y;
/**
 * Matches the end of a string that probably lacks its closing quote. Such a string runs into the
 * next statement, and stops at the quote that opens that statement's value.
 */
const RUN_ON = /;\s*\w+\s*:\s*.$/;
const AFTER_STRING = /[ \t]*(?:[;,\r\n]|\/\*|$)/y;
/**
 * Matches the place to end an unclosed string: the end of the line, or a semicolon that is followed
 * only by a comment or another statement.
 */
const OPEN_QUOTE_END = /[\r\n]|$|;[^\S\r\n]*(?:[\r\n]|$|\/\*|\w+[ \t]*:|end\b)/gi;
const STATEMENT_FOLLOWS = /[^\S\r\n]{0,256}(?:[\r\n]|$|\/\*|\w{1,32}[:：]|end\b)/y;
const STATEMENT_LINE = /^[\t\p{Zs}]*(?:\w+[ \t]*:.*?|end[ \t]*);/gimu;

const plainBlanks = (text: string): string =>
  text.replace(/[\u200b\u2060\ufeff]/g, "").replace(/\p{Zs}/gu, " ");

const plainApostrophes = (text: string): string => text.replace(/[‘’]/g, "'");

/**
 * Adds a note to each error whose line has a character that only looks like ASCII. Characters
 * inside strings and comments are ignored.
 */
export const withLookAlikesNamed = <Value>(
  compilation: Compilation<Value>,
  source: string,
): Compilation<Value> =>
  namingLookAlikes(compilation, source, /"[^"]*"|[“„][^“”]*[“”]|\/\*.*?(?:\*\/|$)|[\s\p{Cf}]/gu);

export const tokenize = (diagnostics: Diagnostics): Work<Token[]> => new Lexer(diagnostics).run();

class Lexer {
  private readonly source: string;
  private readonly tokens: Token[] = [];
  private readonly lastCommentEnd: number;
  private offset = 0;

  constructor(private readonly diagnostics: Diagnostics) {
    this.source = diagnostics.source;
    this.lastCommentEnd = this.source.lastIndexOf("*/");
  }

  *run(): Work<Token[]> {
    for (let steps = 1; this.offset < this.source.length; steps++) {
      const reported = this.diagnostics.total;
      this.step();
      if (steps % TOKENS_PER_TURN === 0 || this.diagnostics.total > reported) yield;
    }
    return this.tokens;
  }

  private step(): void {
    const { source, offset } = this;
    const character = asMeantInPlace(source.charAt(offset));
    const space = this.match(SPACE, offset);
    if (space !== null) this.offset += space[0].length;
    else if (this.isMark(offset)) this.emit(character as Mark, offset + 1, character);
    else if (QUOTES.includes(source.charAt(offset))) this.string();
    else if (source.startsWith("/*", offset)) this.comment();
    else this.word();
  }

  private get atKeyword(): boolean {
    return (this.tokens.at(-1)?.kind ?? ";") === ";";
  }

  /**
   * Returns true if the character at `offset` is a mark. A value may contain a character that looks
   * like a colon or semicolon, so such a character counts only after a keyword or at a statement's
   * end.
   */
  private isMark(offset: number): boolean {
    const written = this.source.charAt(offset);
    if (MARKS.includes(written)) return true;
    const meant = asMeantInPlace(written);
    if (meant === ";") return this.match(STATEMENT_FOLLOWS, offset + 1) !== null;
    const keywordAt = this.tokens.length - (offset === this.offset ? 1 : 0);
    return meant === ":" && (this.tokens[keywordAt - 1]?.kind ?? ";") === ";";
  }

  private word(): void {
    let end = this.search(WORD_END, this.offset + 1);
    while (/[：；\u037e]/.test(this.source.charAt(end)) && !this.isMark(end))
      end = this.search(WORD_END, end + 1);
    const text = this.source.slice(this.offset, end);
    if (!/[^ -~]/.test(text)) this.emit("word", end, text);
    else if (this.atKeyword && text.length <= KEYWORD_LIMIT) this.emit("word", end, asMeant(text));
    else this.emit("word", end, plainApostrophes(text.replace(/\p{Cf}/gu, "")));
  }

  private string(): void {
    const straight = this.closedString(STRAIGHT_STRING);
    const written = straight ?? this.closedString(CURLY_STRING);
    if (written === undefined) {
      this.diagnostics.error(this.offset, "This quote is never closed", 'End the text with ".');
      this.emit("open quote", this.search(OPEN_QUOTE_END, this.offset + 1), "");
      return;
    }
    const inner = plainBlanks(written.slice(1, -1));
    // Straight outer quotes show that no word processor changed the text, so curly ones inside are
    // kept.
    const text = straight === undefined ? plainApostrophes(inner).replace(/[“”]/g, '"') : inner;
    this.emit("string", this.offset + written.length, text.replaceAll('""', '"'));
  }

  /**
   * Returns the string that starts here, with its quotes, or undefined if it is not properly
   * closed.
   */
  private closedString(form: RegExp): string | undefined {
    const written = this.match(form, this.offset)?.[0];
    if (written === undefined || !RUN_ON.test(written)) return written;
    return this.match(AFTER_STRING, this.offset + written.length) === null ? undefined : written;
  }

  private comment(): void {
    const { source, offset, diagnostics } = this;
    if (this.lastCommentEnd < offset + 2) {
      diagnostics.error(offset, "This comment is never closed", "End it with */.");
      this.emit("open comment", this.search(STATEMENT_LINE, offset + 2), "");
      return;
    }
    this.offset = source.indexOf("*/", offset + 2) + 2;
    // A comment may contain statements and another /*. But that is also what a forgotten */ looks
    // like, which would silently drop users, so it causes a warning.
    const text = source.slice(offset + 2, this.offset);
    const inner = text.lastIndexOf("/*");
    if (inner > 0 && text.slice(0, inner).search(STATEMENT_LINE) > 0) {
      const line = diagnostics.lineOf(this.offset - 1);
      const message = `This comment runs on to line ${line}, over statements and another /*`;
      diagnostics.warn(offset, message, "If those statements should count, end it with */.");
    }
  }

  private emit(kind: Token["kind"], end: number, text: string): void {
    this.tokens.push({ kind, text, start: this.offset, end });
    this.offset = end;
  }

  private match(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.source);
  }

  /**
   * Returns the offset of the next match of `pattern`, or the end of the source if there is none.
   */
  private search(pattern: RegExp, from: number): number {
    return this.match(pattern, from)?.index ?? this.source.length;
  }
}
