// The processor, which runs machine code. It is always in slave (unprivileged) mode, and reaches
// memory only through the appending unit, which checks every access.
//
// There are three ways to run an instruction, and the processor picks the fastest that applies:
// code already translated to JavaScript, the short path for common instructions, or the control
// unit for everything else. All the state of a program is in its `Registers` and in memory, so one
// processor serves every process.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { ControlUnit } from "./control-unit.js";
import { type Registers, Sequence } from "./registers.js";
import { ShortPath } from "./short-path.js";
import { type Stop, Trap } from "./stops.js";
import { Translator, USUAL_TUNING } from "./translator/translator.js";

export type { FaultName, Stop } from "./stops.js";

const TIMER_RUNOUT: Stop = { kind: "timer" };

/**
 * The most instructions in one call of the short path or the translator. The limit keeps their
 * counters within JavaScript's fast small integers.
 */
const LONGEST_RUN = 2 ** 24;

/**
 * A run ends early once the associative memory has been cleared this many times. That memory is the
 * cache of address translations. Each page eviction clears the cache and takes as long as a
 * thousand instructions, so heavy paging would otherwise make a run far too long.
 */
const CLEARINGS_PER_RUN = 32;

export class Processor {
  /** The number of instructions started. One that faults counts, and counts again when retried. */
  executed = 0;
  /** Whether to use the translator. If this is false, every instruction is interpreted. */
  translating = true;
  readonly translator: Translator;
  private readonly short: ShortPath;
  private readonly control: ControlUnit;

  /** `calendar` returns the time in milliseconds since 1970, as `Clock.calendar` does. */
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
   * Runs up to `limit` instructions, and returns the reason for stopping. The run ends early if an
   * instruction cannot complete, or if there is heavy paging. A chain of `xec`s or indirect words
   * is never split, so it may take the count past the limit. An error from the appending unit is
   * thrown on to the caller, and leaves the same exact state as a stop does.
   */
  run(registers: Registers, limit: number): Stop {
    const end = this.executed + limit;
    const lastGeneration = this.unit.generation + CLEARINGS_PER_RUN;
    if (!registers.midInstruction) registers.progress.clear();
    try {
      while (this.executed < end && this.unit.generation < lastGeneration) {
        if (registers.progress.sequence === Sequence.none && this.runFastPaths(registers, end))
          continue;
        if (this.executed < end) this.step(registers);
      }
      return TIMER_RUNOUT;
    } catch (error) {
      if (error instanceof Trap) return error.stop;
      throw error;
    }
  }

  /**
   * Carries out the transfer at which `run` has just stopped, and no further instruction. Only the
   * transfer itself is allowed: the next instruction fetch is checked as usual.
   */
  completeTransfer(registers: Registers): Stop {
    this.control.allowsAnyTransfer = true;
    try {
      return this.run(registers, 1);
    } finally {
      this.control.allowsAnyTransfer = false;
    }
  }

  private step(r: Registers): void {
    try {
      this.control.step(r);
    } finally {
      this.executed += this.control.cost;
    }
  }

  /**
   * Runs translated code and then the short path. Returns true if this method should be tried
   * again, or false if the limit is reached or the next instruction needs the control unit.
   */
  private runFastPaths(r: Registers, end: number): boolean {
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
