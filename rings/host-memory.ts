// Counts the host memory that commands hold: for each process at all its command levels, and for
// the whole site.
//
// A command keeps what it has read or expanded in the memory of Node, which no quota covers. The
// unit of counting is a character, which may take up to about 30 bytes. A command that is
// suspended, or that has called another, still holds its memory. Each process has a small share of
// its own. The rest comes from one pool, in which a user may hold no more than remains free,
// however many times they log in.
//
// Most counting needs no help from a command:
//   - reading a segment is counted by the context's memory (`countedMemory`);
//   - a gate's result is counted by the gatekeeper (`holdResult`);
//   - a command's arguments are counted while the command processor expands them;
//   - a source is counted, with what a compiler will make of it, by commands/compiling/source.ts;
//   - the gatekeeper releases all that a command holds when the command ends.
// A command must report only what it builds without a fixed bound, such as an editor's text.
//
// Nothing is counted after a change has been made, so a refusal loses nothing.

import { grouped } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { CHARACTERS_PER_WORD, SEGMENT_CHARACTERS } from "../emu/words.js";
import type { Memory } from "./memory.js";
import type { HostMemory } from "./native.js";

/**
 * The most characters that one process may hold. This allows a whole segment each for an editor, a
 * command script (exec_com), one line of the script, and the command on that line.
 */
const PROCESS_LIMIT = 4 * SEGMENT_CHARACTERS;
const POOL_SIZE = 32 * SEGMENT_CHARACTERS;
/** The characters that a process may hold without the pool. Most commands need no more. */
const OWN_SHARE = 16 * 1024;
/** Amounts up to this are not counted, so that `start`, `release` and `logout` can always run. */
const UNCOUNTED = 256;
/**
 * The number of characters that a statement, a word or a list item counts as. Each takes about 100
 * bytes of host memory, however short it is.
 */
const PART_COST = 16;
const LARGEST_SOURCE = 2.5 * SEGMENT_CHARACTERS;

export class HostMemoryPool {
  free = POOL_SIZE;
  private readonly holdings = new Map<string, number>();

  /** Adds to what a user holds, or subtracts a negative amount. Only adding can be refused. */
  adjust(user: string, characters: number): void {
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
  /** The number of characters held by the work that is running. */
  private own = 0;
  /** The number of characters held by the callers of that work, and by suspended work. */
  private beneath = 0;
  /** The number of characters that this process has taken from the shared pool. */
  private borrowed = 0;

  constructor(
    private readonly pool: HostMemoryPool,
    private readonly user: string,
  ) {}

  *releaseAfter<Result>(work: Native<Result>): Native<Result> {
    const { own, beneath } = this;
    this.beneath += own;
    this.own = 0;
    try {
      return yield* work;
    } finally {
      this.own = own;
      this.beneath = beneath;
      this.borrowFromPoolFor(beneath + own);
    }
  }

  holdAtLeast(characters: number, parts = 0): void {
    const size = characters + PART_COST * parts;
    if (size > Math.max(this.own, UNCOUNTED)) this.holdMore(size - this.own);
  }

  holdMore(characters: number): void {
    const size = this.own + characters;
    if (this.beneath + size > PROCESS_LIMIT) {
      const reason = `Running and suspended commands can hold at most ${grouped(PROCESS_LIMIT)} characters, and many short words or lines count for more. Finish or release some`;
      throw new Refusal("limit_reached", reason);
    }
    this.borrowFromPoolFor(this.beneath + size);
    this.own = size;
  }

  holdSource({ length }: string): void {
    this.holdAtLeast(Math.min(length * PART_COST, LARGEST_SOURCE));
  }

  /** Counts the value that a gate returns. */
  holdResult(result: unknown): void {
    this.holdAtLeast(sizeOf(result));
  }

  /**
   * Returns everything to the pool. This is needed because a destroyed process never finishes its
   * work, and so never releases what the work held.
   */
  releaseAll(): void {
    this.borrowFromPoolFor(0);
  }

  private borrowFromPoolFor(total: number): void {
    const wanted = Math.max(0, total - OWN_SHARE);
    if (wanted !== this.borrowed) this.pool.adjust(this.user, wanted - this.borrowed);
    this.borrowed = wanted;
  }
}

/** Estimates a gate's result, in characters. The cost of a list item covers a short text. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.length > UNCOUNTED ? value.length : 0;
  if (typeof value !== "object" || value === null) return 0;
  if (value instanceof Float64Array) return value.length * CHARACTERS_PER_WORD;
  let size = 0;
  if (Array.isArray(value)) for (const item of value) size += PART_COST + sizeOf(item);
  else for (const name in value) size += sizeOf((value as Record<string, unknown>)[name]);
  return size;
}

/** Returns a view of `memory` that counts each block of words that is read. */
export const countedMemory = (memory: Memory, account: HostMemory): Memory => ({
  read(segment, offset, count) {
    const words = memory.read(segment, offset, count);
    account.holdAtLeast(count * CHARACTERS_PER_WORD);
    return words;
  },
  write: memory.write,
});
