// Address formation: from an instruction's address and tag to the address of its operand.
//
// Every indirect word is read through the appending unit, and no core address is kept from one
// reference to the next. A tally word is stepped when it is met, as the hardware did, so that the
// rest of the instruction sees it changed. Its old value is noted, and is put back if the
// instruction then faults.

import type { AppendingUnit } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import type { Decoded } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Bits } from "./long.js";
import { type Operand, readReference, Size } from "./operand.js";
import { Half, Indicator, type Registers } from "./registers.js";
import { fault, Trap } from "./stops.js";

/** An instruction that follows more indirect words and `xec`s than this is taken to be endless. */
export const CHAIN_LIMIT = 1024;

/** Where the operand has turned out to be. */
export enum Place {
  memory,
  /** With du and dl it is the address itself, and is already in the operand's word. */
  direct,
  /** One character of the word at the address. */
  character,
}

/** The lower half of a tally word. Its last six bits are a tag, a delta or these two fields. */
enum Tally {
  shift = 6,
  mask = 0o7777,
  nineBits = 0o40,
  position = 0o7,
}

const NOT_HELD = -1;
const NOTE_LENGTH = 4;

/** What a designator adds to an address. */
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

export const isDirect = (designator: number): boolean =>
  designator === Tag.du || designator === Tag.dl;

export class AddressFormer {
  /** The indirect words and `xec`s followed since `begin`. */
  links = 0;
  /** For a character operand: its bits, and how many lie to its right in the word. */
  characterWidth = 0;
  characterShift = 0;
  /** The address of the indirect word that gave the present tag, or -1 if the instruction did. */
  private tagSegment = -1;
  private tagOffset = 0;
  /** For each tally word stepped since `begin`: its segment, its offset and its old halves. */
  private readonly notes = new Int32Array(CHAIN_LIMIT * NOTE_LENGTH);
  private noted = 0;

  constructor(
    private readonly unit: AppendingUnit,
    private readonly y: Operand,
  ) {}

  /** Starts an instruction. What the last one did to tally words now stands. */
  begin(): void {
    this.links = 0;
    this.noted = 0;
  }

  /** Puts back the tally words, last first. Each could be written a moment ago. */
  undo(): void {
    const { notes, unit } = this;
    while (this.noted > 0) {
      this.noted -= NOTE_LENGTH;
      const at = this.noted;
      const address = unit.translate(notes[at] ?? 0, notes[at + 1] ?? 0, Reference.write);
      unit.core.halves.set(notes.subarray(at + 2, at + NOTE_LENGTH), address * 2);
    }
  }

  addLink(): void {
    if (this.links === CHAIN_LIMIT) fault("lockup");
    this.links++;
  }

  /** Sets the operand's address from an instruction's halves, before any modification. */
  start(r: Registers, upper: number, lower: number): void {
    const { y } = this;
    const based = (lower & Field.base) !== 0;
    const base = upper >> Based.shift;
    y.segment = based ? r.baseSegment(base) : r.segment;
    y.offset = based ? (r.baseOffset(base) + baseOffset(upper)) & Half.mask : upper;
    y.tag = lower & Field.tag;
    this.tagSegment = -1;
  }

  /** Follows the instruction's tag, and every tag that it leads to. */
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

  /** Takes the address in the indirect word or pair at the present one, and gives its tag. */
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

  /** Faults for the tags of type IT that name no way of finding an operand. */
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

  private finish(r: Registers, instruction: Decoded, designator: number): Place {
    this.advance(indexValue(r, designator, r.ic));
    if (!isDirect(designator)) return Place.memory;
    if (!instruction.allowsDirect) fault("illegal_modifier");
    const { word, offset } = this.y;
    if (designator === Tag.du) word.set(offset, 0);
    else word.set(0, offset);
    return Place.direct;
  }

  /** Takes the address in a tally word, and gives the tag to go on with. */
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
    // The chain goes on by the tally word's own tag, but with no indexing at this step.
    return last < Tag.faultTag1 ? last & Field.type : last;
  }

  private findCharacter(r: Registers, tag: number): Place {
    const { y } = this;
    const address = this.readLink(
      tag === Tag.ci ? readReference(y.segment, r.segment) : Reference.write,
    );
    const { upper, lower } = y.word;
    const perWord = lower & Tally.nineBits ? 4 : 6;
    if ((lower & Tally.position) >= perWord) fault("illegal_modifier");

    // Characters are numbered through the segment, from one turn on so that none is negative.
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

  /** Reads the word at the present address into the operand, and gives its core address. */
  private readLink(reference: Reference): number {
    const { y, unit } = this;
    this.addLink();
    const address = unit.translate(y.segment, y.offset, reference);
    y.load(unit.core.halves, address, Size.word);
    this.tagSegment = y.segment;
    this.tagOffset = y.offset;
    return address;
  }

  /** Rewrites the tally word that has just been read. */
  private stepTally(r: Registers, address: number, to: number, change: number, last: number): void {
    const { y, notes } = this;
    notes[this.noted++] = this.tagSegment;
    notes[this.noted++] = this.tagOffset;
    notes[this.noted++] = y.word.upper;
    notes[this.noted++] = y.word.lower;

    const tally = ((y.word.lower >> Tally.shift) + change) & Tally.mask;
    y.word.set(to & Half.mask, (tally << Tally.shift) | last);
    y.store(this.unit.core.halves, address, Size.word);
    const runout = tally === 0 ? Indicator.tallyRunout : 0;
    y.changedIndicators ^= (r.ir & Indicator.tallyRunout) ^ runout;
    r.indicate(Indicator.tallyRunout, runout);
  }
}
