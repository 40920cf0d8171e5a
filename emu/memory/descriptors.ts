// The formats of the segment descriptor word (SDW) and the page table word (PTW), and the
// hardware's access check. An SDW describes one segment, and a PTW describes one page.
//
//           0                17 18          26 27  29  30    31    32  33   35
//     SDW  | page table / 64   | length, pages|  0   |write|slave| 0  | class |
//     PTW  | frame / 64        |  0 |used|mod.|  0   |write|slave| 0  | class |
//
// The class says whether a segment is data, a procedure or an execute-only procedure. The "write"
// bit allows writing. The "slave" bit allows access in slave mode, the unprivileged mode in which
// all programs here run. The hardware sets "used" and "mod." when a page is used and modified.
//
// Class 0 is a directed fault: any reference through the descriptor causes the fault whose number
// is in bits 30 to 32. A word of zeros is therefore directed fault 0, "missing segment", and a new
// descriptor segment only has to be cleared. The masks in this file apply to the lower half of a
// descriptor, which is called its control field.

import { counted } from "../../base/phrases.js";
import { joinHalves, lowerHalf, octal, upperHalf } from "../words.js";

/** A descriptor stores a core address divided by this number. */
export const ADDRESS_UNIT = 64;
export const LENGTH_SHIFT = 9;
export const PAGE_USED = 0o2000;
export const PAGE_MODIFIED = 0o1000;
export const WRITE_PERMIT = 0o40;
export const SLAVE_ACCESS = 0o20;
export const CLASS_MASK = 0o7;
/** Selects the access field, bits 30 to 35, which alone decides what a descriptor allows. */
export const ACCESS_MASK = 0o77;

export const DescriptorClass = { directedFault: 0, data: 1, procedure: 2, executeOnly: 3 } as const;

/** The access fields of the four directed faults, named for the meanings that Multics gave them. */
export const DirectedFault = {
  missingSegment: 0o00,
  missingPage: 0o10,
  ringCrossing: 0o20,
  noAccess: 0o30,
} as const;

/**
 * The kinds of memory reference. `ownRead` is a procedure reading its own segment, which is allowed
 * even if the segment is execute-only.
 */
export const Reference = { read: 0, write: 1, execute: 2, ownRead: 3 } as const;
export type Reference = (typeof Reference)[keyof typeof Reference];

/** Returns an SDW, given a page table's core address, a length in pages and an access field. */
export const segmentDescriptor = (pageTable: number, pages: number, access: number): number =>
  joinHalves(pageTable / ADDRESS_UNIT, (pages << LENGTH_SHIFT) | access);

/** Returns the PTW for a page in this frame. A PTW allows all access, so only the SDW limits it. */
export const pageDescriptor = (frame: number): number =>
  joinHalves(frame / ADDRESS_UNIT, WRITE_PERMIT | SLAVE_ACCESS | DescriptorClass.procedure);

/** Returns whether a descriptor is a directed fault, which has no page table and no length. */
export const isDirectedFault = (control: number): boolean =>
  (control & CLASS_MASK) === DescriptorClass.directedFault;

/** Returns whether a descriptor says that its segment can be executed only in another ring. */
export const isRingCrossing = (control: number): boolean =>
  (control & ACCESS_MASK) === DirectedFault.ringCrossing;

/** Returns whether a control field allows a reference. This is the machine's only access check. */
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

/** Describes the fields of an SDW in text for people to read. */
export function descriptorText(sdw: number): string {
  const control = lowerHalf(sdw);
  const fault = (control & ACCESS_MASK) >> 3;
  if (isDirectedFault(control)) return `directed fault ${fault}, ${FAULT_MEANINGS[fault]}`;
  const permit = control & WRITE_PERMIT ? ", write permit" : "";
  const pageTable = octal(upperHalf(sdw) * ADDRESS_UNIT);
  return `${CLASS_NAMES[control & CLASS_MASK]}${permit}, ${counted(control >> LENGTH_SHIFT, "page")}, page table at ${pageTable}`;
}
