// The translator: it turns hot code into functions of the host, and runs them.
//
// Nothing that a program can see depends on it. A translation is entered only by a process that may
// execute its page, does whole instructions or none, and leaves every fault to the interpreter.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { Reference } from "../../memory/descriptors.js";
import type { Registers } from "../registers.js";
import { Cache, type Entry } from "./cache.js";
import { Heat, slotOf } from "./heat.js";
import { findRegion, type Text, totalWeight } from "./region.js";

export interface Tuning {
  /** The arrivals at a word that make it hot. */
  readonly threshold: number;
  /** The weight of a region, which bounds the pause for one translation. */
  readonly regionLimit: number;
  /** The most translations that are kept. */
  readonly capacity: number;
  /**
   * The interpreted instructions that pay for one unit of weight. They take about as long as the
   * host needs to compile it well, so no program can spend much more than half its time on that.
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
  /** What any translation costs beyond its instructions. */
  overhead = 10,
  /** As much as can be paid for in advance, so that a new program's loops need not wait. */
  savings = 600,
  /** A translation as light as this, such as a small subroutine, is copied into others. */
  light = 64,
}

/** Finding a region that needs no translating costs this many times less. */
const FINDING_DISCOUNT = 200;

export class Translator {
  readonly heat: Heat;
  readonly cache: Cache;
  /** The functions made, and the instructions that they have carried out. */
  readonly meters = { translations: 0, instructions: 0 };
  /** False once the host has refused to make code. */
  available = true;
  /** The count of interpreted instructions before which nothing more is translated. */
  private paidAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly unit: AppendingUnit,
    private readonly tuning: Tuning,
  ) {
    this.heat = new Heat(tuning.threshold);
    this.cache = new Cache(unit, this.heat, tuning.capacity);
  }

  /**
   * Goes from one translation to the next while it can, and gives the number of instructions done.
   * @param executed The processor's count so far.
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

  private translate(address: number, ic: number, executed: number): Entry | undefined {
    const { heat, tuning } = this;
    const interpreted = executed - this.meters.instructions;
    // The cache cools a word whose entry has gone bad, and it must then grow hot again.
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
      isTaken: (ic) =>
        (cache.find(ic + displacement, ic)?.placement.translation.weight ?? 0) > Weight.light,
    };
  }
}
