// Reading one line. Outside quotes, case and blanks mean nothing, so there are no tokens: the parser
// asks for what could come next. Since a name is one letter and perhaps a digit, `FORI=STOP` can
// only be FOR I = S TO P. Outside quotes, a look-alike character is read as the one it stands for.

import type { Span } from "../../base/diagnostics.js";
import { asMeant, CURLED_STRING } from "../../base/look-alike-characters.js";

/** A syntax error. It is thrown, and ends the reading of its line. */
export class Mistake {
  constructor(
    readonly at: number,
    readonly message: string,
  ) {}
}

const STRING = new RegExp(`^(?:"[^"]*"|${CURLED_STRING})`);

export class Cursor {
  /** The line without its blanks and in upper case, and where each character of that came from. */
  private readonly packed: string;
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

  /** The offset in the source of what comes next. */
  get at(): number {
    return this.offsets[this.index] ?? this.line.end;
  }

  /** The offset just after what was last taken. */
  get after(): number {
    return this.ends[this.index - 1] ?? this.line.start;
  }

  get rest(): string {
    return this.packed.slice(this.index);
  }

  /** An apostrophe begins a remark. */
  get atLineEnd(): boolean {
    return /^('|$)/.test(this.rest);
  }

  get atStatementEnd(): boolean {
    return this.atLineEnd || /^[:\\]/.test(this.rest);
  }

  /** Takes the first of these that comes next, if any does. */
  take<Word extends string>(...words: readonly Word[]): Word | undefined {
    const word = words.find((one) => this.packed.startsWith(one, this.index));
    this.index += word?.length ?? 0;
    return word;
  }

  /** The same for a pattern, which must begin with `^`. */
  match(pattern: RegExp): string | undefined {
    const text = pattern.exec(this.rest)?.[0];
    this.index += text?.length ?? 0;
    return text;
  }

  expect<Word extends string>(...words: readonly Word[]): Word {
    return this.take(...words) ?? this.missing(words.map((word) => `"${word}"`).join(" or "));
  }

  /** What stands between quotes, as it was typed. */
  quoted(): string | undefined {
    const { at } = this;
    if (!this.rest.startsWith('"')) return undefined;
    const written =
      STRING.exec(this.source.slice(at, this.line.end))?.[0] ??
      this.fail("The string has no closing quote");
    while (this.at < at + written.length) this.index++;
    return written.slice(1, -1);
  }

  /** The rest of the line, as it was typed. */
  remainder(): string {
    const { after } = this;
    this.index = this.packed.length;
    return this.source.slice(after, this.line.end);
  }

  /** One item, and one more after each comma. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  /** Where two letters meet, the likely cause is a name from some later Basic. */
  missing(wanted: string): never {
    const inWord = /^[A-Z]{2}/i.test(this.source.slice(this.at - 1, this.at + 1));
    const hint = ". A name is one letter and perhaps a digit, unless it is a function's";
    return this.fail(`Expected ${wanted}${inWord ? hint : ""}`);
  }

  fail(message: string, at = this.at): never {
    throw new Mistake(at, message);
  }
}
