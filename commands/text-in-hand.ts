// The text that a process's commands have in hand, at all command levels together.
//
// A command keeps what it has read or expanded in the host's memory, where no quota reaches, and
// at many times its length. One that is suspended, or has called another, goes on keeping it.

import { grouped } from "../emu/phrases.js";
import { Refusal } from "../emu/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { SEGMENT_CHARACTERS } from "../emu/words.js";

/** In characters: an editor, an exec_com, its line and the command on it, each with a whole segment. */
const IN_HAND_LIMIT = 4 * SEGMENT_CHARACTERS;
/** So little is not counted, so that `start`, `release` and `logout` can always be run. */
const UNCOUNTED = 4096;
/** In characters. A statement, a piece of a line or a word takes some 100 bytes, however short. */
const PART_COST = 16;
const LARGEST_SOURCE = 2.5 * SEGMENT_CHARACTERS;

export class TextInHand {
  /** What the work that is running has, and what all the work beneath it has. */
  private own = 0;
  private beneath = 0;

  /** Runs a command or a line, which has what it takes until it ends. */
  *during<Result>(work: Native<Result>): Native<Result> {
    const { own, beneath } = this;
    this.beneath += own;
    this.own = 0;
    try {
      return yield* work;
    } finally {
      this.own = own;
      this.beneath = beneath;
    }
  }

  /** Work takes one text after another, so only its largest counts, with the parts it is cut into. */
  take(characters: number, parts = 0): void {
    const size = characters + PART_COST * parts;
    if (size <= Math.max(this.own, UNCOUNTED)) return;
    if (this.beneath + size > IN_HAND_LIMIT) {
      const reason = `Running and suspended commands can hold at most ${grouped(IN_HAND_LIMIT)} characters, and many short words or lines count for more. Finish or release some`;
      throw new Refusal("limit_reached", reason);
    }
    this.own = size;
  }

  /** For a compiler, which may make a part of every character. Any one source fits, but not two large ones. */
  takeSource({ length }: string): void {
    this.take(Math.min(length * PART_COST, LARGEST_SOURCE));
  }
}
