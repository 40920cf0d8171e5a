// Address formation, which turns an instruction's address and tag into the address of its operand.
//
// The tag is a six-bit modifier. It can add a register to the address, or say that the address
// leads to an indirect word, which has an address and a tag of its own. A tally word is an indirect
// word with a counter, and most tags that use one also step (update) its address and its counter.
// "Address modification" in docs/processor.md lists the tags.
//
// Every indirect word is read through the appending unit, and no core address is kept from one
// reference to the next. As in the real hardware, a tally word is stepped as soon as it is reached,
// so the rest of the instruction sees the new value. The old value is saved, and is restored if the
// instruction then faults.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import type { Decoded } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Bits } from "./long.js";
import { type Operand, readReference, Size } from "./operand.js";
import { Half, Indicator, type Registers } from "./registers.js";
import { fault, Trap } from "./stops.js";

/**
 * The most indirect words and `xec`s that one instruction may follow. A longer chain is assumed to
 * be endless, and causes a lockup fault.
 */
export const CHAIN_LIMIT = 1024;

/** Where address formation found the operand. */
export enum Place {
  memory,
  /** The tag was `du` or `dl`, so the address itself is the value. It is in `Operand.word`. */
  direct,
  /** The operand is one character of the word at the address. */
  character,
}

/**
 * The fields in the lower half of a tally word: a 12-bit count, and then six more bits. Those six
 * bits hold a tag, a delta (step size), or a character size and position.
 */
enum Tally {
  shift = 6,
  mask = 0o7777,
  nineBits = 0o40,
  position = 0o7,
}

/** Means that no "indirect, then register" tag has left a register to add at the end. */
const NOT_HELD = -1;
const UNDO_ITEM_LENGTH = 4;

/** Returns the value that a designator (the part of a tag that names a register) adds. */
export function indexValue(r: Registers, designator: number, ic: number): number {
  if (designator >= Tag.x0) return r.x[designator - Tag.x0] ?? 0;
  switch (designator) {
    case Tag.au:
      return r.accumulator.upper;
    case Tag.al:
      return r.accumulator.lower;
    case Tag.qu:
      return r.quotient.upper;
    case Tag.ql:
      return r.quotient.lower;
    case Tag.ic:
      return ic;
    default:
      return 0;
  }
}

/** Returns whether a designator is `du` or `dl`, which make the address itself the operand. */
export const isDirect = (designator: number): boolean =>
  designator === Tag.du || designator === Tag.dl;

export class AddressFormer {
  /** The number of indirect words and `xec`s that have been followed since `begin`. */
  links = 0;
  /** The width in bits of a character operand. */
  characterWidth = 0;
  /** The number of bits to the right of a character operand in its word. */
  characterShift = 0;
  /**
   * The address of the indirect word that supplied the current tag. The segment is -1 if the tag
   * came from the instruction itself.
   */
  private tagSegment = -1;
  private tagOffset = 0;
  /** The undo log: the segment, offset and old halves of each tally word stepped since `begin`. */
  private readonly undoLog = new Int32Array(CHAIN_LIMIT * UNDO_ITEM_LENGTH);
  private undoLength = 0;

  constructor(
    private readonly unit: AppendingUnit,
    private readonly y: Operand,
  ) {}

  /** Starts a new instruction. Earlier changes to tally words can no longer be undone. */
  begin(): void {
    this.links = 0;
    this.undoLength = 0;
  }

  /**
   * Restores the tally words that this instruction stepped, in reverse order. Access cannot be
   * refused here, because each word was written a moment ago.
   */
  undo(): void {
    const { undoLog, unit } = this;
    while (this.undoLength > 0) {
      this.undoLength -= UNDO_ITEM_LENGTH;
      const at = this.undoLength;
      const address = unit.translate(undoLog[at] ?? 0, undoLog[at + 1] ?? 0, Reference.write);
      unit.core.halves.set(undoLog.subarray(at + 2, at + UNDO_ITEM_LENGTH), address * 2);
    }
  }

