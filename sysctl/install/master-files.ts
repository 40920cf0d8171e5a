// The master files that the system itself lays beside the tables: `>sc1>site.smf`, and each
// project's PMF. They are ordinary ring 4 text, to which the SAT gives the administrators access.
// Like the tables they are charged to the system, so that a full quota cannot stop their editing.

import { createBranch, setAside } from "../../hierarchy/changes.js";
import type { Entry } from "../../hierarchy/entry.js";
import { textContents } from "../../hierarchy/text.js";
import { bracketsOf, USER_RING } from "../../rings/brackets.js";

/** Whatever had the name is renamed, not lost. */
export function layMasterFile(directory: Entry, name: string, text: string): Entry {
  const contents = textContents(text);
  const occupant = directory.child(name);
  if (occupant !== undefined) setAside(directory, name, occupant);
  const brackets = bracketsOf(USER_RING);
  return createBranch(directory, name, {
    kind: "segment",
    acl: [],
    brackets,
    systemCharged: true,
    contents,
  });
}
