// The text that native code has in hand: a process's at all its command levels, and the whole site's.
//
// A command keeps what it has read or expanded in the host's memory, where no quota reaches, and
// at up to some 30 bytes for each character counted. One that is suspended, or has called another,
// goes on keeping it. Each process has a little of its own. The rest comes from one pool, of which
// no user may hold more than he leaves, however many times he logs in.
//
// Text is counted as it is read, from a segment or a gate, and never after a change has been made.
// So a refusal loses nothing.

import { grouped } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { SEGMENT_CHARACTERS } from "../emu/words.js";
import type { HostMemory } from "./native.js";

/** In characters: an editor, an exec_com, its line and the command on it, each with a whole segment. */
const PROCESS_LIMIT = 4 * SEGMENT_CHARACTERS;
const POOL_SIZE = 32 * SEGMENT_CHARACTERS;
/** What a process has without the pool, which is enough for everyday commands. */
const OWN_SHARE = 16 * 1024;
/** So little is not counted, so that `start`, `release` and `logout` can always be run. */
const UNCOUNTED = 256;
/** In characters. A statement, a piece of a line or a word takes some 100 bytes, however short. */
const PART_COST = 16;
const LARGEST_SOURCE = 2.5 * SEGMENT_CHARACTERS;

export class HostMemoryPool {
  free = POOL_SIZE;
  private readonly holdings = new Map<string, number>();

  /** Only a rise can be refused. */
  change(user: string, characters: number): void {
    const held = (this.holdings.get(user) ?? 0) + characters;
    if (characters > 0 && held > this.free - characters) {
      const reason = `All users' commands share ${grouped(POOL_SIZE)} characters, and ${user} may hold no more than are left. Finish or release some, or try later`;
      throw new Refusal("limit_reached", reason);
    }
    this.free -= characters;
    if (held > 0) this.holdings.set(user, held);
    else this.holdings.delete(user);
  }
}

export class HostMemoryAccount implements HostMemory {
  /** What the work that is running has, and what all the work beneath it has. */
  private own = 0;
  private beneath = 0;
  private borrowed = 0;

  constructor(
    private readonly pool: HostMemoryPool,
    private readonly user: string,
  ) {}

  *during<Result>(work: Native<Result>): Native<Result> {
    const { own, beneath } = this;
    this.beneath += own;
    this.own = 0;
    try {
      return yield* work;
    } finally {
      this.own = own;
      this.beneath = beneath;
      this.borrowFor(beneath + own);
    }
  }

  take(characters: number, parts = 0): void {
    const size = characters + PART_COST * parts;
    if (size > Math.max(this.own, UNCOUNTED)) this.keep(size - this.own);
  }

  keep(characters: number): void {
    const size = this.own + characters;
    if (this.beneath + size > PROCESS_LIMIT) {
      const reason = `Running and suspended commands can hold at most ${grouped(PROCESS_LIMIT)} characters, and many short words or lines count for more. Finish or release some`;
      throw new Refusal("limit_reached", reason);
    }
    this.borrowFor(this.beneath + size);
    this.own = size;
  }

  takeSource({ length }: string): void {
    this.take(Math.min(length * PART_COST, LARGEST_SOURCE));
  }

  /** For a process that is destroyed, and so never finishes its work. */
  giveBack(): void {
    this.borrowFor(0);
  }

  private borrowFor(total: number): void {
    const wanted = Math.max(0, total - OWN_SHARE);
    if (wanted !== this.borrowed) this.pool.change(this.user, wanted - this.borrowed);
    this.borrowed = wanted;
  }
}
