// Creates the directories that are filled again at each boot: the system library and the help
// texts.
//
// An image holds a site's data, and none of mx645's own code. The system library is a temporary
// directory that the running release fills, so an old image gets the newest commands. The library's
// ring brackets are (0,0,0), so no administrator can change what the system runs.

import { bracketsOf, Mode, OUTERMOST_RING, SUPERVISOR_BRACKETS } from "../rings/brackets.js";
import type { AnyGate } from "../rings/gate.js";
import type { GateBodies, Gatekeeper } from "../rings/gatekeeper.js";
import type { NativeCode } from "../rings/native-segments.js";
import { type Acl, EVERYONE } from "./access/acl.js";
import { createBranch, type NewBranch, setAside, setNames } from "./directories/changes.js";
import { ENTRY } from "./directories/directory-layout.js";
import type { Entry } from "./directories/entry.js";
import { entryNameOf, SYSTEM_LIBRARY } from "./names/pathname.js";
import { textContents } from "./segments/text.js";

const LIBRARY_NAMES = [entryNameOf(SYSTEM_LIBRARY), "sss"] as const;

const FOR_ALL: Acl = [{ name: EVERYONE, mode: Mode.re }];
/** Describes a segment that every user may read, and may run in any ring. */
const PUBLIC_SEGMENT: NewBranch = {
  kind: "segment",
  acl: FOR_ALL,
  brackets: bracketsOf(0, OUTERMOST_RING, OUTERMOST_RING),
};
/** The brackets of a gate segment, which runs in ring 0 and can be called from every other ring. */
const GATE_BRACKETS = bracketsOf(0, 0, OUTERMOST_RING);

/**
 * Returns a directory in the root that is empty at each boot, and creates it if necessary. Only the
 * directory's entry is stored on the disk. A permanent entry that has the name is renamed.
 */
export function bootDirectory(root: Entry, names: readonly [string, ...string[]], acl: Acl): Entry {
  const [name] = names;
  const existing = root.child(name);
  if (existing?.get(ENTRY.temporary)) return existing;
  if (existing !== undefined) setAside(root, name, existing);
  const directory = createBranch(root, name, {
    kind: "directory",
    acl,
    brackets: SUPERVISOR_BRACKETS,
    temporary: true,
    systemCharged: true,
  });
  setNames(
    directory,
    root,
    names.filter((one) => one === name || root.child(one) === undefined),
  );
  return directory;
}

/** Installs help texts in a directory of the root. The keys of `texts` are the entry names. */
export function installInfo(
  root: Entry,
  path: string,
  texts: Readonly<Record<string, string>>,
): void {
  const directory = bootDirectory(root, [entryNameOf(path)], FOR_ALL);
  for (const [name, text] of Object.entries(texts)) {
    createBranch(directory, name, { ...PUBLIC_SEGMENT, contents: textContents(text) });
  }
}

export class Library {
  private readonly directory: Entry;

  constructor(
    root: Entry,
    private readonly gatekeeper: Gatekeeper,
  ) {
    this.directory = bootDirectory(root, LIBRARY_NAMES, FOR_ALL);
  }

  addNative(code: NativeCode, otherNames: readonly string[] = []): void {
    const contents = this.gatekeeper.natives.add(code);
    createBranch(this.directory, code.name, { ...PUBLIC_SEGMENT, contents, otherNames });
  }

  /**
   * Adds a gate segment to the library. Its access control list, `acl`, says who may call the
   * gates.
   */
  addGates<Gates extends Record<string, AnyGate>>(
    gates: Gates,
    bodies: GateBodies<Gates>,
    acl = FOR_ALL,
  ): Entry {
    const name = Object.values(gates)[0]?.segmentName ?? "";
    const entry = createBranch(this.directory, name, {
      kind: "segment",
      acl,
      brackets: GATE_BRACKETS,
    });
    this.gatekeeper.bindGates(entry, gates, bodies);
    return entry;
  }
}
