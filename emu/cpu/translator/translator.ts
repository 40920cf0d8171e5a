// The translator, which is a just-in-time compiler. It turns hot (frequently run) machine code into
// JavaScript functions, and runs them. "The translator" in docs/processor.md is an overview.
//
// Translation changes only the speed of a program. A process enters a translation only if it may
// execute the page. Translated code never stops partway through an instruction, and leaves every
// fault to the interpreter.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { Reference } from "../../memory/descriptors.js";
import type { Registers } from "../registers.js";
import { Cache, type Entry } from "./cache.js";
import { Heat, slotOf } from "./heat.js";
import { findRegion, type Text, totalWeight } from "./region.js";

export interface Tuning {
  /** How many times execution must arrive at a word before the word is hot. */
  readonly threshold: number;
  /** The weight (rough size) at which a region stops growing. It limits the pause to translate. */
  readonly regionLimit: number;
  /** The most translations that the cache keeps. */
  readonly capacity: number;
  /**
   * How many instructions must be interpreted to earn the translation of one unit of weight.
   * Interpreting that many takes about as long as the host needs to optimize that much code, so no
   * program can spend much more than half its time on compilation.
   */
  readonly price: number;
}

export const USUAL_TUNING: Tuning = {
  threshold: 4000,
  regionLimit: 160,
  capacity: 512,
  price: 20_000,
};

enum Weight {
  /** The fixed cost of a translation, which is added to the weight of its instructions. */
  overhead = 10,
  /** The most weight that can be earned in advance, so that a new program's loops need not wait. */
  savings = 600,
  /** Code whose translation weighs no more than this may be copied into other regions too. */
  light = 64,
}

/** The cost of a region is divided by this number if its translation is already in the cache. */
const FINDING_DISCOUNT = 200;

export class Translator {
  readonly heat: Heat;
  readonly cache: Cache;
  /** Counts of the translations made, and of the instructions that translated code has run. */
  readonly meters = { translations: 0, instructions: 0 };
  /** Whether translation is possible. It becomes false if the host refuses to generate code. */
  available = true;
  /** Nothing more is translated until the count of interpreted instructions reaches this number. */
  private paidAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly unit: AppendingUnit,
    private readonly tuning: Tuning,
  ) {
    this.heat = new Heat(tuning.threshold);
    this.cache = new Cache(unit, this.heat, tuning.capacity);
  }

  /**
   * Runs one translation after another for as long as possible, up to `limit` instructions. Returns
   * the number of instructions that ran.
   * @param executed The total number of instructions that the processor has run so far.
   */
  run(r: Registers, limit: number, executed: number): number {
    let left = limit;
    while (left > 0) {
      const address = this.unit.recall(r.segment, r.ic, Reference.execute);
      if (address < 0 || !this.heat.arrive(address)) break;
      const entry = this.cache.find(address, r.ic) ?? this.translate(address, r.ic, executed);
      if (entry === undefined) break;
      left = entry.placement.translation.code(r, address >> Offset.pageShift, entry.block, left);
    }
    const done = limit - (left < 0 ? ~left : left);
    this.meters.instructions += done;
    return done;
  }

  /** Translates the region at a hot word, if that has been earned, and returns its entry point. */
  private translate(address: number, ic: number, executed: number): Entry | undefined {
    const { heat, tuning } = this;
    const interpreted = executed - this.meters.instructions;
    // When the cache finds an entry point out of date, it resets the word's count. The word must
    // then become hot again before it is translated.
    if (!heat.arrive(address)) return undefined;
    heat.counts[slotOf(address)] = 1;
    if (interpreted < this.paidAt) return undefined;

    const displacement = address - ic;
    const region = findRegion(this.textAt(displacement), ic, tuning.regionLimit);
    if (region.length === 0) return undefined;
    try {
      const isNew = this.cache.install(region, displacement);
      if (isNew) this.meters.translations++;
      const weight = (totalWeight(region) + Weight.overhead) / (isNew ? 1 : FINDING_DISCOUNT);
      this.paidAt =
        Math.max(this.paidAt, interpreted - Weight.savings * tuning.price) + weight * tuning.price;
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      this.available = false;
    }
    return this.cache.find(address, ic);
  }

  private textAt(displacement: number): Text {
    const { unit, heat, cache } = this;
    return {
      halves: unit.core.halves,
      displacement,
      wasReached: (ic) => heat.wasReached(ic + displacement),
      isInLargeTranslation: (ic) =>
        (cache.find(ic + displacement, ic)?.placement.translation.weight ?? 0) > Weight.light,
    };
  }
}
