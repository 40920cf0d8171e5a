// One assembly in progress: what every operation reads from and adds to.
//
// The source is read once. An operation parses its statement, takes the words it needs, and leaves
// a function to make them when every name is known. So a size never depends on a later name.

import type { Diagnostics } from "../../base/diagnostics.js";
import { isRefusal } from "../../base/refusal.js";
import { instruction } from "../../rings/machine-code/sequences.js";
import { ObjectBuilder } from "../compiling/object-builder.js";
import type { Placement } from "./listing.js";
import { ALREADY_REPORTED, Mistake, type Piece, Scanner } from "./scanner.js";
import { type Binding, Symbols, type Value } from "./symbols.js";

/** Reads the rest of a statement, whose operation has this name. */
export type Operation = (assembly: Assembly, name: Piece) => void;
export type Operations = Readonly<Record<string, Operation>>;

const NOP = instruction("nop");

export class Assembly {
  readonly scanner: Scanner;
  readonly symbols: Symbols;
  readonly builder = new ObjectBuilder();
  readonly placements: Placement[] = [];
  /** The one frame layout that every `save` of the program makes. */
  readonly frame = { tempWords: 0, listWords: 0 };
  /** The first statement that needs a frame. */
  frameUser: Piece | undefined;
  /** The names that other programs may use. */
  readonly exported = new Set<string>();
  /** The labels that no operation has followed yet. */
  waitingLabels: Binding[] = [];
  private readonly limitsReached = new Set<string>();

  constructor(
    readonly diagnostics: Diagnostics,
    plain: string,
  ) {
    this.scanner = new Scanner(diagnostics, plain);
    this.symbols = new Symbols(diagnostics);
  }

  get here(): Value {
    return { origin: this.builder.section, offset: this.builder.location };
  }

  /** Places `count` words, which `make` gives once the whole source is read. */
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

  /** Does something once the whole source is read. */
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

  /** Pads until the location leaves this remainder. Padding in the text may be executed. */
  align(modulus: number, remainder = 0): void {
    const { location, section } = this.builder;
    const count = (modulus + remainder - (location % modulus)) % modulus;
    if (count > 0) this.emit(count, () => new Array(count).fill(section === "text" ? NOP : 0));
  }

  /** Moves to an even word for a pair, and takes the pair's labels along. */
  alignPair(): void {
    this.align(2);
    for (const label of this.waitingLabels) label.value = this.here;
  }

  /** Reports a mistake that the work throws, and says whether it went well. */
  attempt(start: number, work: () => void): boolean {
    try {
      work();
      return true;
    } catch (thrown) {
      this.report(start, thrown);
      return false;
    }
  }

  /** Anything that is neither a mistake nor a limit is a bug, and is thrown again. */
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
