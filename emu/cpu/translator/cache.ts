// The cache of translations, and of the words of core at which each translation can be entered.
//
// The cache is not notified when code is overwritten, evicted or deleted. Instead, before a
// translation is entered, the cache asks the appending unit whether the frame may have changed. If
// so, the frame's words are compared with the words that were translated. Code in a page that is
// never written therefore needs no comparisons, and every kind of change is caught by one check.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { type Heat, slotOf } from "./heat.js";
import type { Region } from "./region.js";
import { Translation } from "./translation.js";

/**
 * How many words are compared before the associative memory is cleared. A frame must be compared at
 * every entry while the associative memory may allow writes to it. Clearing the associative memory
 * removes that permission, and after this many comparisons a clearing is cheaper than more of them.
 */
const COMPARISONS_PER_CLEARING = 50_000;

/**
 * A translation in one frame. `seen` is the appending unit's generation (its count of clearings)
 * when the frame's words last matched the translation.
 */
interface Placement {
  readonly translation: Translation;
  seen: number;
}

/** An entry point: a word of core at which one block of a translation begins. */
export interface Entry {
  readonly address: number;
  readonly ic: number;
  readonly block: number;
  readonly placement: Placement;
}

const keyOf = (region: Region): string =>
  region
    .map((block) => [block[0].ic, ...block.flatMap(({ upper, lower }) => [upper, lower])])
    .join(";");

export class Cache {
  /**
   * The translations, keyed by their instructions and offsets. A page that moves to a new frame, or
   * a copy of a program, is therefore not translated again.
   */
  private readonly translations = new Map<string, Translation>();
  private readonly entries = new Map<number, Entry>();
  private compared = 0;

  constructor(
    private readonly unit: AppendingUnit,
    private readonly heat: Heat,
    private readonly capacity: number,
  ) {}

  get size(): number {
    return this.translations.size;
  }

  /** Returns the entry point at this core address and offset, if there is a valid one. */
  find(address: number, ic: number): Entry | undefined {
    const slot = slotOf(address);
    const entry = this.entries.get(slot);
    if (entry === undefined) return undefined;
    if (entry.address === address && entry.ic === ic && this.isCurrent(entry)) return entry;
    this.entries.delete(slot);
    this.heat.counts[slot] = 0;
    return undefined;
  }

  /**
   * Adds an entry point for each block of the region that lacks one. Returns true if the region had
   * to be translated, or false if its translation was already in the cache.
   */
  install(region: Region, displacement: number): boolean {
    const key = keyOf(region);
    const known = this.translations.get(key);
    const translation = known ?? new Translation(region, this.unit);
    if (known === undefined && this.size >= this.capacity) this.empty();
    this.translations.set(key, translation);

    const placement = { translation, seen: this.unit.generation };
    for (const [index, [{ ic }]] of region.entries()) {
      const address = ic + displacement;
      if (this.find(address, ic) !== undefined) continue;
      this.entries.set(slotOf(address), { address, ic, block: index + 1, placement });
      this.heat.counts[slotOf(address)] = this.heat.threshold;
    }
    return known === undefined;
  }

  /** Discards every translation. Code that still runs often will soon be translated again. */
  private empty(): void {
    this.translations.clear();
    this.entries.clear();
    this.heat.counts.fill(0);
  }

  /** Returns whether an entry point's frame still holds the instructions that were translated. */
  private isCurrent({ address, placement }: Entry): boolean {
    const { unit } = this;
    if (!unit.mayHaveChanged(address, placement.seen)) return true;
    if (!placement.translation.isIn(unit.core.halves, address >> Offset.pageShift)) return false;
    this.compared += placement.translation.length;
    if (this.compared >= COMPARISONS_PER_CLEARING) {
      this.compared = 0;
      unit.clearAssociativeMemory();
    }
    placement.seen = unit.generation;
    return true;
  }
}
