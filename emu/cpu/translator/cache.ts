// The translations that are kept, and the words of core at which they can be entered.
//
// Nobody tells the cache of a store, an eviction or a deletion. Instead, if the appending unit says
// that a frame may have changed, its words are compared with the translation's before that is
// entered. Pure procedure thus costs nothing, and whoever changes code is noticed in the same way.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { type Heat, slotOf } from "./heat.js";
import type { Region } from "./region.js";
import { Translation } from "./translation.js";

/**
 * A frame is suspect for as long as the associative memory may hold a write entry for it. After
 * this many words have been compared, clearing that is the cheaper course.
 */
const COMPARISONS_PER_CLEARING = 50_000;

/** A translation in one frame, and the generation in which it was last seen to be there. */
interface Placement {
  readonly translation: Translation;
  seen: number;
}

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
  /** By content, so that a page in a new frame, or a copy of a program, is not translated again. */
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

  /** The entry for the word at this core address and offset, if it has one that is still good. */
  find(address: number, ic: number): Entry | undefined {
    const slot = slotOf(address);
    const entry = this.entries.get(slot);
    if (entry === undefined) return undefined;
    if (entry.address === address && entry.ic === ic && this.isCurrent(entry)) return entry;
    this.entries.delete(slot);
    this.heat.counts[slot] = 0;
    return undefined;
  }

  /** Makes an entry of each block that has none, and tells whether the region had to be translated. */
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

  /** What is still hot soon comes back. */
  private empty(): void {
    this.translations.clear();
    this.entries.clear();
    this.heat.counts.fill(0);
  }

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
