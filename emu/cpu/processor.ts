// The processor. It is always in slave mode, and reaches memory only through the appending unit.
//
// The control unit can carry out any instruction. Most have no indirect word and leave neither the
// segment nor the sequence, and for those there is a short loop here that does the same with less
// work. A processor holds nothing between calls, so one serves every process.

import { type AppendingUnit, Offset } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { indexValue, isDirect, takeDirect } from "./address-former.js";
import { ControlUnit } from "./control-unit.js";
import { Action, decode, readReference } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Half, type Registers, Sequence, Timer } from "./registers.js";
import { type Stop, Trap } from "./stops.js";

export type { FaultName, Stop } from "./stops.js";

const TIMER_RUNOUT: Stop = { kind: "timer" };

/** The short loop counts in small integers, so it runs no longer than this at a time. */
const LONGEST_RUN = 2 ** 24;

export class Processor {
  /** The instructions begun. One that faults counts, and counts again when it is tried again. */
  executed = 0;
  private readonly control: ControlUnit;

  /** `calendar` gives milliseconds since 1970, as a `Clock` does. */
  constructor(
    private readonly unit: AppendingUnit,
    calendar: () => number,
  ) {
    this.control = new ControlUnit(unit, calendar);
  }

  /**
   * Runs `limit` instructions, or until one cannot go on. An `xec` is never parted from its target,
   * so it may pass the limit. Whatever the appending unit throws passes through, and is as exact
   * as a stop.
   */
  run(registers: Registers, limit: number): Stop {
    const end = this.executed + limit;
    if (!registers.midInstruction) registers.progress.clear();
    try {
      while (this.executed < end) {
        if (registers.progress.sequence === Sequence.none) {
          this.runPlain(registers, Math.min(end - this.executed, LONGEST_RUN) | 0);
        }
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

  /** Runs up to `limit` instructions, and stops before the first that needs the control unit. */
  private runPlain(r: Registers, limit: number): void {
    const { unit } = this;
    const { halves } = unit.core;
    const y = this.control.operand;
    const executing = r.segment;
    let ic = r.ic;
    // The page that instructions are coming from. Its frame is good for one generation.
    let page = -1;
    let generation = 0;
    let displacement = 0;
    let begun = 0;

    try {
      while (begun < limit) {
        begun++;
        if (ic >> Offset.pageShift !== page || unit.generation !== generation) {
          displacement = unit.translate(executing, ic, Reference.execute) - ic;
          page = ic >> Offset.pageShift;
          generation = unit.generation;
        }
        let offset = halves[(ic + displacement) * 2] ?? 0;
        const lower = halves[(ic + displacement) * 2 + 1] ?? 0;
        const instruction = decode(lower);
        const { action } = instruction;
        const tag = lower & instruction.modifier;
        const direct = isDirect(tag);

        let segment = executing;
        if (lower & Field.base) {
          segment = r.baseSegment(offset >> Based.shift);
          offset = (r.baseOffset(offset >> Based.shift) + baseOffset(offset)) & Half.mask;
        }
        if (
          tag >= Tag.indirect ||
          (direct && !instruction.allowsDirect) ||
          (action >= Action.transfer && (action > Action.transfer || segment !== executing))
        ) {
          begun--;
          return;
        }
        if (tag !== Tag.none && !direct) offset = (offset + indexValue(r, tag)) & Half.mask;

        ic = (ic + 1) & Half.mask;
        if (action === Action.transfer) {
          if ((r.ir & instruction.tested) === instruction.expected) {
            instruction.routine(r, y, instruction.register);
            ic = offset;
          }
        } else if (direct) {
          takeDirect(y, tag, offset);
          instruction.routine(r, y, instruction.register);
        } else if (action === Action.address) {
          y.segment = segment;
          y.offset = offset;
          instruction.routine(r, y, instruction.register);
        } else {
          const { writes, size } = instruction;
          const reference = writes ? Reference.write : readReference(segment, executing);
          const address = unit.translate(segment, offset & -size, reference);
          y.load(halves, address, size);
          y.tag = lower & Field.tag;
          instruction.routine(r, y, instruction.register);
          if (writes) y.store(halves, address, size);
        }
        r.ic = ic;
        r.timer = (r.timer - 1) & Timer.mask;
      }
    } finally {
      this.executed += begun;
    }
  }
}
