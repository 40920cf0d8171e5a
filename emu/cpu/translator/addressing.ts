// Address formation and appending, as JavaScript.
//
// Translated code takes no fault of any kind. It asks the associative memory, whose entries have
// passed the access check, and declines if there is none. So no descriptor and no frame can change
// while it runs, and a page whose number is known is looked up once, on entry.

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

/** `AppendingUnit.recall`, written out. It sets `at`. */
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

/** One indirect word or ITS pair is followed, if it has no modifier of its own. */
const follow = (decline: string): string =>
  `t0 = core[at | 1] & ${Field.tag};
  if (t0 === ${Tag.none}) offset = core[at];
  else if (t0 === ${Tag.its} && (offset & 1) === 0 && (core[at | 3] & ${Field.tag}) === ${Tag.none}) {
    segment = core[at]; offset = core[at | 2];
  } else ${decline}`;

export const staysInSegment = ({ lower, tag }: Instruction): boolean =>
  (lower & Field.base) === 0 && tag < Tag.indirect;

/** Sets `segment` and `offset`. */
export function formAddress(instruction: Instruction, decline: string): string {
  const { upper, lower, tag } = instruction;
  if ((lower & Field.base) === 0 && isDirect(tag)) return `offset = ${upper};`;
  const base = upper >> Based.shift;
  const based = (lower & Field.base) !== 0;
  const start = based ? `${baseOffsetOf(base)} + ${baseOffset(upper)}` : upper;
  const formed = `segment = ${based ? `b${base | 1}` : "own"}; offset = ${start} + ${indexOf(instruction)} & ${Half.mask};`;
  return tag < Tag.indirect ? formed : formed + recall(!based, false, 1, decline) + follow(decline);
}

/** The operands of one region. */
export class Operands {
  /** Declarations of the pages that are looked up on entry. */
  readonly pages = new Set<string>();

  /** Sets `at`. A store into one of the region's own instructions is declined. */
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

    // Whoever may execute a page may read it as his own.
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
