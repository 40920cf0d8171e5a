// The repeat instructions. `rpt` repeats the next instruction, `rpd` repeats the next two, and
// `rpl` repeats the next instruction for each item of a linked list.
//
// The repeat instruction itself takes one step, which loads the count into index register X0
// (unless the program does that itself) and copies the instructions to be repeated into
// `Registers.progress`. Each repetition is one more step, so the processor can stop between any
// two. The instruction counter stays on the repeat instruction until the last repetition ends.
// Meanwhile, the index register that a repeated instruction names holds that instruction's whole
// address.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import type { AddressFormer } from "./address-former.js";
import { Action, type Decoded, decode } from "./decoder.js";
import { Based, baseOffset, Field, RepeatField, Tag } from "./instruction.js";
import type { Operand } from "./operand.js";
import { Half, Indicator, type Registers, Sequence, Word } from "./registers.js";
import { fault } from "./stops.js";

/**
 * Carries out an instruction whose address has been formed. If `listed` is true, the operand is an
 * item of a linked list, and the result is its link to the next item.
 */
export type Perform = (r: Registers, instruction: Decoded, listed: boolean) => number;

/** Returns the number of the index register that an instruction's tag names. */
const indexOf = (instruction: Word): number => instruction.lower & 0o7;

/** Returns the bits of `REPEAT_CONDITIONS` that are true for the indicators `ir`. */
const conditionsMet = (ir: number): number =>
  (ir & Indicator.zero ? 0o100 : 0o40) |
  (ir & Indicator.negative ? 0o20 : 0o10) |
  (ir & Indicator.carry ? 0o4 : 0o2) |
  (ir & Indicator.overflow ? RepeatField.faultOnOverflow : 0);

export class Repeater {
  private readonly even = new Word();
  private readonly odd = new Word();

  constructor(
    private readonly unit: AppendingUnit,
    private readonly former: AddressFormer,
    private readonly y: Operand,
    private readonly perform: Perform,
  ) {}

  /** Starts a repeat, given the two halves of the repeat instruction. */
  begin(r: Registers, sequence: Sequence, upper: number, lower: number): void {
    const double = sequence === Sequence.rpd;
    // The two repeated instructions must be an even-odd pair, so `rpd` must be at an odd word.
    if (double && (r.ic & 1) === 0) fault("illegal_repeat");
    this.fetch(r, sequence, 1, this.even);
    if (double) this.fetch(r, sequence, 2, this.odd);

    if (upper & RepeatField.loadX0) r.x[0] = upper;
    r.suspend(sequence, 0);
    r.progress.delta = lower & Field.tag;
    r.progress.even.copy(this.even);
    if (double) r.progress.odd.copy(this.odd);
  }

  /** Carries out one repeated instruction, and ends the repeat if it is finished. */
  step(r: Registers): void {
    const { progress } = r;
    const double = progress.sequence === Sequence.rpd;
    const second = double && (progress.steps & 1) === 1;
    const link = this.execute(
      r,
      second ? progress.odd : progress.even,
      progress.steps < (double ? 2 : 1),
    );
    progress.steps++;
    if (double && !second) return;

    const listed = progress.sequence === Sequence.rpl;
    if (!listed) this.addDelta(r, double);
    if (this.countDown(r, listed && link === 0)) r.moveOn(double ? 3 : 2);
    else if (listed) r.x[indexOf(progress.even)] = link;
  }

  /** Fetches the instruction `distance` words ahead, and faults if it cannot be repeated. */
  private fetch(r: Registers, sequence: Sequence, distance: number, to: Word): void {
    const { unit } = this;
    to.value = unit.core.get(
      unit.translate(r.segment, (r.ic + distance) & Half.mask, Reference.execute),
    );
    const instruction = decode(to.lower);
    if (instruction.action === Action.fault) fault(instruction.fault);

    const type = to.lower & Field.type;
    const indexed = (to.lower & Field.designator) > Tag.x0;
    const suitable =
      sequence === Sequence.rpl
        ? type === Tag.none && instruction.action === Action.operate && !instruction.writes
        : type <= Tag.indirect;
    if (!instruction.repeatable || !indexed || !suitable) fault("illegal_repeat");
  }

  /**
   * Runs a repeated instruction once, and returns its operand's link for `rpl`. In the `first`
   * repetition, the instruction's address field is added to its index register.
   */
  private execute(r: Registers, word: Word, first: boolean): number {
    const { former, y } = this;
    const based = (word.lower & Field.base) !== 0;
    const n = indexOf(word);
    const index = r.x[n] ?? 0;
    const address =
      (index + (first ? (based ? baseOffset(word.upper) : word.upper) : 0)) & Half.mask;

    former.start(r, based ? word.upper & ~Based.offset : 0, word.lower);
    former.advance(address);
    // Only one indirect word is followed. Its tag is ignored, unless the tag causes a fault.
    if (y.tag & Tag.indirect) former.refuseFaultTag(former.followIndirect(r));

    // Unless X0 asks for overflow faults, an overflow neither faults nor sets the indicator.
    const ignoring = ((r.x[0] ?? 0) & RepeatField.faultOnOverflow) === 0;
    const shielded = ignoring ? Indicator.overflowMask | Indicator.overflow : 0;
    const before = r.ir & shielded;
    r.ir |= shielded & Indicator.overflowMask;
    r.x[n] = address;
    try {
      const link = this.perform(r, decode(word.lower), r.progress.sequence === Sequence.rpl);
      r.indicate(shielded, before);
      return link;
    } catch (error) {
      r.x[n] = index;
      throw error;
    }
  }

  private addDelta(r: Registers, double: boolean): void {
    const control = r.x[0] ?? 0;
    const { even, odd, delta } = r.progress;
    if (!double || control & RepeatField.stepEven) addToIndex(r, indexOf(even), delta);
    if (double && control & RepeatField.stepOdd) addToIndex(r, indexOf(odd), delta);
  }

  /**
   * Subtracts one from the count in X0, and returns whether the repeat is over. Turns the tally
   * runout indicator on if the count or the list ran out before any ending condition was met.
   */
  private countDown(r: Registers, endOfList: boolean): boolean {
    addToIndex(r, 0, -(1 << RepeatField.tallyShift));
    const control = r.x[0] ?? 0;
    const met = (control & conditionsMet(r.ir)) !== 0;
    const runout = !met && (endOfList || control >> RepeatField.tallyShift === 0);
    r.indicate(Indicator.tallyRunout, runout ? Indicator.tallyRunout : 0);
    return met || runout;
  }
}

function addToIndex(r: Registers, n: number, amount: number): void {
  r.x[n] = ((r.x[n] ?? 0) + amount) & Half.mask;
}
