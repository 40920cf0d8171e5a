// Recognizes look-alikes: characters that word processors and some keyboards put in place of ASCII
// ones, such as a curly quote for a straight quote. Basic, ALM (the assembler), exec_com, command
// lines and master files all use this one table.
//
// When a look-alike can mean only one thing, a language accepts it as that ASCII text. Otherwise
// the language reports an error that names the character. Strings and comments may hold any
// character, so each language must keep them away from these functions.

import type { Compilation, Diagnostic } from "./diagnostics.js";
import { Refusal } from "./refusal.js";

interface LookAlike {
  /** The ASCII text to type instead. The text is empty for an invisible character. */
  readonly plain: string;
  readonly name: string;
  /**
   * Whether the character can only mean `plain`. A Greek ρ is not sure, for example, because the
   * writer may have meant it as a different variable from p.
   */
  readonly sure: boolean;
}

type Row = readonly [characters: string, plain: string, name: string];

/** The look-alikes that can mean only one thing, and so are accepted. */
const SURE: readonly Row[] = [
  ["“”„‟", '"', "a curly quote"],
  ["«»", '"', "an angle quote"],
  ["″", '"', "a double prime"],
  ["‘’‚‛", "'", "a curly apostrophe"],
  ["′", "'", "a prime"],
  ["\u2010\u2011", "-", "a typeset hyphen"],
  ["\u2013", "-", "an en dash"],
  ["\u2014", "-", "an em dash"],
  ["\u2012\u2015", "-", "a dash"],
  ["\u2212", "-", "a minus sign"],
  ["×∗⋅", "*", "a multiplication sign"],
  ["÷∕", "/", "a division sign"],
  ["ˆ", "^", "a circumflex accent"],
  ["≤⩽≦", "<=", "a less-or-equal sign"],
  ["≥⩾≧", ">=", "a greater-or-equal sign"],
  ["≠", "<>", "a not-equal sign"],
  ["\u037e", ";", "a Greek question mark"],
  ["\u00a0\u2007\u202f", " ", "a no-break space"],
  ["\u00ad", "", "a soft hyphen"],
  ["\u200b\u2060\ufeff", "", "a zero-width space"],
];

/** The look-alikes that could mean several things, and so are only named in an error. */
const DOUBTFUL: readonly Row[] = [
  ["…", "...", "an ellipsis"],
  ["·•∙", "*", "a raised dot"],
  ["⁄", "/", "a fraction slash"],
  ["´ʼ", "'", "an accent"],
  ["‹", "<", "an angle quote"],
  ["›", ">", "an angle quote"],
  ["∣¦│", "|", "an upright line"],
  ["、", ",", "an ideographic comma"],
  ["。", ".", "an ideographic full stop"],
  ["²", "^2", "a superscript"],
  ["³", "^3", "a superscript"],
];

/** Letters of other alphabets. Each one looks like the Latin letter at the same index. */
const LETTERS: readonly Row[] = [
  ["АВЕКМНОРСТУХІЈЅаеорсухіјѕ", "ABEKMHOPCTYXIJSaeopcyxijs", "a Cyrillic letter"],
  ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικνορυχ", "ABEZHIKMNOPTYXaikvopux", "a Greek letter"],
  ["İı", "Ii", "a Turkish letter"],
];

/** Ranges of characters for which Unicode's normal form NFKC supplies the ASCII text. */
const RANGES: readonly (readonly [range: RegExp, name: string])[] = [
  [/[\uff01-\uff5e]/, "a full-width form"],
  [/[\ufe50-\ufe6b]/, "a small form"],
  [/[\ufb00-\ufb06]/, "a ligature"],
  [/[\u210e\u{1d400}-\u{1d7ff}]/u, "a mathematical letter or digit"],
  [/\p{Zs}/u, "a typeset space"],
];

const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/u;
const NOT_ASCII = /[^\0-\x7f]/gu;

const entries = (rows: readonly Row[], sure: boolean): [string, LookAlike][] =>
  rows.flatMap(([characters, plain, name]) =>
    Array.from(characters, (character): [string, LookAlike] => [character, { plain, name, sure }]),
  );

const letterRows = LETTERS.flatMap(([letters, latin, name]) =>
  Array.from(letters, (letter, index): Row => [letter, latin.charAt(index), name]),
);

const TABLE = new Map([...entries(SURE, true), ...entries([...DOUBTFUL, ...letterRows], false)]);

function lookAlike(character: string): LookAlike | undefined {
  const listed = TABLE.get(character);
  if (listed !== undefined) return listed;
  if (INVISIBLE.test(character)) return { plain: "", name: "a formatting mark", sure: true };
  const name = RANGES.find(([range]) => range.test(character))?.[1];
  if (name === undefined) return undefined;
  const plain = character.normalize("NFKC");
  return /^[ -~]+$/.test(plain) ? { plain, name, sure: true } : undefined;
}

