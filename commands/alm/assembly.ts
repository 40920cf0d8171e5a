// Holds the state of one run of the assembler. Every operation reads from this state and adds to
// it.
//
// The source is read only once. An operation parses its statement, reserves the words that it
// needs, and leaves a function that makes those words when every name is known. The size of a
// statement therefore never depends on a name that is defined later.

import type { Diagnostics } from "../../base/diagnostics.js";
import { isRefusal } from "../../base/refusal.js";
import { instruction } from "../../rings/machine-code/sequences.js";
import { ObjectBuilder } from "../compiling/object-builder.js";
import type { Placement } from "./listing.js";
import { ALREADY_REPORTED, Mistake, type Piece, Scanner } from "./scanner.js";
import { type Binding, Symbols, type Value } from "./symbols.js";

/** Assembles the rest of a statement, after the operation's `name` has been read. */
export type Operation = (assembly: Assembly, name: Piece) => void;
export type Operations = Readonly<Record<string, Operation>>;

const NOP = instruction("nop");

export class Assembly {
  readonly scanner: Scanner;
  readonly symbols: Symbols;
  readonly builder = new ObjectBuilder();
  /** Where each statement put its words, for the listing. */
  readonly placements: Placement[] = [];
  /**
   * How many words of the stack frame hold temps (local variables), and how many hold the argument
   * list of `invoke`. Every `save` in the program makes a stack frame with this one layout.
   */
  readonly frame = { tempWords: 0, listWords: 0 };
  /** The operation name of the first statement that needs a stack frame. */
  firstNeedingFrame: Piece | undefined;
  /** The names that this program makes available to other programs. */
  readonly exported = new Set<string>();
  /** The labels that have been read since the last operation. `alignPair` may move them. */
  waitingLabels: Binding[] = [];
  /** The limits that have been reported, so that each is reported only once. */
  private readonly limitsReached = new Set<string>();

  constructor(
    readonly diagnostics: Diagnostics,
    plain: string,
  ) {
    this.scanner = new Scanner(diagnostics, plain);
    this.symbols = new Symbols(diagnostics);
  }

  /** The location of the next word, as a value for a label. */
  get here(): Value {
    return { origin: this.builder.section, offset: this.builder.location };
  }

  /** Reserves `count` words. `make` is called for their values after the whole source is read. */
  emit(count: number, make: () => readonly number[]): void {
    const placement = this.placement();
    this.builder.emit(count, () => {
      this.attempt(placement.start, () => {
        placement.words = make();
      });
      return placement.words;
    });
    if (count > 0) this.placements.push(placement);
  }

  emitWords(words: readonly number[]): void {
    this.emit(words.length, () => words);
  }

  /** Runs `work` after the whole source has been read, when every name is known. */
  later(work: () => void): void {
    this.emit(0, () => {
      work();
      return [];
    });
  }

  reserve(count: number): void {
    this.placements.push(this.placement());
    this.builder.reserve(count);
  }

  /**
   * Adds padding until the location divided by `modulus` leaves `remainder`. Padding in the text
   * consists of `nop` instructions, because the program may run through it.
   */
  align(modulus: number, remainder = 0): void {
    const { location, section } = this.builder;
    const count = (modulus + remainder - (location % modulus)) % modulus;
    if (count > 0) this.emit(count, () => new Array(count).fill(section === "text" ? NOP : 0));
  }

  /** Moves to an even location for a two-word value, and moves the value's labels there too. */
  alignPair(): void {
    this.align(2);
    for (const label of this.waitingLabels) label.value = this.here;
  }

  /** Runs `work` and reports any mistake that it throws. Returns true if there was no mistake. */
  attempt(start: number, work: () => void): boolean {
    try {
      work();
      return true;
    } catch (thrown) {
      this.report(start, thrown);
      return false;
    }
  }

  /** Reports a mistake or an exceeded limit. Any other exception is a bug, and is thrown again. */
  report(start: number, thrown: unknown): void {
    if (thrown instanceof Mistake) {
      if (thrown !== ALREADY_REPORTED)
        this.diagnostics.error(thrown.offset, thrown.message, thrown.suggestion);
    } else if (isRefusal(thrown, "limit_reached")) {
      if (!this.limitsReached.has(thrown.reason))
        this.diagnostics.error(start, thrown.reason, "Divide the program, or make it smaller.");
      this.limitsReached.add(thrown.reason);
    } else throw thrown;
  }

  private placement(): Placement {
    const { section, location } = this.builder;
    return { start: this.scanner.statementStart, section, location, words: [] };
  }
}
