// Reads numbers and strings from assembler source, and converts them to 36-bit words. Both the data
// operations (such as `dec`) and literals (such as `=5`) use these functions.

import { asMeant, lookAlikeNote } from "../../base/look-alike-characters.js";
import { counted } from "../../base/phrases.js";
import { byteLength, encodeText } from "../../base/utf8.js";
import { doubleFromNumber, singleFromNumber } from "../../emu/cpu/floating-format.js";
import { packBytes, WORD_LIMIT } from "../../emu/words.js";
import { ACC_LIMIT, accWords } from "../../rings/machine-code/stored-values.js";
import { fieldOf, wholeNumber, withinWord } from "./expressions.js";
import { Mistake, type Piece, type Scanner } from "./scanner.js";

/** Matches anything that looks like a number, so that an error can quote all of a malformed one. */
const NUMERAL = /[+-]?[\d.](?:[ed][+-]|[\w.])*/iy;
const INTEGER = /^[+-]?\d+$/;
const FLOATING = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const DELIMITER = /[^\s;]/uy;
const ANY_CHARACTER = /[^\r\n]/uy;
/** The closing quote for each opening curly quote. Editors often curl straight quotes. */
const CLOSING_QUOTES = new Map([
  ["“", "”"],
  ["‘", "’"],
]);

/** The 64 characters of General Electric's six-bit code, BCD (binary-coded decimal), in order. */
const BCD = "0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);'+/STUVWXYZ_,%=\"!";
const BCD_PER_WORD = 6;

export interface Constant {
  readonly kind: "integer" | "floating" | "text";
  readonly words: readonly number[];
}

/**
 * Reads a decimal integer or floating-point number. The result has two words if `double` is true or
 * if the exponent is written with `d`.
 */
export function decimal(scanner: Scanner, double = false): Constant {
  const numeral = scanner.take(NUMERAL);
  if (numeral === undefined) throw scanner.expected("a decimal number");
  const { text, start } = numeral;
  if (INTEGER.test(text)) return integer(Number(text), start, double);
  if (!FLOATING.test(text)) {
    const message = `${scanner.diagnostics.quote(numeral)} is not a decimal number`;
    throw new Mistake(start, message, "Write it as 12, -1.5, 2e10 or, in double precision, 2d10.");
  }
  const value = Number(text.replace(/d/i, "e"));
  const words = double || /d/i.test(text) ? doubleFromNumber(value) : singleFromNumber(value);
  if (words === undefined || (value === 0 && /^[^de]*[1-9]/i.test(text)))
    throw new Mistake(start, "A floating-point magnitude must be from 1.5e-39 to 1.7e38, or zero");
  return { kind: "floating", words: [words].flat() };
}

/** Returns an integer as a two's complement word, or as two words if `double` is true. */
export function integer(value: number, start: number, double = false): Constant {
  const word = fieldOf(withinWord(value, start), start, "An integer", 36);
  return { kind: "integer", words: double ? [value < 0 ? WORD_LIMIT - 1 : 0, word] : [word] };
}

export function octalNumber(scanner: Scanner): number {
  const negative = scanner.accept("-");
  const digits = scanner.take(/\d\w*/y);
  if (digits === undefined) throw scanner.expected("an octal number");
  return negative ? 0 - wholeNumber(digits, 8) : wholeNumber(digits, 8);
}

/**
 * Returns a note for an unclosed string if a look-alike character, such as a curly quote, may be
 * the cause. The look-alike may be the opening delimiter, or a character meant as the closing one.
 */
function unclosedStringNote(opening: string, text: string): string {
  const marks = [opening, ...text].filter((mark) => asMeant(mark) === asMeant(opening));
  return lookAlikeNote(marks.join(" ")) ?? "";
}

/**
 * Reads a string such as `/text/`, whose first character is its delimiter. A doubled delimiter
 * inside the string stands for one such character.
 */
export function delimited(scanner: Scanner): Piece {
  scanner.next();
  const opening = scanner.takeWritten(DELIMITER);
  if (opening === undefined) throw scanner.expected("a string, as /text/");
  const closing = CLOSING_QUOTES.get(opening.text) ?? opening.text;
  for (let text = ""; ; ) {
    const character = scanner.takeWritten(ANY_CHARACTER)?.text;
    if (character === undefined) {
      const advice = `It ends at the next ${scanner.diagnostics.quote(opening)}, on the same line.`;
      throw new Mistake(
        opening.start,
        "This string is not closed",
        `${advice} ${unclosedStringNote(opening.text, text)}`.trimEnd(),
      );
    }
    if (character === closing) {
      if (!scanner.diagnostics.source.startsWith(closing, scanner.position))
        return { text, start: opening.start, end: scanner.position };
      scanner.takeWritten(ANY_CHARACTER);
    }
    text += character;
  }
}

/** Reads exactly `count` bytes of text as they were written, including any blanks. */
export function countedText(scanner: Scanner, count: number): string {
  const start = scanner.position;
  let text = "";
  while (byteLength(text) < count) {
    const character = scanner.takeWritten(ANY_CHARACTER);
    if (character === undefined) break;
    text += character.text;
  }
  if (byteLength(text) === count) return text;
  throw new Mistake(start, `Exactly ${counted(count, "character")} must come here`);
}

/** Returns the words of an `aci` string, which has four nine-bit characters in each word. */
export const aciWords = (text: string): number[] => [...packBytes(encodeText(text))];

/** Returns the words of an ACC string, whose first character holds its length. */
export function accString({ text, start }: Piece): number[] {
  if (byteLength(text) > ACC_LIMIT)
    throw new Mistake(start, `An ACC string has at most ${ACC_LIMIT} characters`);
  return accWords(text);
}

/** Returns the words of a `bci` string, which has six BCD characters in each word. */
export function bciWords({ text, start }: Piece): number[] {
  const words: number[] = [];
  for (let at = 0; at < text.length; at += BCD_PER_WORD) {
    const characters = [...text.slice(at, at + BCD_PER_WORD).padEnd(BCD_PER_WORD)];
    const codes = characters.map((character) => BCD.indexOf(character.toUpperCase()));
    if (codes.includes(-1))
      throw new Mistake(start, "This string has a character with no six-bit code", "Use aci.");
    words.push(codes.reduce((word, code) => word * BCD.length + code));
  }
  return words;
}
