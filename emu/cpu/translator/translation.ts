// A translation: a region's function, and the words that it was made from.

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
 * Runs at most `limit` instructions, from the start of a block, with the text in the frame of this
 * number. It gives what is left of the limit: inverted, if it declined the instruction at IC.
 */
export type Code = (r: Registers, frame: number, block: number, limit: number) => number;

/** A word's mark is 0 outside the region, its block's number if it begins one, and otherwise this. */
const WITHIN_BLOCK = -1;

const y = new Operand();

/**
 * Carries out an instruction that has no template, and tells whether it ended without a fault.
 * `where` is the operand's index in core, or its offset if it is not in core.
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
  /** For each instruction: the index of its first half in the page, and its two halves. */
  private readonly words: Int32Array;

  /** It throws an `EvalError` if the host forbids making code. */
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
    // The host builds the arrays' addresses into a function only if its text is like no other's.
    const source = `"use strict"; return ${sourceOf(region)}; // ${serial++}`;
    this.code = new Function(...Object.keys(scope), source)(...Object.values(scope));
  }

  get length(): number {
    return this.words.length / 3;
  }

  /** Whether the frame of this number holds the same instructions. */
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
