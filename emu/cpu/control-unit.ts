// The control unit, which can carry out any instruction, one step at a time. It is the processor's
// slow but complete path.
//
// A step is usually one instruction, together with any instruction that it runs through `xec`
// (execute). A step can also be one of the two instructions of an `xed` (execute double), or one
// repetition of a repeated instruction.
//
// A step either completes or changes nothing. Address formation is the only part that makes changes
// while a fault is still possible, and its changes are undone after a fault.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { CLASS_MASK, DescriptorClass, permits, Reference } from "../memory/descriptors.js";
import { WORD_LIMIT } from "../words.js";
import { AddressFormer, CHAIN_LIMIT, Place } from "./address-former.js";
import { Action, type Decoded, decode } from "./decoder.js";
import { Operand, Size } from "./operand.js";
import { Half, type Registers, Sequence, Timer, Word } from "./registers.js";
import { Repeater } from "./repeats.js";
import { fault, Trap } from "./stops.js";

/**
 * How many indirect words are charged as one extra instruction. Without this charge, a program with
 * long chains of indirect words could run for much longer than its time slice.
 */
const LINKS_PER_INSTRUCTION = 16;

/** The time from 1901, when the 645's calendar clock starts, to 1970, when the host's starts. */
const MILLISECONDS_BEFORE_1970 = -Date.UTC(1901, 0, 1);

export class ControlUnit {
  private readonly operand = new Operand();
  /** How many instructions the last step counts as, whether or not it faulted. */
  cost = 0;
  /** While this is true, a transfer may enter any segment at any word. See `completeTransfer`. */
  allowsAnyTransfer = false;
  private readonly former: AddressFormer;
  private readonly repeater: Repeater;
  private readonly instruction = new Word();
  /** Holds the second instruction of an `xed` while the first is carried out. */
  private readonly waiting = new Word();

  constructor(
    private readonly unit: AppendingUnit,
    private readonly calendar: () => number,
  ) {
    this.former = new AddressFormer(unit, this.operand);
    this.repeater = new Repeater(unit, this.former, this.operand, (r, instruction, listed) =>
      this.perform(r, instruction, listed),
    );
  }

  /** Carries out one step. If the step throws, the indicators and tally words are restored. */
  step(r: Registers): void {
    const { former, operand } = this;
    const indicators = r.ir;
    this.cost = 1;
    former.begin();
    try {
      this.fetchAndExecute(r);
    } catch (error) {
      r.ir = indicators;
      former.undo();
      throw error;
    } finally {
      operand.changedIndicators = 0;
      this.cost += (former.links / LINKS_PER_INSTRUCTION) | 0;
    }
    r.timer = (r.timer - this.cost) & Timer.mask;
  }

  private fetchAndExecute(r: Registers): void {
    const { unit, operand } = this;
    // An `xed` or a repeat in progress already has its instruction. The fetch is made anyway,
    // because it checks that the segment may still be executed.
    operand.load(unit.core.halves, unit.translate(r.segment, r.ic, Reference.execute), Size.word);
    const { sequence, odd } = r.progress;
    if (sequence === Sequence.none) this.execute(r, operand.word);
    else if (sequence === Sequence.xed) this.execute(r, odd);
    else this.repeater.step(r);
  }

  /** Carries out the instruction `first`, following any chain of `xec` and `xed` instructions. */
  private execute(r: Registers, first: Word): void {
    const { former, operand, instruction: word } = this;
    let halfDone = false;
    for (word.copy(first); ; word.copy(operand.word)) {
      const instruction = decode(word.lower);
      const { action } = instruction;
      if (action === Action.fault) fault(instruction.fault);
      if (action === Action.repeat) {
        if (halfDone) fault("illegal_repeat");
        this.repeater.begin(r, instruction.sequence, word.upper, word.lower);
        return;
      }

      former.start(r, word.upper, word.lower);
      const place = former.modify(r, instruction);
      if (action !== Action.xec && action !== Action.xed) {
        if (!this.complete(r, instruction, place)) this.goOn(r, halfDone);
        return;
      }

      former.addLink();
      this.cost++;
      this.load(r, instruction);
      if (action === Action.xed) {
        // The second instruction can be another `xed`, so a chain can last for many steps.
        if (r.progress.steps >= CHAIN_LIMIT) fault("lockup");
        this.waiting.copy(operand.odd);
        halfDone = true;
      }
    }
  }