  /** Counts one more indirect word or `xec`, and faults if the chain is too long. */
  addLink(): void {
    if (this.links === CHAIN_LIMIT) fault("lockup");
    this.links++;
  }

  /** Sets the operand's address from the two halves of an instruction, before any tag applies. */
  start(r: Registers, upper: number, lower: number): void {
    const { y } = this;
    const based = (lower & Field.base) !== 0;
    const base = upper >> Based.shift;
    y.segment = based ? r.baseSegment(base) : r.segment;
    y.offset = based ? (r.baseOffset(base) + baseOffset(upper)) & Half.mask : upper;
    y.tag = lower & Field.tag;
    this.tagSegment = -1;
  }

  /** Applies the instruction's tag and every tag that follows. Returns where the operand is. */
  modify(r: Registers, instruction: Decoded): Place {
    let tag = this.y.tag & instruction.modifier;
    let held = NOT_HELD;
    for (;;) {
      const designator = tag & Field.designator;
      switch (tag & Field.type) {
        case Tag.none:
          return this.finish(r, instruction, held === NOT_HELD ? designator : held);
        case Tag.indirect:
          if (isDirect(designator)) fault("illegal_modifier");
          this.advance(indexValue(r, designator, r.ic));
          tag = this.followIndirect(r);
          break;
        case Tag.indirectThenRegister:
          held = designator;
          tag = this.followIndirect(r);
          break;
        default:
          this.refuseFaultTag(tag);
          if (held !== NOT_HELD) return this.finish(r, instruction, held);
          if (tag === Tag.ci || tag === Tag.sc || tag === Tag.scr) {
            if (!instruction.allowsCharacter) fault("illegal_modifier");
            return this.findCharacter(r, tag);
          }
          tag = this.followTally(r, tag);
      }
    }
  }

  /**
   * Reads the indirect word or pointer pair at the operand's current address, and replaces the
   * operand's address with the address found there. Returns the next tag to apply.
   */
  followIndirect(r: Registers): number {
    const { y } = this;
    const address = this.readLink(readReference(y.segment, r.segment));
    const tag = y.word.lower & Field.tag;
    if ((tag !== Tag.its && tag !== Tag.itb) || y.offset & 1) {
      y.offset = y.word.upper;
      return tag;
    }
    y.load(this.unit.core.halves, address, Size.pair);
    const base = y.word.upper >> Based.shift;
    y.segment = tag === Tag.its ? y.word.upper : r.baseSegment(base);
    y.offset = y.odd.upper;
    if (tag === Tag.itb) this.advance(r.baseOffset(base));
    this.tagOffset++;
    return y.odd.lower & Field.tag;
  }

  /** Faults if an "indirect, then tally" tag is a fault tag, or is illegal in this position. */
  refuseFaultTag(tag: number): void {
    if (tag === Tag.faultTag1) fault("fault_tag_1");
    if (tag === Tag.faultTag3) fault("fault_tag_3");
    if (tag >= Tag.itb && tag <= Tag.its) fault("illegal_modifier");
    if (tag !== Tag.linkageFault) return;
    if (this.tagSegment < 0) fault("fault_tag_2");
    throw new Trap({ kind: "linkage", segment: this.tagSegment, offset: this.tagOffset });
  }

  advance(words: number): void {
    this.y.offset = (this.y.offset + words) & Half.mask;
  }

  /** Ends address formation by applying the last designator, and returns where the operand is. */
  private finish(r: Registers, instruction: Decoded, designator: number): Place {
    this.advance(indexValue(r, designator, r.ic));
    if (!isDirect(designator)) return Place.memory;
    if (!instruction.allowsDirect) fault("illegal_modifier");
    const { word, offset } = this.y;
    if (designator === Tag.du) word.set(offset, 0);
    else word.set(0, offset);
    return Place.direct;
  }

