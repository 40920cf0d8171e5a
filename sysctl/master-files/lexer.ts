// Cuts a master file into tokens: words, quoted strings and the marks ( ) , : ; ^
//
// Blanks, control characters and comments only part the tokens. What a word processor does to
// text is undone here: its quotes are quotes, its spaces are blanks, and what it adds unseen is
// dropped. Other look-alikes are replaced in keywords, and in the marks around values. A quote or comment that is never closed is reported here, and ends where its writer
// most likely meant it to, so that the statements after it are still read.

import type { Compilation, Diagnostics, Span } from "../../base/diagnostics.js";
import { asMeant, asMeantInPlace, namingLookAlikes } from "../../base/look-alike-characters.js";
import type { Work } from "../../base/work.js";

type Mark = "(" | ")" | "," | ":" | ";" | "^";

export interface Token extends Span {
  readonly kind: "word" | "string" | Mark | "open quote" | "open comment";
  /** What it says: for a string, without its quotes. */
  readonly text: string;
}

const TOKENS_PER_TURN = 512;
/** No keyword is longer, even with invisible characters in it. */
const KEYWORD_LIMIT = 128;

// Backspace does not part tokens: Multics underlined the letters of a name with it.
const SPACE = /(?:(?![\b])[\s\p{Cc}\p{Cf}]){1,4096}/uy;
const WORD_END = /[():;,^"“”„：；\u037e]|\/\*|(?![\b\ufeff])[\s\p{Cc}]/gu;
const MARKS = "(),:;^";
const QUOTES = '"“”„';

/** From an opening quote to its closing one, on one line. A doubled quote stands for one. */
const STRAIGHT_STRING = /"[^"\r\n]*(?:""[^"\r\n]*)*"(?!")/y;
const CURLY_STRING = /["“”„][^"“”\r\n]*(?:["“”]{2}[^"“”\r\n]*)*["“”](?!["“”])/y;
/** A string that ends so has run on into another statement, up to the quote that opens its value. */
const RUN_ON = /;\s*\w+\s*:\s*.$/;
const AFTER_STRING = /[ \t]*(?:[;,\r\n]|\/\*|$)/y;
/** The end of the line, or a semicolon that has only a comment or another statement after it. */
const OPEN_QUOTE_END = /[\r\n]|$|;[^\S\r\n]*(?:[\r\n]|$|\/\*|\w+[ \t]*:|end\b)/gi;
const STATEMENT_FOLLOWS = /[^\S\r\n]{0,256}(?:[\r\n]|$|\/\*|\w{1,32}[:：]|end\b)/y;
const STATEMENT_LINE = /^[\t\p{Zs}]*(?:\w+[ \t]*:.*?|end[ \t]*);/gimu;

const plainBlanks = (text: string): string =>
  text.replace(/[\u200b\u2060\ufeff]/g, "").replace(/\p{Zs}/gu, " ");

const plainApostrophes = (text: string): string => text.replace(/[‘’]/g, "'");

/** Names the look-alikes that stand outside strings and comments, on the lines that have errors. */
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

  /** A value may hold a look-alike of a mark, so one counts only after a keyword or a statement. */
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
    // Between straight quotes nothing was curled for the writer, so what is curly is meant.
    const text = straight === undefined ? plainApostrophes(inner).replace(/[“”]/g, '"') : inner;
    this.emit("string", this.offset + written.length, text.replaceAll('""', '"'));
  }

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
    // The language allows this, but it is also how a forgotten */ silently drops users.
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

  /** Where `pattern` is next found, or else the end of the source. */
  private search(pattern: RegExp, from: number): number {
    return this.match(pattern, from)?.index ?? this.source.length;
  }
}
