// The segment descriptor word (SDW) and the page table word (PTW).
//
//           0                17 18          26 27  29  30    31    32  33   35
//     SDW  | page table / 64   | length, pages|  0   |write|slave| 0  | class |
//     PTW  | frame / 64        |  0 |used|mod.|  0   |write|slave| 0  | class |
//
// In class 0, bits 30 to 32 are the number of a directed fault instead. A word of zeros is thus
// directed fault 0, "missing segment", and a fresh descriptor segment needs no preparing. The
// masks here apply to a descriptor's lower half, its control field.

import { counted } from "../../base/phrases.js";
import { joinHalves, lowerHalf, octal, upperHalf } from "../words.js";

export const ADDRESS_UNIT = 64;
export const LENGTH_SHIFT = 9;
export const PAGE_USED = 0o2000;
export const PAGE_MODIFIED = 0o1000;
export const WRITE_PERMIT = 0o40;
export const SLAVE_ACCESS = 0o20;
export const CLASS_MASK = 0o7;
/** The class with the three bits before it: all that says what a descriptor allows. */
export const ACCESS_MASK = 0o77;

export const DescriptorClass = { directedFault: 0, data: 1, procedure: 2, executeOnly: 3 } as const;

/** The access fields of the four directed faults, with the meanings that Multics gave them. */
export const DirectedFault = {
  missingSegment: 0o00,
  missingPage: 0o10,
  ringCrossing: 0o20,
  noAccess: 0o30,
} as const;

/** `ownRead` is a procedure reading its own segment, which execute-only allows. */
export const Reference = { read: 0, write: 1, execute: 2, ownRead: 3 } as const;
export type Reference = (typeof Reference)[keyof typeof Reference];

export const segmentDescriptor = (pageTable: number, pages: number, access: number): number =>
  joinHalves(pageTable / ADDRESS_UNIT, (pages << LENGTH_SHIFT) | access);

/** A page never restricts access further than its segment does. */
export const pageDescriptor = (frame: number): number =>
  joinHalves(frame / ADDRESS_UNIT, WRITE_PERMIT | SLAVE_ACCESS | DescriptorClass.procedure);

/** Such a descriptor leads to no page table, and tells nothing of its segment's length. */
export const isDirectedFault = (control: number): boolean =>
  (control & CLASS_MASK) === DescriptorClass.directedFault;

/** Whether the segment may be executed, but only in another ring. */
export const isRingCrossing = (control: number): boolean =>
  (control & ACCESS_MASK) === DirectedFault.ringCrossing;

/** The one access check of the machine: whether a control field allows a reference. */
export function permits(control: number, reference: Reference): boolean {
  const kind = control & CLASS_MASK;
  if (kind === DescriptorClass.directedFault || (control & SLAVE_ACCESS) === 0) return false;
  switch (reference) {
    case Reference.read:
      return kind !== DescriptorClass.executeOnly;
    case Reference.write:
      return kind !== DescriptorClass.executeOnly && (control & WRITE_PERMIT) !== 0;
    case Reference.execute:
      return kind !== DescriptorClass.data;
    case Reference.ownRead:
      return true;
  }
}

const CLASS_NAMES = ["", "data", "slave procedure", "execute-only"];
const FAULT_MEANINGS = ["missing segment", "missing page", "ring crossing", "no access"];

/** An SDW's fields, in words. */
export function descriptorText(sdw: number): string {
  const control = lowerHalf(sdw);
  const fault = (control & ACCESS_MASK) >> 3;
  if (isDirectedFault(control)) return `directed fault ${fault}, ${FAULT_MEANINGS[fault]}`;
  const permit = control & WRITE_PERMIT ? ", write permit" : "";
  const pageTable = octal(upperHalf(sdw) * ADDRESS_UNIT);
  return `${CLASS_NAMES[control & CLASS_MASK]}${permit}, ${counted(control >> LENGTH_SHIFT, "page")}, page table at ${pageTable}`;
}