/** Returns the text with each sure look-alike replaced by the ASCII text that it stands for. */
export const asMeant = (text: string): string =>
  text.replace(NOT_ASCII, (character) => {
    const found = lookAlike(character);
    return found?.sure ? found.plain : character;
  });

/**
 * Replaces a sure look-alike only if its ASCII text has the same length. Every offset into the
 * result is therefore also correct for the original text.
 */
export const asMeantInPlace = (text: string): string =>
  text.replace(NOT_ASCII, (character) => {
    const plain = asMeant(character);
    return plain.length === character.length ? plain : character;
  });

const listedAs = (plain: string): string =>
  SURE.flatMap((row) => (row[1] === plain ? row[0] : [])).join("");

/** Every character that stands for a double quote, the straight one included. */
export const QUOTES = `"\uff02${listedAs('"')}`;

/**
 * A pattern for a string that opens with a look-alike quote. A string between a pair of curly
 * quotes may contain straight quotes.
 */
export const CURLED_STRING = `“[^“”\\n]*”|[${QUOTES.slice(1)}][^${QUOTES}\\n]*[${QUOTES}]`;

/** How many characters of a text are searched for a look-alike: the length of a typed line. */
const NOTE_LIMIT = 4096;

const codePoint = (character: string): string =>
  `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;

function describe(character: string, { plain, name }: LookAlike): string {
  const what = `${codePoint(character)}, ${name}`;
  if (plain === "") return `There is an invisible character here (${what}). Type this part again.`;
  if (plain === " ") return `What looks like a blank is ${what}. Type a blank instead.`;
  return `The character ${character} is ${what}. Type ${plain} instead.`;
}

/**
 * Returns two sentences that name the first look-alike in a text and say what to type instead, or
 * undefined if there is none. A word is skipped if any of its non-ASCII letters looks like no Latin
 * letter, because that word is really written in another alphabet.
 */
export function lookAlikeNote(text: string): string | undefined {
  for (const [word] of text.slice(0, NOTE_LIMIT).matchAll(/\p{L}{1,64}|[^\0-\x7f]/gu)) {
    const foreign = word.match(NOT_ASCII) ?? [];
    const [character = ""] = foreign;
    const found = foreign.every(lookAlike) ? lookAlike(character) : undefined;
    if (found !== undefined) return describe(character, found);
  }
  return undefined;
}

/**
 * Returns a note on the first non-ASCII character in a text, whether or not it is a look-alike. Use
 * this function where only ASCII is allowed.
 */
export function nonAsciiNote(text: string): string | undefined {
  const [character] = text.match(NOT_ASCII) ?? [];
  if (character === undefined) return undefined;
  const found = lookAlike(character);
  if (found !== undefined) return describe(character, found);
  const shown = /\p{C}|\p{Z}/u.test(character) ? "" : ` ${character}`;
  return `The character${shown} (${codePoint(character)}) cannot be used here. Type it in ASCII.`;
}

/**
 * Returns the refusal with an added line that names a look-alike in the refused text, if there is
 * one. Unusual kinds of space are ignored.
 */
export function withLookAlikeNote(refusal: Refusal, text: string): Refusal {
  const note = lookAlikeNote(text.replace(/[^\S\ufeff]/g, " "));
  if (note === undefined || refusal.message.includes(note)) return refusal;
  const { code, reason, subject } = refusal;
  return new Refusal(code, reason, subject === "" ? note : `${subject}\n${note}`);
}

/** How many characters on each side of an error are searched. A line can be a megabyte long. */
const REACH = 512;

/**
 * Adds a note to each error that a look-alike may have caused. Hidden text is never named.
 *
 * @param userText A global pattern that matches the language's strings and comments in one line.
 * @param noteOn Returns the note, if any. It receives the line from the word in error onward, with
 *   strings and comments replaced by blanks.
 */
export function namingLookAlikes<Value>(
  compilation: Compilation<Value>,
  source: string,
  userText: RegExp,
  noteOn = lookAlikeNote,
): Compilation<Value> {
  const withNote = (diagnostic: Diagnostic): Diagnostic => {
    const { severity, offset, column, suggestion } = diagnostic;
    const start = offset - Math.min(column - 1, REACH);
    const [line = ""] = source.slice(start, offset + REACH).split(/[\r\n]/, 1);
    if (severity !== "error" || line.search(NOT_ASCII) < 0) return diagnostic;
    const code = line
      .replace(userText, (text) => " ".repeat(text.length))
      .replace(/[^\0-\x7f]/g, (unit, at: number) => (compilation.hidden[start + at] ? "*" : unit));
    const note = noteOn(code.slice(code.lastIndexOf(" ", offset - start - 1) + 1));
    if (note === undefined) return diagnostic;
    return { ...diagnostic, suggestion: suggestion === undefined ? note : `${note} ${suggestion}` };
  };
  return { ...compilation, diagnostics: compilation.diagnostics.map(withNote) };
}
