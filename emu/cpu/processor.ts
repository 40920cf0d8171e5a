// The processor. It is always in slave mode, and reaches memory only through the appending unit.
//
// It takes the short path while it can, and hands each other instruction to the control unit. It
// holds nothing of a computation between calls, so one processor serves every process.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { ControlUnit } from "./control-unit.js";
import { type Registers, Sequence } from "./registers.js";
import { ShortPath } from "./short-path.js";
import { type Stop, Trap } from "./stops.js";

export type { FaultName, Stop } from "./stops.js";

const TIMER_RUNOUT: Stop = { kind: "timer" };

/** The short path counts in small integers, so it runs no longer than this at a time. */
const LONGEST_RUN = 2 ** 24;

export class Processor {
  /** The instructions begun. One that faults counts, and counts again when it is tried again. */
  executed = 0;
  private readonly short: ShortPath;
  private readonly control: ControlUnit;

  /** `calendar` gives milliseconds since 1970, as a `Clock` does. */
  constructor(unit: AppendingUnit, calendar: () => number) {
    this.short = new ShortPath(unit);
    this.control = new ControlUnit(unit, calendar);
  }

  /**
   * Runs `limit` instructions, or until one cannot go on. A chain of `xec`s or indirect words is
   * never parted, so it may pass the limit. Whatever the appending unit throws passes through, and
   * is as exact as a stop.
   */
  run(registers: Registers, limit: number): Stop {
    const end = this.executed + limit;
    if (!registers.midInstruction) registers.progress.clear();
    try {
      while (this.executed < end) {
        if (registers.progress.sequence === Sequence.none)
          this.runShort(registers, end - this.executed);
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

  private runShort(r: Registers, limit: number): void {
    try {
      this.short.run(r, Math.ceil(Math.min(limit, LONGEST_RUN)) | 0);
    } finally {
      this.executed += this.short.begun;
    }
  }
}
