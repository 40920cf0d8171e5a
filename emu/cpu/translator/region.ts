// The region finder: which instructions are to be translated together.
//
// A region is what control can reach from a hot word without leaving its page. It is cut into
// blocks, each entered only at its first instruction, though a transfer may leave it anywhere. A
// region names no segment and no frame, so it serves wherever the same words are at the same offsets.

import { Offset } from "../../memory/appending-unit.js";
import { isDirect } from "../address-former.js";
import { Action, type Decoded, decode } from "../decoder.js";
import { Field, Tag } from "../instruction.js";
import { Size } from "../operand.js";
import { Half } from "../registers.js";

/** Code that has never been reached is taken only while the region is lighter than this. */
const UNTRIED_LIMIT = 100;

export interface Instruction {
  readonly ic: number;
  readonly upper: number;
  readonly lower: number;
  readonly decoded: Decoded;
  /** Its modifier, or none if its tag is something else. */
  readonly tag: number;
  /** Its offset in the executing segment, if that depends on no register and no other word. */
  readonly fixed: number | undefined;
}

export type Block = readonly [Instruction, ...Instruction[]];
/** In the order of their offsets. */
export type Region = readonly Block[];

/** The page in which a region is sought. */
export interface Text {
  readonly halves: Int32Array;
  /** What is added to an offset to give its core address. */
  readonly displacement: number;
  wasReached(ic: number): boolean;
  /** Whether a translation that is too costly to make again can be entered there. */
  isTaken(ic: number): boolean;
}

export const samePage = (one: number, other: number): boolean =>
  (one ^ other) >> Offset.pageShift === 0;

export const isTransfer = ({ action }: Decoded): boolean =>
  action === Action.branch || action === Action.transfer;

export const goesOn = ({ decoded }: Instruction): boolean =>
  !isTransfer(decoded) || decoded.tested !== 0;

/** Tallies, repeats, `xec`s, returns and faults are left to the control unit. */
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

/** Roughly the length of its JavaScript, as a multiple of the simplest instruction's. */
function weightOf({ decoded, fixed, tag }: Instruction): number {
  const addressing = fixed !== undefined || isDirect(tag) ? 0 : tag < Tag.indirect ? 1 : 3;
  if (decoded.size === Size.block || /^f(ad|sb|mp|dv|no)$/.test(decoded.family))
    return addressing + 6;
  return addressing + (decoded.family.startsWith("df") ? 2 : 1);
}

export const totalWeight = (region: Region): number =>
  region.flat().reduce((sum, one) => sum + weightOf(one), 0);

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
      if (instruction === undefined || text.isTaken(ic)) break;
      found.set(ic, instruction);
      weight += weightOf(instruction);
      const { decoded, fixed } = instruction;
      if (isTransfer(decoded) && fixed !== undefined) note(fixed);
      if (goesOn(instruction)) continue;
      // A call is likely to come back.
      if (decoded.action === Action.transfer) note(ic + 1);
      break;
    }
  }
}

/** It stops growing when it weighs `limit`, and is empty if the word at `entry` cannot be translated. */
export function findRegion(text: Text, entry: number, limit: number): Region {
  const found = explore(text, entry, limit);
  const starts = new Set([entry]);
  for (const { decoded, fixed } of [...found.values()]) {
    if (fixed === undefined) continue;
    // Whatever the region is seen to store into is left out of it, and so interpreted afresh.
    if (decoded.writes) {
      for (let word = 0; word < decoded.size; word++) found.delete((fixed & -decoded.size) + word);
    } else if (isTransfer(decoded) || decoded.family === "eaxN") starts.add(fixed);
  }
  if (!found.has(entry)) return [];

  const blocks: [Instruction, ...Instruction[]][] = [];
  for (const instruction of [...found.values()].sort((one, other) => one.ic - other.ic)) {
    const previous = found.get(instruction.ic - 1);
    if (previous === undefined || !goesOn(previous) || starts.has(instruction.ic))
      blocks.push([instruction]);
    else blocks.at(-1)?.push(instruction);
  }
  return blocks;
}
