// A translation is the JavaScript function that was compiled for one region of machine code. It
// keeps a copy of the region's instructions, so that the cache can tell when the code has changed.

import { type AppendingUnit, Offset } from "../../memory/appending-unit.js";
import { PAGE_WORDS } from "../../words.js";
import { isDirect } from "../address-former.js";
import { Action, decode } from "../decoder.js";
import { Field, Tag } from "../instruction.js";
import { Operand } from "../operand.js";
import {
  addQuickly,
  compareQuickly,
  divideQuickly,
  multiplyQuickly,
  normalizeQuickly,
} from "../quick-float.js";
import type { Registers } from "../registers.js";
import { Trap } from "../stops.js";
import { type Region, totalWeight } from "./region.js";
import { sourceOf } from "./source.js";

/**
 * A translated region. The function runs at most `limit` instructions, starting at block number
 * `block`, with the region's page in frame number `frame`. It returns how much of the limit is
 * left. If it declined the next instruction, it returns the bitwise inverse, which is negative.
 */
export type Code = (r: Registers, frame: number, block: number, limit: number) => number;

/**
 * The mark of a word that is in the region but does not begin a block. In the array `marks`, a word
 * that begins a block has the block's number, and a word outside the region has 0.
 */
const WITHIN_BLOCK = -1;

const y = new Operand();

/**
 * Carries out an instruction that has no template, and returns false if it would fault. `where` is
 * the operand's index in `core` or, if the instruction reads no memory, its offset.
 */
function attempt(core: Int32Array, r: Registers, lower: number, where: number): boolean {
  const instruction = decode(lower);
  const tag = lower & instruction.modifier;
  y.tag = lower & Field.tag;
  if (instruction.action === Action.address) y.offset = where;
  else if (!isDirect(tag)) y.load(core, where >> 1, instruction.size);
  else if (tag === Tag.du) y.word.set(where, 0);
  else y.word.set(0, where);
  try {
    instruction.routine(r, y, instruction.register);
  } catch (error) {
    if (error instanceof Trap) return false;
    throw error;
  }
  if (instruction.writes) y.store(core, where >> 1, instruction.size);
  return true;
}

let serial = 0;

export class Translation {
  readonly code: Code;
  readonly weight: number;
  /** Three numbers for each instruction: its index among the page's halves, and its two halves. */
  private readonly words: Int32Array;

  /** Compiles a region. Throws an `EvalError` if the host forbids generating code from strings. */
  constructor(region: Region, unit: AppendingUnit) {
    this.weight = totalWeight(region);
    const instructions = region.flat();
    const marks = new Int16Array(PAGE_WORDS);
    for (const { ic } of instructions) marks[ic & Offset.wordMask] = WITHIN_BLOCK;
    for (const [index, [{ ic }]] of region.entries()) marks[ic & Offset.wordMask] = index + 1;
    this.words = Int32Array.from(
      instructions.flatMap(({ ic, upper, lower }) => [(ic & Offset.wordMask) * 2, upper, lower]),
    );

    const { halves } = unit.core;
    const scope = {
      ...{ unit, halves, associativeTags: unit.tags, associativeFrames: unit.frames, marks },
      attempt: attempt.bind(undefined, halves),
      ...{ addQuickly, multiplyQuickly, divideQuickly, normalizeQuickly, compareQuickly },
    };
    // The serial number makes each source text unique. The host compiles the arrays' addresses into
    // a function, which is faster, only if no other function has the same text.
    const source = `"use strict"; return ${sourceOf(region)}; // ${serial++}`;
    this.code = new Function(...Object.keys(scope), source)(...Object.values(scope));
  }

  get length(): number {
    return this.words.length / 3;
  }

  /** Returns whether frame number `frame` holds the instructions that were translated. */
  isIn(core: Int32Array, frame: number): boolean {
    const { words } = this;
    const text = frame << (Offset.pageShift + 1);
    for (let index = 0; index < words.length; index += 3) {
      const at = text + (words[index] ?? 0);
      if (core[at] !== words[index + 1] || core[at | 1] !== words[index + 2]) return false;
    }
    return true;
  }
}
