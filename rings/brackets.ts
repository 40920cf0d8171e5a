// Ring brackets and access modes, and the rule that turns them into a descriptor.
//
// A segment has three brackets, write <= read <= call. The segment's access control list (ACL)
// gives a user a mode, made of the letters r (read), e (execute), w (write) and a (append). The
// brackets only take rights away, according to the ring that the user is running in:
//
//     ring:     0 ......... write ......... read ......... call ......... 63
//     write     yes ......... yes | no
//     read      yes ......................... yes | no
//     execute   (outward) no | yes ........... yes | at a gate | no
//
// The 645's descriptor has no read bit, so writing needs `r` as well as `w`.

import { printable } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import {
  ACCESS_MASK,
  DescriptorClass,
  DirectedFault,
  permits,
  Reference,
  SLAVE_ACCESS,
  WRITE_PERMIT,
} from "../emu/memory/descriptors.js";

export const SUPERVISOR_RING = 0;
export const USER_RING = 4;
export const OUTERMOST_RING = 63;

export interface Brackets {
  readonly write: number;
  readonly read: number;
  readonly call: number;
}

export const bracketsOf = (write: number, read = write, call = read): Brackets => ({
  write,
  read,
  call,
});

export const SUPERVISOR_BRACKETS = bracketsOf(SUPERVISOR_RING);

export const areInOrder = ({ write, read, call }: Brackets): boolean =>
  write <= read && read <= call;

export const bracketsText = ({ write, read, call }: Brackets): string =>
  `(${write},${read},${call})`;

/**
 * The bits of a mode. On a directory, r means list, e search, w change entries and a add entries.
 */
export const Mode = { null: 0, r: 8, e: 4, w: 2, a: 1, re: 12, rewa: 15 } as const;
const LETTERS = ["r", "e", "w", "a"] as const;
export type ModeLetter = (typeof LETTERS)[number];

export const modeText = (mode: number): string =>
  LETTERS.filter((letter) => mode & Mode[letter]).join("") || "null";

/**
 * Parses a mode, such as `rw` or `null`. Later Multics wrote directory modes with `s` (status) and
 * `m` (modify), which are accepted as `re` and `w`.
 */
export function parseMode(given: string): number {
  const text = given.replace("s", "re").replace("m", "w");
  if (["null", "n", ""].includes(text)) return Mode.null;
  if (!/^[rewa]+$/.test(text)) {
    const reason = "A mode is null, or letters from rewa";
    throw new Refusal("bad_argument", reason, printable(given));
  }
  return LETTERS.reduce((mode, letter) => mode | (text.includes(letter) ? Mode[letter] : 0), 0);
}

/** One user's mode on one segment, together with the segment's ring brackets. */
export interface Protection {
  readonly mode: number;
  readonly brackets: Brackets;
}

/** Returns whether the brackets let `ring` change a segment or a directory. */
export const isInWriteBracket = (ring: number, brackets: Brackets): boolean =>
  ring <= brackets.write;

/** Returns whether the user can read the segment from `ring`. */
export const canRead = (ring: number, { mode, brackets }: Protection): boolean =>
  (mode & Mode.r) !== 0 && ring <= brackets.read;

/** Returns whether the user can call the segment from `ring`, either directly or at a gate. */
export const canCall = (ring: number, { mode, brackets }: Protection): boolean =>
  (mode & Mode.e) !== 0 && ring >= brackets.write && ring <= brackets.call;

/**
 * Returns the access field of the segment descriptor word (SDW) that a process gets in `ring`. The
 * hardware checks this field at every reference to the segment.
 * This is where ring brackets are enforced, including the brackets (0,0,0) of an installed project
 * definition table (PDT). For (0,0,0), every ring above 0 gets "no access", whatever the ACL says.
 * Even the project's own administrator therefore cannot read the PDT. The segment fault handler
 * (`missingSegment` in address-space.ts) calls this function, and `denial` below words the refusal.
 */
export function descriptorAccess(ring: number, protection: Protection): number {
  const { mode, brackets } = protection;
  const executable = (mode & Mode.e) !== 0 && ring <= brackets.call;
  const executesHere = canCall(ring, protection) && ring <= brackets.read;
  const writes = (mode & Mode.w) !== 0 && isInWriteBracket(ring, brackets);
  if (canRead(ring, protection)) {
    const kind = executesHere ? DescriptorClass.procedure : DescriptorClass.data;
    return SLAVE_ACCESS | (writes ? WRITE_PERMIT : 0) | kind;
  }
  if (executesHere) return SLAVE_ACCESS | DescriptorClass.executeOnly;
  return executable ? DirectedFault.ringCrossing : DirectedFault.noAccess;
}

/** Describes in words what the access field of an SDW allows. */
export function accessText(control: number): string {
  const access = control & ACCESS_MASK;
  if (access === DirectedFault.missingSegment) return "not yet connected";
  if (access === DirectedFault.ringCrossing) return "only by a ring crossing";
  const allowed = (["read", "write", "execute"] as const).filter((name) =>
    permits(access, Reference[name]),
  );
  return allowed.join(", ") || "no access";
}

export type Operation = "read" | "write" | "extend" | "execute";

const NEEDS: Record<Operation, number> = {
  read: Mode.r,
  write: Mode.r | Mode.w,
  extend: Mode.r | Mode.w | Mode.a,
  execute: Mode.e,
};

/**
 * Returns the refusal for an operation that is denied in `ring`, or undefined if the operation is
 * allowed. The supervisor uses this to explain a fault that a descriptor has raised, and to check
 * what it does on a caller's behalf. If the ACL and the brackets both deny the operation, the
 * refusal names the brackets, because changing the ACL would not help.
 */
export function denial(
  operation: Operation,
  ring: number,
  { mode, brackets }: Protection,
  path: string,
): Refusal | undefined {
  // In the call bracket, a user who lacks `e` could call the segment if they had `e`. The refusal
  // must then name the ACL, and not the brackets.
  const callable = (mode & Mode.e) === 0 ? brackets.call : brackets.read;
  const { read, write } = brackets;
  const outermost = { read, write, extend: write, execute: callable }[operation];
  if (ring > outermost) return bracketsRefusal(`${operation} it`, ring, brackets, path);
  if (operation === "execute" && ring < brackets.write) {
    return bracketsRefusal("make an outward call to it", ring, brackets, path);
  }
  if ((mode & NEEDS[operation]) === NEEDS[operation]) return undefined;
  const modes = `it takes ${modeText(NEEDS[operation])}, and the ACL gives you ${modeText(mode)}`;
  return new Refusal("no_access", `No access to ${operation} the segment: ${modes}`, path);
}

export function bracketsRefusal(
  action: string,
  ring: number,
  brackets: Brackets,
  path: string,
): Refusal {
  const reason = `The ring brackets ${bracketsText(brackets)} do not let ring ${ring} ${action}`;
  return new Refusal("ring_brackets", reason, path);
}
