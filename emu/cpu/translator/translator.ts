// The translator: it turns hot code into functions of the host, and runs them.
//
// Nothing that a program can see depends on it. A translation is entered only by a process that may
// execute its page, does whole instructions or none, and leaves every fault to the interpreter.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { Reference } from "../../memory/descriptors.js";
import type { Registers } from "../registers.js";
import { Cache, type Entry } from "./cache.js";
import { Heat, slotOf } from "./heat.js";
import { findRegion } from "./region.js";

export interface Tuning {
  /** The arrivals at a word that make it hot. */
  readonly threshold: number;
  /** The most instructions in a region, which bounds the pause for one translation. */
  readonly regionLimit: number;
  /** The most translations that are kept. */
  readonly capacity: number;
  /**
   * For each instruction translated, this many are interpreted before the next translation. So no
   * program, however it changes itself, makes the translator take much of the time.
   */
  readonly price: number;
}

export const USUAL_TUNING: Tuning = {
  threshold: 1000,
  regionLimit: 128,
  capacity: 512,
  price: 2000,
};

/** What any translation costs beyond its length, in instructions translated. */
const OVERHEAD = 10;
/** Finding a region that needs no translating costs this much less. */
const FINDING_DISCOUNT = 16;

export class Translator {
  readonly heat: Heat;
  readonly cache: Cache;
  /** The functions made, and the instructions that they have carried out. */
  readonly meters = { translations: 0, instructions: 0 };
  /** False once the host has refused to make code. */
  available = true;
  /** The count of interpreted instructions before which nothing more is translated. */
  private paidAt = 0;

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
    const text = {
      halves: this.unit.core.halves,
      displacement,
      wasReached: (at: number) => heat.wasReached(at),
    };
    const region = findRegion(text, ic, tuning.regionLimit);
    if (region.length === 0) return undefined;
    try {
      const isNew = this.cache.install(region, displacement);
      if (isNew) this.meters.translations++;
      const cost = (region.flat().length + OVERHEAD) * tuning.price;
      this.paidAt = interpreted + (isNew ? cost : cost / FINDING_DISCOUNT);
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      this.available = false;
    }
    return this.cache.find(address, ic);
  }
}