  /**
   * Reads a tally word, takes the operand's address from it, and returns the next tag to apply. The
   * tag `i` leaves the tally word unchanged. The tags `sd`, `di` and `dic` decrease the word's
   * address before it is used, and add 1 to the word's count. The other tags increase the address
   * after it is used, and subtract 1 from the count.
   */
  private followTally(r: Registers, tag: number): number {
    const { y } = this;
    const address = this.readLink(
      tag === Tag.i ? readReference(y.segment, r.segment) : Reference.write,
    );
    const last = y.word.lower & Field.tag;
    y.offset = y.word.upper;
    if (tag === Tag.i) return Tag.none;

    const stride = tag === Tag.ad || tag === Tag.sd ? last : 1;
    const backward = tag === Tag.sd || tag === Tag.di || tag === Tag.dic;
    if (backward) this.advance(-stride);
    this.stepTally(r, address, backward ? y.offset : y.offset + stride, backward ? 1 : -1, last);

    if (tag !== Tag.idc && tag !== Tag.dic) return Tag.none;
    // With `idc` and `dic`, the tally word's own tag applies next, but without adding a register.
    return last < Tag.faultTag1 ? last & Field.type : last;
  }

  /** Applies `ci`, `sc` or `scr`, whose tally word points to one character within a word. */
  private findCharacter(r: Registers, tag: number): Place {
    const { y } = this;
    const address = this.readLink(
      tag === Tag.ci ? readReference(y.segment, r.segment) : Reference.write,
    );
    const { upper, lower } = y.word;
    const perWord = lower & Tally.nineBits ? 4 : 6;
    if ((lower & Tally.position) >= perWord) fault("illegal_modifier");

    // Number the characters through the whole segment, at four 9-bit or six 6-bit characters to a
    // word. Adding 2^18 words keeps the number positive when `scr` steps back from word 0, and the
    // mask below removes them again.
    const found = (upper + Half.mask + 1) * perWord + (lower & Tally.position);
    const used = tag === Tag.scr ? found - 1 : found;
    if (tag !== Tag.ci) {
      const next = tag === Tag.sc ? found + 1 : used;
      const last = (lower & Field.tag & ~Tally.position) | (next % perWord);
      this.stepTally(r, address, Math.floor(next / perWord), found - next, last);
    }
    y.offset = Math.floor(used / perWord) & Half.mask;
    this.characterWidth = Bits.word / perWord;
    this.characterShift = (perWord - 1 - (used % perWord)) * this.characterWidth;
    return Place.character;
  }

  /**
   * Copies the indirect word at the operand's current address into `y.word`, and returns the
   * indirect word's core address.
   */
  private readLink(reference: Reference): number {
    const { y, unit } = this;
    this.addLink();
    const address = unit.translate(y.segment, y.offset, reference);
    y.load(unit.core.halves, address, Size.word);
    this.tagSegment = y.segment;
    this.tagOffset = y.offset;
    return address;
  }

  /**
   * Saves the tally word that was just read in the undo log, and then rewrites it. The word gets
   * the address `to`, its count changes by `change`, and its last six bits become `last`.
   */
  private stepTally(r: Registers, address: number, to: number, change: number, last: number): void {
    const { y, undoLog } = this;
    undoLog[this.undoLength++] = this.tagSegment;
    undoLog[this.undoLength++] = this.tagOffset;
    undoLog[this.undoLength++] = y.word.upper;
    undoLog[this.undoLength++] = y.word.lower;

    const tally = ((y.word.lower >> Tally.shift) + change) & Tally.mask;
    y.word.set(to & Half.mask, (tally << Tally.shift) | last);
    y.store(this.unit.core.halves, address, Size.word);
    const runout = tally === 0 ? Indicator.tallyRunout : 0;
    y.changedIndicators ^= (r.ir & Indicator.tallyRunout) ^ runout;
    r.indicate(Indicator.tallyRunout, runout);
  }
}
