// Iteration turns a command that contains lists into the separate commands that it stands for. A
// list is written in parentheses.
//
// The lists of one command advance together, so `rename (a b) (c d)` means `rename a c` and then
// `rename b d`. A list inside another list adds elements to the outer one, so `(a b(1 2))` means
// `(a b1 b2)`.

import { counted, grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import type { HostMemory } from "../../rings/native.js";
import { PIECES_PER_STEP, type PlainPiece } from "./command-line.js";

/**
 * The most elements in a list. This is more than the number of entries that a directory can hold.
 */
const ITERATION_LIMIT = 10_000;
/**
 * The most characters that one command may expand to. This is enough to run a long command on each
 * entry of a full directory.
 */
const EXPANSION_LIMIT = SEGMENT_CHARACTERS;

/**
 * Counts the text that is produced while one command is expanded, and refuses too much. The limit
 * exists because the text takes host memory.
 */
export class Allowance {
  private spent = 0;
  private parts = 0;

  /**
   * Pass `hostMemory` if the text will be kept while other commands run. The text then also counts
   * against the process's limit on host memory.
   */
  constructor(private readonly hostMemory?: HostMemory) {}

  /**
   * Counts a text against the limit, and returns the same text. An empty text counts as one
   * character.
   */
  spend(text: string): string {
    this.spent += text.length + 1;
    if (this.spent > EXPANSION_LIMIT) {
      const reason = `A command can expand to at most ${grouped(EXPANSION_LIMIT)} characters`;
      throw new Refusal("limit_reached", reason);
    }
    this.countPart();
    return text;
  }

  countPart(): void {
    this.hostMemory?.holdAtLeast(this.spent, ++this.parts);
  }
}

/** A word before iteration. Each of its parts is either plain text or the elements of a list. */
type Word = (string | readonly string[])[];

function* wordsOf(pieces: readonly PlainPiece[], allowance: Allowance): Work<Word[]> {
  const words: Word[] = [[]];
  for (const [index, piece] of pieces.entries()) {
    if (index % PIECES_PER_STEP === PIECES_PER_STEP - 1) yield;
    if (piece.kind === "blank") words.push([]);
    else if (piece.kind === "text") words.at(-1)?.push(piece.text);
    else words.at(-1)?.push(yield* elementsOf(piece.pieces, allowance));
  }
  return words.filter((word) => word.length > 0);
}

function* elementsOf(pieces: readonly PlainPiece[], allowance: Allowance): Work<string[]> {
  const elements: string[] = [];
  for (const word of yield* wordsOf(pieces, allowance)) {
    elements.push(...(yield* roundsOf([word], allowance)).flat());
    if (elements.length > ITERATION_LIMIT) {
      const reason = `A list has at most ${grouped(ITERATION_LIMIT)} elements`;
      throw new Refusal("limit_reached", reason);
    }
  }
  return elements;
}

/**
 * Returns the words for each round of the iteration. The first round uses the first element of
 * every list, and so on, so all the lists must have the same length.
 */
function* roundsOf(words: readonly Word[], allowance: Allowance): Work<string[][]> {
  const lists = words.flat().filter((part) => typeof part !== "string");
  const [count = 1, other] = new Set(lists.map((list) => list.length));
  if (other !== undefined) {
    const reason = `Lists step together, but one has ${counted(count, "element")} and another ${grouped(other)}`;
    throw new Refusal("bad_argument", reason);
  }
  const rounds: string[][] = [];
  for (let round = 0; round < count; round++) {
    if (round > 0) yield;
    const textOf = (part: Word[number]): string =>
      allowance.spend(typeof part === "string" ? part : (part[round] ?? ""));
    rounds.push(words.map((word) => word.map(textOf).join("")));
  }
  return rounds;
}

/**
 * Returns the words of each command that the pieces stand for. Returns no commands if there are no
 * words, or if the lists are empty.
 */
export function* iterate(pieces: readonly PlainPiece[], allowance: Allowance): Work<string[][]> {
  const words = yield* wordsOf(pieces, allowance);
  return words.length === 0 ? [] : yield* roundsOf(words, allowance);
}
