// Generates the JavaScript that forms an operand's address and finds the operand in core.
//
// Translated code never takes a fault. It looks up each page in the associative memory, the cache
// of translations that have already passed the access check. If the page is not there, the code
// declines: it exits, and the interpreter runs the instruction. Because there are no faults, no
// descriptor or frame can change while translated code runs. A page whose number is known at
// translation time is therefore looked up only once, when the code is entered.
//
// Each `decline` parameter is the JavaScript statement that makes such an exit.

import { Associative, Offset } from "../../memory/appending-unit.js";
import { SEGMENT_NUMBERS } from "../../memory/core.js";
import { Reference } from "../../memory/descriptors.js";
import { isDirect } from "../address-former.js";
import { Based, baseOffset, Field, Tag } from "../instruction.js";
import { Half } from "../registers.js";
import { type Instruction, samePage } from "./region.js";
import { baseOffsetOf } from "./templates.js";

const DESIGNATED: Readonly<Record<number, string>> = {
  [Tag.au]: "au",
  [Tag.qu]: "qu",
  [Tag.al]: "al",
  [Tag.ql]: "ql",
};

function indexOf({ tag, ic }: Instruction): string {
  const designator = tag & Field.designator;
  if (designator >= Tag.x0) return `x${designator - Tag.x0}`;
  return DESIGNATED[designator] ?? `${designator === Tag.ic ? ic : 0}`;
}

/** Returns code that does the work of `AppendingUnit.recall` inline, and sets the variable `at`. */
function recall(isOwn: boolean, writes: boolean, size: number, decline: string): string {
  const entries = (reference: Reference): number => reference * Associative.entries;
  const reading = isOwn
    ? entries(Reference.ownRead)
    : `(segment === own ? ${entries(Reference.ownRead)} : ${entries(Reference.read)})`;
  return `t0 = offset >> ${Offset.pageShift};
  t1 = (segment * ${Associative.stride} + t0 & ${Associative.entries - 1}) + ${writes ? entries(Reference.write) : reading};
  if (tags[t1] !== (descriptors + segment << ${Associative.tagShift} | t0)${isOwn ? "" : ` || segment >= ${SEGMENT_NUMBERS}`}) ${decline}
  at = (frames[t1] | offset & ${Offset.wordMask & -size}) << 1;`;
}

/**
 * Returns code that follows one indirect word or ITS pointer pair. The code declines if the word or
 * the pair has a modifier of its own.
 */
const follow = (decline: string): string =>
  `t0 = core[at | 1] & ${Field.tag};
  if (t0 === ${Tag.none}) offset = core[at];
  else if (t0 === ${Tag.its} && (offset & 1) === 0 && (core[at | 3] & ${Field.tag}) === ${Tag.none}) {
    segment = core[at]; offset = core[at | 2];
  } else ${decline}`;

/** Returns whether an instruction's address is certain to be in the executing segment. */
export const staysInSegment = ({ lower, tag }: Instruction): boolean =>
  (lower & Field.base) === 0 && tag < Tag.indirect;

/** Returns code that puts the operand's address in the variables `segment` and `offset`. */
export function formAddress(instruction: Instruction, decline: string): string {
  const { upper, lower, tag } = instruction;
  if ((lower & Field.base) === 0 && isDirect(tag)) return `offset = ${upper};`;
  const base = upper >> Based.shift;
  const based = (lower & Field.base) !== 0;
  const start = based ? `${baseOffsetOf(base)} + ${baseOffset(upper)}` : upper;
  const formed = `segment = ${based ? `b${base | 1}` : "own"}; offset = ${start} + ${indexOf(instruction)} & ${Half.mask};`;
  return tag < Tag.indirect ? formed : formed + recall(!based, false, 1, decline) + follow(decline);
}

/** Generates the code that locates the operands of one region. */
export class Operands {
  /** The JavaScript declarations that look up pages once, when the region is entered. */
  readonly pages = new Set<string>();

  /**
   * Returns code that sets `at` to the operand's index in `core`. The code declines a store into
   * one of the region's own instructions.
   */
  locate(instruction: Instruction, decline: string): string {
    const { ic, fixed, decoded } = instruction;
    const { writes, size } = decoded;
    if (fixed === undefined) {
      const located =
        formAddress(instruction, decline) +
        recall(staysInSegment(instruction), writes, size, decline);
      if (!writes) return located;
      const words = Array.from(
        { length: size },
        (_, word) => `marks[(at >> 1 & ${Offset.wordMask}) + ${word}]`,
      );
      return `${located} if (at >> ${Offset.pageShift + 1} === frame && (${words.join(" | ")}) !== 0) ${decline}`;
    }

    // A procedure may always read the page that it is executing, so that read needs no check.
    const within = (fixed & Offset.wordMask & -size) * 2;
    const at = `at = (text | ${within});`;
    if (!writes && samePage(fixed, ic)) return at;
    const reference = writes ? Reference.write : Reference.ownRead;
    const page = fixed & ~Offset.wordMask;
    const name = `page${page}_${reference}`;
    this.pages.add(`const ${name} = unit.recall(own, ${page}, ${reference}) << 1;`);
    return `if (${name} < 0) ${decline} ${samePage(fixed, ic) ? at : `at = ${name} | ${within};`}`;
  }
}
