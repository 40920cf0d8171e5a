// Reads one line of Basic for the parser. Outside quotes, letter case and blanks have no meaning,
// so the line is not split into tokens. Instead, the parser asks whether a particular word comes
// next. This works because a variable's name is one letter and an optional digit: `FORI=STOP` can
// only mean FOR I = S TO P.
//
// Outside quotes, a look-alike character (such as a typeset minus sign) is read as the ASCII
// character that it resembles.

import type { Span } from "../../base/diagnostics.js";
import { asMeant, CURLED_STRING } from "../../base/look-alike-characters.js";

/** A syntax error at an offset in the source. Throwing one ends the parsing of its line. */
export class Mistake {
  constructor(
    readonly at: number,
    readonly message: string,
  ) {}
}

const STRING = new RegExp(`^(?:"[^"]*"|${CURLED_STRING})`);

export class Cursor {
  /** The line in upper case, with its blanks removed. */
  private readonly packed: string;
  /** Where each character of `packed` starts in the source. `ends` holds where each one ends. */
  private readonly offsets: number[] = [];
  private readonly ends: number[] = [];
  private index = 0;

  constructor(
    private readonly source: string,
    private readonly line: Span,
  ) {
    const text = source.slice(line.start, line.end);
    let packed = "";
    for (const { 0: character, index } of text.matchAll(/\S/gu)) {
      packed += character <= "~" ? character : asMeant(character);
      while (this.offsets.length < packed.length) {
        this.offsets.push(line.start + index);
        this.ends.push(line.start + index + character.length);
      }
    }
    this.packed = packed.replace(/[a-z]+/g, (word) => word.toUpperCase());
  }

  /** The offset in the source of the next character to be read. */
  get at(): number {
    return this.offsets[this.index] ?? this.line.end;
  }

  /** The offset in the source just after the last character that was read. */
  get after(): number {
    return this.ends[this.index - 1] ?? this.line.start;
  }

  /** The unread part of the line, in upper case and without blanks. */
  get rest(): string {
    return this.packed.slice(this.index);
  }

  /** Whether the line has no more code. An apostrophe begins a remark, so it ends the code. */
  get atLineEnd(): boolean {
    return /^('|$)/.test(this.rest);
  }

  get atStatementEnd(): boolean {
    return this.atLineEnd || /^[:\\]/.test(this.rest);
  }

  /** Consumes and returns the first of `words` that comes next. Returns undefined if none does. */
  take<Word extends string>(...words: readonly Word[]): Word | undefined {
    const word = words.find((one) => this.packed.startsWith(one, this.index));
    this.index += word?.length ?? 0;
    return word;
  }

  /** Consumes and returns the text that a pattern matches. The pattern must begin with `^`. */
  match(pattern: RegExp): string | undefined {
    const text = pattern.exec(this.rest)?.[0];
    this.index += text?.length ?? 0;
    return text;
  }

  /** Works like `take`, but throws a syntax error if none of the words comes next. */
  expect<Word extends string>(...words: readonly Word[]): Word {
    return this.take(...words) ?? this.missing(words.map((word) => `"${word}"`).join(" or "));
  }

  /** Reads a quoted string if one comes next, and returns its contents as they were typed. */
  quoted(): string | undefined {
    const { at } = this;
    if (!this.rest.startsWith('"')) return undefined;
    const written =
      STRING.exec(this.source.slice(at, this.line.end))?.[0] ??
      this.fail("The string has no closing quote");
    while (this.at < at + written.length) this.index++;
    return written.slice(1, -1);
  }

  /** Consumes the rest of the line, and returns it as it was typed. */
  remainder(): string {
    const { after } = this;
    this.index = this.packed.length;
    return this.source.slice(after, this.line.end);
  }

  /** Reads one or more items separated by commas. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  /**
   * Throws a syntax error that says what was expected. An error between two letters gets a hint,
   * because the user has probably written a long variable name, as later Basics allow.
   */
  missing(wanted: string): never {
    const inWord = /^[A-Z]{2}/i.test(this.source.slice(this.at - 1, this.at + 1));
    const hint = ". A name is one letter and perhaps a digit, unless it names a function";
    return this.fail(`Expected ${wanted}${inWord ? hint : ""}`);
  }

  fail(message: string, at = this.at): never {
    throw new Mistake(at, message);
  }
}
