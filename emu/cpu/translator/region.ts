// The region finder, which chooses the instructions that are translated together.
//
// A region is the code that execution can reach from a hot (frequently run) word without leaving
// the page. A region is divided into blocks. A block is entered only at its first instruction, but
// a transfer may leave the block at any point. A region records no segment number and no frame, so
// its translation can be used wherever the same words appear at the same offsets.

import { Offset } from "../../memory/appending-unit.js";
import { isDirect } from "../address-former.js";
import { Action, type Decoded, decode } from "../decoder.js";
import { Field, Tag } from "../instruction.js";
import { Size } from "../operand.js";
import { Half } from "../registers.js";

/**
 * Code that has never run is added to a region only while the region's weight (its rough size: see
 * `weightOf`) is below this limit.
 */
const UNTRIED_LIMIT = 100;

export interface Instruction {
  readonly ic: number;
  readonly upper: number;
  readonly lower: number;
  readonly decoded: Decoded;
  /**
   * The instruction's modifier, or `Tag.none` if the instruction uses its tag for something else.
   */
  readonly tag: number;
  /**
   * The operand's offset in the executing segment, if the offset depends on no register and no
   * indirect word. Otherwise this is undefined.
   */
  readonly fixed: number | undefined;
}

export type Block = readonly [Instruction, ...Instruction[]];
/** The blocks of a region, in order of their offsets. */
export type Region = readonly Block[];

/** The page of machine code in which the finder looks for a region. */
export interface Text {
  readonly halves: Int32Array;
  /** The number to add to an offset in this page to get its core address. */
  readonly displacement: number;
  wasReached(ic: number): boolean;
  /** Returns whether `ic` is an entry point of a translation that is too large to duplicate. */
  isInLargeTranslation(ic: number): boolean;
}

export const samePage = (one: number, other: number): boolean =>
  (one ^ other) >> Offset.pageShift === 0;

export const isTransfer = ({ action }: Decoded): boolean =>
  action === Action.branch || action === Action.transfer;

/** Returns whether execution can continue from this instruction to the next word. */
export const fallsThrough = ({ decoded }: Instruction): boolean =>
  !isTransfer(decoded) || decoded.tested !== 0;

/**
 * Returns the instruction at `ic`, or undefined if it must be left to the control unit. That
 * applies to tally modifiers, repeats, `xec`, `xed`, returns, `rccl` and instructions that fault.
 */
function read({ halves, displacement }: Text, ic: number): Instruction | undefined {
  const upper = halves[(ic + displacement) * 2] ?? 0;
  const lower = halves[(ic + displacement) * 2 + 1] ?? 0;
  const decoded = decode(lower);
  const tag = lower & decoded.modifier;
  if (decoded.action > Action.transfer || tag >= Tag.faultTag1) return undefined;
  if (isDirect(tag & Field.designator) && (tag >= Tag.indirect || !decoded.allowsDirect))
    return undefined;
  const isFixed = (lower & Field.base) === 0 && (tag === Tag.none || tag === Tag.ic);
  const fixed = isFixed ? (upper + (tag === Tag.ic ? ic : 0)) & Half.mask : undefined;
  return { ic, upper, lower, decoded, tag, fixed };
}

/**
 * Returns an instruction's weight: the rough length of its JavaScript, where the simplest
 * instruction weighs 1. The other figures are estimates on that scale.
 */
function weightOf({ decoded, fixed, tag }: Instruction): number {
  const addressing = fixed !== undefined || isDirect(tag) ? 0 : tag < Tag.indirect ? 1 : 3;
  if (decoded.size === Size.block || /^f(ad|sb|mp|dv|no)$/.test(decoded.family))
    return addressing + 6;
  return addressing + (decoded.family.startsWith("df") ? 2 : 1);
}

export const totalWeight = (region: Region): number =>
  region.flat().reduce((sum, one) => sum + weightOf(one), 0);

/** Collects the instructions that can be reached from `entry`, starting with code that has run. */
function explore(text: Text, entry: number, limit: number): Map<number, Instruction> {
  const found = new Map<number, Instruction>();
  const [reached, untried]: [number[], number[]] = [[entry], []];
  let weight = 0;
  const note = (ic: number): void => {
    if (samePage(ic, entry)) (text.wasReached(ic) ? reached : untried).push(ic);
  };
  for (;;) {
    const room = reached.length > 0 ? limit : Math.min(limit, UNTRIED_LIMIT);
    let ic = reached.shift() ?? untried.shift();
    if (ic === undefined) return found;
    for (; weight < room && samePage(ic, entry) && !found.has(ic); ic++) {
      const instruction = read(text, ic);
      if (instruction === undefined || text.isInLargeTranslation(ic)) break;
      found.set(ic, instruction);
      weight += weightOf(instruction);
      const { decoded, fixed } = instruction;
      if (isTransfer(decoded) && fixed !== undefined) note(fixed);
      if (fallsThrough(instruction)) continue;
      // A call is likely to return, so explore the word after it too.
      if (decoded.action === Action.transfer) note(ic + 1);
      break;
    }
  }
}

/**
 * Returns the region that starts at `entry`. The region stops growing when its weight reaches
 * `limit`. The result is empty if the word at `entry` cannot be translated.
 */
export function findRegion(text: Text, entry: number, limit: number): Region {
  const found = explore(text, entry, limit);
  const starts = new Set([entry]);
  for (const { decoded, fixed } of [...found.values()]) {
    if (fixed === undefined) continue;
    // Leave out any word that the region is known to store into. The interpreter will run that
    // word, and so always sees its latest value.
    if (decoded.writes) {
      for (let word = 0; word < decoded.size; word++) found.delete((fixed & -decoded.size) + word);
    } else if (isTransfer(decoded) || decoded.family === "eaxN") starts.add(fixed);
  }
  if (!found.has(entry)) return [];

  const blocks: [Instruction, ...Instruction[]][] = [];
  for (const instruction of [...found.values()].sort((one, other) => one.ic - other.ic)) {
    const previous = found.get(instruction.ic - 1);
    if (previous === undefined || !fallsThrough(previous) || starts.has(instruction.ic))
      blocks.push([instruction]);
    else blocks.at(-1)?.push(instruction);
  }
  return blocks;
}