  /** Moves to the next instruction, or to the second instruction of an `xed` that is half done. */
  private goOn(r: Registers, halfDone: boolean): void {
    if (!halfDone) r.moveOn(1);
    else {
      r.suspend(Sequence.xed, r.progress.steps + 1);
      r.progress.odd.copy(this.waiting);
    }
  }

  /** Finishes an instruction whose address has been formed. Returns whether it transferred. */
  private complete(r: Registers, instruction: Decoded, place: Place): boolean {
    const y = this.operand;
    switch (instruction.action) {
      case Action.branch:
      case Action.transfer:
        if ((r.ir & instruction.tested) !== instruction.expected) return false;
        return this.transfer(r, instruction, y.segment, y.offset);
      case Action.ret:
        this.load(r, instruction);
        return this.transfer(r, instruction, r.segment, y.word.upper);
      case Action.rtcd:
        this.load(r, instruction);
        return this.transfer(r, instruction, y.word.upper, y.odd.upper);
      case Action.rccl:
        this.readClock(r);
        return false;
      default:
        if (place === Place.memory) this.perform(r, instruction, false);
        else if (place === Place.character && instruction.action === Action.operate) {
          this.performOnCharacter(r, instruction);
        } else instruction.routine(r, y, instruction.register);
        return false;
    }
  }

  private load(r: Registers, instruction: Decoded): number {
    return this.operand.fetch(this.unit, r.segment, instruction);
  }

  /**
   * Loads the operand, runs the instruction's routine, and stores the result if there is one.
   * Returns the operand's original upper half. Under `rpl` (`listed` is true) that half is the link
   * to the next list item, and the routine sees zero in its place.
   */
  private perform(r: Registers, instruction: Decoded, listed: boolean): number {
    const y = this.operand;
    const address = instruction.action === Action.operate ? this.load(r, instruction) : 0;
    const link = y.word.upper;
    if (listed) y.word.upper = 0;
    instruction.routine(r, y, instruction.register);
    if (instruction.writes) y.store(this.unit.core.halves, address, instruction.size);
    return link;
  }

  /**
   * Runs an instruction on one character. The instruction's routine receives the character at the
   * right end of a word of zeros.
   */
  private performOnCharacter(r: Registers, instruction: Decoded): void {
    const { operand: y, former } = this;
    const { halves } = this.unit.core;
    const inUpperHalf = former.characterShift >= Half.bits;
    const at = this.load(r, instruction) * 2 + (inUpperHalf ? 0 : 1);
    const half = halves[at] ?? 0;
    const shift = former.characterShift % Half.bits;
    const mask = (1 << former.characterWidth) - 1;
    y.word.set(0, (half >> shift) & mask);
    instruction.routine(r, y, instruction.register);
    if (instruction.writes)
      halves[at] = (half & ~(mask << shift)) | ((y.word.lower & mask) << shift);
  }

  /** Jumps to an address, or stops the processor if the descriptors do not allow entry there. */
  private transfer(r: Registers, instruction: Decoded, segment: number, offset: number): true {
    if (segment !== r.segment && !this.allowsAnyTransfer && !this.mayEnter(segment, offset)) {
      throw new Trap({
        kind: "transfer",
        segment,
        offset,
        returning: instruction.action === Action.rtcd,
      });
    }
    instruction.routine(r, this.operand, instruction.register);
    r.segment = segment;
    r.ic = offset;
    r.progress.clear();
    return true;
  }

  /**
   * Returns whether a transfer may enter a segment. An execute-only segment may be entered only at
   * word 0.
   */
  private mayEnter(segment: number, offset: number): boolean {
    const control = this.unit.control(segment);
    if (!permits(control, Reference.execute)) return false;
    return offset === 0 || (control & CLASS_MASK) !== DescriptorClass.executeOnly;
  }

  private readClock(r: Registers): void {
    const microseconds = Math.floor((this.calendar() + MILLISECONDS_BEFORE_1970) * 1000);
    r.a = Math.floor(microseconds / WORD_LIMIT);
    r.q = microseconds % WORD_LIMIT;
  }
}
