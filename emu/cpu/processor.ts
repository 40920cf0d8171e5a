// The processor. It is always in slave mode, and reaches memory only through the appending unit.
//
// It runs translated code where there is some, takes the short path while it can, and hands each
// other instruction to the control unit. It holds nothing of a computation between calls, so one
// processor serves every process.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { ControlUnit } from "./control-unit.js";
import { type Registers, Sequence } from "./registers.js";
import { ShortPath } from "./short-path.js";
import { type Stop, Trap } from "./stops.js";
import { Translator, USUAL_TUNING } from "./translator/translator.js";

export type { FaultName, Stop } from "./stops.js";

const TIMER_RUNOUT: Stop = { kind: "timer" };

/** The short path and the translator count in small integers, so they run no longer than this at a time. */
const LONGEST_RUN = 2 ** 24;

/** Each eviction clears the associative memory, and costs as much as a thousand instructions. */
const CLEARINGS_PER_RUN = 32;

export class Processor {
  /** The instructions begun. One that faults counts, and counts again when it is tried again. */
  executed = 0;
  /** With this off, everything is interpreted. */
  translating = true;
  readonly translator: Translator;
  private readonly short: ShortPath;
  private readonly control: ControlUnit;

  /** `calendar` gives milliseconds since 1970, as a `Clock` does. */
  constructor(
    private readonly unit: AppendingUnit,
    calendar: () => number,
    tuning = USUAL_TUNING,
  ) {
    this.translator = new Translator(unit, tuning);
    this.short = new ShortPath(unit);
    this.control = new ControlUnit(unit, calendar);
  }

  /**
   * Runs `limit` instructions, or fewer if they cause much paging, or until one cannot go on.
   * A chain of `xec`s or indirect words is never parted, so it may pass the limit. Whatever the
   * appending unit throws passes through, and is as exact as a stop.
   */
  run(registers: Registers, limit: number): Stop {
    const end = this.executed + limit;
    const lastGeneration = this.unit.generation + CLEARINGS_PER_RUN;
    if (!registers.midInstruction) registers.progress.clear();
    try {
      while (this.executed < end && this.unit.generation < lastGeneration) {
        if (registers.progress.sequence === Sequence.none && this.hurry(registers, end)) continue;
        if (this.executed < end) this.step(registers);
      }
      return TIMER_RUNOUT;
    } catch (error) {
      if (error instanceof Trap) return error.stop;
      throw error;
    }
  }

  /**
   * Carries out the transfer at which `run` has just stopped, and nothing after it. This grants
   * entry alone: the next fetch is checked like any other.
   */
  completeTransfer(registers: Registers): Stop {
    this.control.admitting = true;
    try {
      return this.run(registers, 1);
    } finally {
      this.control.admitting = false;
    }
  }

  private step(r: Registers): void {
    try {
      this.control.step(r);
    } finally {
      this.executed += this.control.cost;
    }
  }

  /** Does what needs no control unit, and tells whether more of that may follow. */
  private hurry(r: Registers, end: number): boolean {
    const { translator } = this;
    const translating = this.translating && translator.available;
    const limit = Math.ceil(Math.min(end - this.executed, LONGEST_RUN)) | 0;
    const done = translating ? translator.run(r, limit, this.executed) : 0;
    this.executed += done;
    try {
      return this.short.run(r, limit - done, translating ? translator.heat : undefined);
    } finally {
      this.executed += this.short.begun;
    }
  }
}
