// Iteration: from a command with lists in it to the commands that it stands for.
//
// Lists side by side step together, so `rename (a b) (c d)` is two commands. A list within an
// element of another adds elements to it, so `(a b(1 2))` is `(a b1 b2)`.

import { counted, grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import type { HostMemory } from "../../rings/native.js";
import { PIECES_PER_STEP, type PlainPiece } from "./command-line.js";

/** More than a directory has entries. */
const ITERATION_LIMIT = 10_000;
/** Room for a long command on each entry of a full directory. */
const EXPANSION_LIMIT = SEGMENT_CHARACTERS;

/** Counts the text that is made in expanding one command, which the host's memory must hold. */
export class Allowance {
  private spent = 0;
  private parts = 0;

  /** @param hostMemory Where the text is counted too, if it will be kept while other commands run. */
  constructor(private readonly hostMemory?: HostMemory) {}

  /** It gives the text back. Even an empty one costs something. */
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

/** A word's parts, each a text or the elements of a list. */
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

/** Each command as its words. There is none if a list is empty, or there are no words. */
export function* iterate(pieces: readonly PlainPiece[], allowance: Allowance): Work<string[][]> {
  const words = yield* wordsOf(pieces, allowance);
  return words.length === 0 ? [] : yield* roundsOf(words, allowance);
}
