// Creates the master files that the system keeps beside its tables.
//
// A master file is the text from which a table is compiled, such as `>sc1>site.smf` or a project's
// `Project.pmf`. These are ordinary ring 4 segments, and grants.ts gives the administrators access
// to them. Like the tables, they are charged to the system, so a full quota cannot stop anyone from
// editing them.

import { finish } from "../../base/work.js";
import { EVERYONE } from "../../hierarchy/access/acl.js";
import { createBranch, setAside } from "../../hierarchy/directories/changes.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { textContents, wordContents } from "../../hierarchy/segments/text.js";
import { bracketsOf, Mode, OUTERMOST_RING, USER_RING } from "../../rings/brackets.js";
import { compileCommandTable, STANDARD_COMMAND_TABLE } from "../master-files/command-table.js";
import { APPROVED_LIST_NAME, encodeApprovedList } from "../tables/approved-list.js";

/** Creates a master file. Any entry that already has the name is renamed, so nothing is lost. */
export function createMasterFile(directory: Entry, name: string, text: string): Entry {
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

/**
 * Creates the special listener's approved list and its source. Every user may read the list from
 * any ring, and system administrators may replace it.
 */
export function createApprovedList(controlDirectory: Entry): void {
  createMasterFile(controlDirectory, `${APPROVED_LIST_NAME}.ct`, STANDARD_COMMAND_TABLE);
  const { value } = finish(compileCommandTable(STANDARD_COMMAND_TABLE));
  if (value === undefined) throw new Error("the standard command table has errors");
  createBranch(controlDirectory, APPROVED_LIST_NAME, {
    kind: "segment",
    acl: [{ name: EVERYONE, mode: Mode.r }],
    brackets: bracketsOf(USER_RING, OUTERMOST_RING),
    systemCharged: true,
    contents: wordContents(finish(encodeApprovedList(value))),
  });
}
