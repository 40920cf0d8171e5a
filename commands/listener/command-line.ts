// This module parses a command line into pieces. It does not run anything.
//
// Blanks separate words, and `;` separates commands. Parentheses hold a list, and the command is
// run once for each element of the list. Brackets hold an active function: a command whose result
// becomes part of the line. Inside double quotes all these characters are ordinary text, and two
// double quotes together stand for one.

import { withLookAlikeNote } from "../../base/look-alike-characters.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";

/**
 * How deeply parentheses and brackets may nest, counted together. Parsing and expanding a line both
 * recurse once for each level, so this limit protects the host's stack.
 */
export const NESTING_LIMIT = 16;
/** How many pieces are handled before other processes get a turn. */
export const PIECES_PER_STEP = 1024;

/**
 * A piece that contains no active function. Only these remain after each active function has been
 * replaced by its value.
 */
export type PlainPiece =
  | { readonly kind: "blank" }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "list"; readonly pieces: readonly PlainPiece[] };

/**
 * One part of a command. A command is an array of pieces, and pieces with no blank between them
 * join to make one word.
 */
export type Piece =
  | PlainPiece
  | { readonly kind: "list"; readonly pieces: readonly Piece[] }
  | { readonly kind: "function"; readonly commands: readonly (readonly Piece[])[] };

const LINE_TOKEN = /\s+|(?:"[^"]*")+|[^\s"()[\];]+|./gs;
const VALUE_TOKEN = /\s+|(?:"[^"]*")+|[^\s"()]+|./gs;

const UNBALANCED = {
  '"': "A quote is not closed",
  "(": "A parenthesis is not closed",
  "[": "A bracket is not closed",
  ")": "A parenthesis is closed that is not open",
  "]": "A bracket is closed that is not open",
};

function unbalanced(mark: keyof typeof UNBALANCED): Refusal {
  const fix = `To mean ${mark} itself, write ${quoted(mark)}`;
  return new Refusal("bad_argument", UNBALANCED[mark], fix);
}

/**
 * A function that the parser calls before it makes each piece, to count the host memory that the
 * pieces take. It throws a refusal if they take too much.
 */
type CountPiece = () => void;
const UNCOUNTED: CountPiece = () => undefined;

class Parser {
  private readonly tokens: Iterator<RegExpMatchArray>;
  /** The token that ended the last row of pieces, or "" if the end of the text did. */
  private ending = "";
  private count = 0;

  /**
   * `active` is true for a command line, and false for the value of an active function. When it is
   * false, brackets and semicolons are ordinary characters.
   */
  constructor(
    text: string,
    private readonly active: boolean,
    private readonly countPiece: CountPiece,
  ) {
    this.tokens = text.matchAll(active ? LINE_TOKEN : VALUE_TOKEN);
  }

  /**
   * Parses commands up to the mark that closes `opening`. With no `opening`, parses to the end of
   * the text.
   */
  *commands(opening?: "(" | "[", depth = 0): Work<Piece[][]> {
    if (depth > NESTING_LIMIT) {
      const reason = `Parentheses and active functions nest at most ${NESTING_LIMIT} deep`;
      throw new Refusal("limit_reached", reason);
    }
    const commands = [yield* this.row(depth)];
    while (this.ending === ";" && opening !== "(") commands.push(yield* this.row(depth));
    const { ending } = this;
    if (opening !== undefined && opening + ending !== "()" && opening + ending !== "[]")
      throw unbalanced(opening);
    if (opening === undefined && (ending === ")" || ending === "]")) throw unbalanced(ending);
    return commands;
  }

  /**
   * Parses one row of pieces, up to a `;`, a closing parenthesis or bracket, or the end of the
   * text.
   */
  private *row(depth: number): Work<Piece[]> {
    const pieces: Piece[] = [];
    for (;;) {
      if (++this.count % PIECES_PER_STEP === 0) yield;
      this.countPiece();
      const token: string = this.tokens.next().value?.[0] ?? "";
      if (token === "" || token === ")" || (this.active && (token === ";" || token === "]"))) {
        this.ending = token;
        return pieces;
      }
      if (token === "(") {
        pieces.push({ kind: "list", pieces: (yield* this.commands(token, depth + 1)).flat() });
      } else if (token === "[" && this.active) {
        pieces.push({ kind: "function", commands: yield* this.commands(token, depth + 1) });
      } else pieces.push(simplePiece(token));
    }
  }
}

function simplePiece(token: string): PlainPiece {
  if (token === '"') throw unbalanced(token);
  if (/^\s/.test(token)) return { kind: "blank" };
  const text = token.startsWith('"') ? token.slice(1, -1).replaceAll('""', '"') : token;
  return { kind: "text", text };
}

/**
 * Parses a line into its commands. A look-alike character, such as a curly quote, is never replaced
 * here, because any word may be text that the user meant. If the line is refused, the refusal
 * points out the look-alike.
 */
export function* parseCommandLine(line: string, countPiece = UNCOUNTED): Work<Piece[][]> {
  try {
    return yield* new Parser(line, true, countPiece).commands();
  } catch (error) {
    if (!isRefusal(error, "bad_argument")) throw error;
    throw withLookAlikeNote(error, line.replace(/"[^"]*"/g, ""));
  }
}

/**
 * Parses the value of an active function, in which only blanks, quotes and parentheses are special.
 * The value may contain text that another user chose, such as an entry's name. Brackets and
 * semicolons are therefore ordinary characters here, so that a value can never run a command.
 */
export function* parseValue(value: string, countPiece = UNCOUNTED): Work<PlainPiece[]> {
  return (yield* new Parser(value, false, countPiece).commands()).flat() as PlainPiece[];
}

/**
 * Returns a command's refusal, with a note added if a look-alike character in `words` may be the
 * cause. If the refusal is about one particular word, only that word is examined, because the
 * others may be the text of a message.
 */
export function withLookAlikeNoteForWords(refusal: Refusal, words: readonly string[]): Refusal {
  const [subject = ""] = refusal.subject.split("\n", 1);
  const blamed = words.filter((word) => subject === word || subject.endsWith(`>${word}`));
  return withLookAlikeNote(refusal, (blamed.length > 0 ? blamed : words).join(" "));
}

export const withQuotesDoubled = (text: string): string => text.replaceAll('"', '""');
export const quoted = (text: string): string => `"${withQuotesDoubled(text)}"`;

/**
 * Joins words into a command line, quoting them where needed, so that parsing the line returns
 * exactly these words.
 */
export const lineOf = (words: readonly string[]): string =>
  words.map((word) => (/^[^\s"()[\];]+$/.test(word) ? word : quoted(word))).join(" ");
