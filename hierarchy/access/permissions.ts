// Checks who may list, search and change a directory.
//
// Only ring 0 can read a directory's words, so no descriptor can enforce a user's access to it. The
// gates enforce that access, with the checks in this file. The directory's access control list
// (ACL) says what the user may do. To change anything, the caller's validation level (the ring on
// whose behalf it works) must also be within the write bracket of both the directory and the entry.

import { Refusal } from "../../base/refusal.js";
import {
  bracketsRefusal,
  isInWriteBracket,
  Mode,
  type ModeLetter,
  modeText,
} from "../../rings/brackets.js";
import type { User } from "../../rings/user.js";
import type { Entry } from "../directories/entry.js";

/** The facts about a process that the hierarchy needs in order to check access. */
export interface Caller {
  readonly user: User;
  readonly validation: number;
}

const ACTIONS: Record<ModeLetter, string> = {
  r: "list",
  e: "search",
  w: "change entries in",
  a: "add entries to",
};

export const hasMode = (caller: Caller, directory: Entry, letter: ModeLetter): boolean =>
  (directory.modeOf(caller.user) & Mode[letter]) !== 0;

/** Checks that the caller has a mode on a directory. For `w` and `a`, also checks the brackets. */
export function requireMode(caller: Caller, directory: Entry, letter: ModeLetter): void {
  if (letter === "w" || letter === "a") requireBracket(caller, directory, `${ACTIONS[letter]} it`);
  if (hasMode(caller, directory, letter)) return;
  const mode = modeText(directory.modeOf(caller.user));
  const reason = `No access to ${ACTIONS[letter]} the directory: it takes ${letter}, and the ACL gives you ${mode}`;
  throw new Refusal("no_access", reason, directory.pathname());
}

/** Checks that the validation level is in the entry's write bracket. A link has no brackets. */
export function requireBracket(
  { validation }: Pick<Caller, "validation">,
  entry: Entry,
  action: string,
): void {
  if (entry.kind === "link" || isInWriteBracket(validation, entry.brackets)) return;
  throw bracketsRefusal(action, validation, entry.brackets, entry.pathname());
}

/**
 * Checks that the caller may change an entry's ACL, brackets or names. Returns the directory that
 * holds the entry.
 */
export function requireChangeable(caller: Caller, entry: Entry, action: string): Entry {
  if (entry.parent === undefined) {
    throw new Refusal("no_access", "The root is in no directory, so nobody can change it", ">");
  }
  requireBracket(caller, entry, action);
  requireMode(caller, entry.parent, "w");
  return entry.parent;
}
