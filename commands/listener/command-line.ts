// The syntax of a command line. Nothing here runs anything.
//
// Blanks part words and `;` parts commands. Parentheses hold a list to iterate over, and brackets
// an active function. Double quotes protect all of these, and a doubled quote within them stands
// for one.

import { withLookAlikeNote } from "../../base/look-alike-characters.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";

/** Parentheses and brackets together. Each level is a recursion, here and when it is expanded. */
export const NESTING_LIMIT = 16;
/** Pieces handled between offers of the processor. */
export const PIECES_PER_STEP = 1024;

/** What is left once the active functions have given their values. */
export type PlainPiece =
  | { readonly kind: "blank" }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "list"; readonly pieces: readonly PlainPiece[] };

/** A command is a row of pieces. Those with no blank between them make one word. */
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
  const mend = `To mean ${mark} itself, write ${quoted(mark)}`;
  return new Refusal("bad_argument", UNBALANCED[mark], mend);
}

/** Called before each piece is made. It may refuse, since the host's memory must hold them all. */
type CountPiece = () => void;
const UNCOUNTED: CountPiece = () => undefined;

class Parser {
  private readonly tokens: Iterator<RegExpMatchArray>;
  /** The token that ended the last row, or "" at the end of the text. */
  private ending = "";
  private count = 0;

  /** Unless the text is `active`, brackets and semicolons are characters like any other. */
  constructor(
    text: string,
    private readonly active: boolean,
    private readonly countPiece: CountPiece,
  ) {
    this.tokens = text.matchAll(active ? LINE_TOKEN : VALUE_TOKEN);
  }

  /** The commands up to the end of the text, or up to what closes `opening`. */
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

/** Any word may be a user's text, so a look-alike is never replaced here. A refusal names it. */
export function* parseCommandLine(line: string, countPiece = UNCOUNTED): Work<Piece[][]> {
  try {
    return yield* new Parser(line, true, countPiece).commands();
  } catch (error) {
    if (!isRefusal(error, "bad_argument")) throw error;
    throw withLookAlikeNote(error, line.replace(/"[^"]*"/g, ""));
  }
}

/**
 * Rescans an active function's value, for blanks, quotes and parentheses. It may hold text that
 * someone else chose, so its brackets and semicolons are plain: no value can run a command.
 */
export function* parseValue(value: string, countPiece = UNCOUNTED): Work<PlainPiece[]> {
  return (yield* new Parser(value, false, countPiece).commands()).flat() as PlainPiece[];
}

/**
 * A command's refusal, with a look-alike named if one may be the cause. A refusal that is about one
 * of the words is not blamed on another, which may be the text of a message.
 */
export function withWordNote(refusal: Refusal, words: readonly string[]): Refusal {
  const [subject = ""] = refusal.subject.split("\n", 1);
  const blamed = words.filter((word) => subject === word || subject.endsWith(`>${word}`));
  return withLookAlikeNote(refusal, (blamed.length > 0 ? blamed : words).join(" "));
}

export const withQuotesDoubled = (text: string): string => text.replaceAll('"', '""');
export const quoted = (text: string): string => `"${withQuotesDoubled(text)}"`;

/** A text that will be read as these very words. */
export const lineOf = (words: readonly string[]): string =>
  words.map((word) => (/^[^\s"()[\];]+$/.test(word) ? word : quoted(word))).join(" ");
