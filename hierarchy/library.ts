// The directories that are laid afresh at each boot.
//
// An image holds the site, not the program. The system library is a temporary directory, filled
// from the running release, so an old image gets new commands. Its brackets are ring 0's: no
// administrator can change what the system runs.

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
/** Anyone may read it, and run it in his own ring, whichever that is. */
const PUBLIC_SEGMENT: NewBranch = {
  kind: "segment",
  acl: FOR_ALL,
  brackets: bracketsOf(0, OUTERMOST_RING, OUTERMOST_RING),
};
/** Runs in ring 0, and can be called from every other. */
const GATE_BRACKETS = bracketsOf(0, 0, OUTERMOST_RING);

/** A directory in the root that is empty at each boot. Only its entry is on the disk. */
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

/** Lays help texts, by their entry names, in a directory of the root. */
export function layInfo(root: Entry, path: string, texts: Readonly<Record<string, string>>): void {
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

  /** The segment's ACL says who may call the gates. */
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
