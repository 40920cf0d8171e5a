// Who may list, search and change a directory.
//
// A directory's words are in ring 0, so no descriptor can guard it for a user: the gates do, with
// these checks. The ACL says what he may do. To change anything, his validation level must also lie
// within the write bracket of the directory, and of the entry that he changes.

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

/** A process, as the hierarchy sees it. */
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

export function requireMode(caller: Caller, directory: Entry, letter: ModeLetter): void {
  if (letter === "w" || letter === "a") requireBracket(caller, directory, `${ACTIONS[letter]} it`);
  if (hasMode(caller, directory, letter)) return;
  const mode = modeText(directory.modeOf(caller.user));
  const reason = `No access to ${ACTIONS[letter]} the directory: it takes ${letter}, and the ACL gives you ${mode}`;
  throw new Refusal("no_access", reason, directory.pathname());
}

export function requireBracket(
  { validation }: Pick<Caller, "validation">,
  entry: Entry,
  action: string,
): void {
  if (entry.kind === "link" || isInWriteBracket(validation, entry.brackets)) return;
  throw bracketsRefusal(action, validation, entry.brackets, entry.pathname());
}

/** For a change to an entry's ACL, brackets or names. It gives the directory that holds it. */
export function requireChangeable(caller: Caller, entry: Entry, action: string): Entry {
  if (entry.parent === undefined) {
    throw new Refusal("no_access", "The root is in no directory, so nobody can change it", ">");
  }
  requireBracket(caller, entry, action);
  requireMode(caller, entry.parent, "w");
  return entry.parent;
}
