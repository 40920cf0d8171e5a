// Creates, names, moves and deletes entries. Nothing here checks access.
//
// A change either happens completely or is refused with nothing changed. Each function does the
// steps that can be refused first, or else undoes its earlier steps.

import { lengthUnit } from "../../base/length-unit.js";
import { Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import { ROOT_KEY } from "../../emu/disk/vtoc.js";
import { PAGE_WORDS } from "../../emu/words.js";
import type { Brackets } from "../../rings/brackets.js";
import type { Supervisor } from "../../rings/supervisor.js";
import { fullUserName, INITIALIZER, type User } from "../../rings/user.js";
import { type Acl, withEntries } from "../access/acl.js";
import { isWithin } from "../names/lookup.js";
import {
  childPath,
  DEPTH_LIMIT,
  ENTRY_NAME_LIMIT,
  entryNameProblem,
  namesOf,
  PATHNAME_LIMIT,
} from "../names/pathname.js";
import { countEntries, entriesIn, entriesMoved } from "../quota/entry-counts.js";
import { recordsCharged } from "../quota/quota.js";
import { replaceContents } from "../segments/contents.js";
import type { Contents } from "../segments/text.js";
import { ENTRY, ENTRY_KINDS, type EntryKind, ROOT_ENTRY } from "./directory-layout.js";
import { Entry, inferiors } from "./entry.js";

/** The most names that one entry may have. The limit is low because a listing reads every name. */
export const NAME_LIMIT = 64;

/** Describes a branch to create. A branch is a segment or a directory, as opposed to a link. */
export interface NewBranch {
  readonly kind: "segment" | "directory";
  readonly acl: Acl;
  readonly brackets: Brackets;
  /** Further names for the entry. The caller must have checked that they are not in use. */
  readonly otherNames?: readonly string[];
  readonly author?: User;
  readonly systemCharged?: boolean;
  /** Whether the branch is temporary. Everything in a temporary directory is temporary anyway. */
  readonly temporary?: boolean;
  readonly contents?: Contents;
}

/** Creates the root directory on an empty pack. */
export function createRoot(supervisor: Supervisor, brackets: Brackets, quota: number): Entry {
  const { storage } = supervisor.machine;
  const segment = storage.create(false);
  if (segment.key?.uid !== ROOT_KEY.uid) throw new Error("the pack already has a root");
  storage.resize(segment, 1);
  const root = new Entry(supervisor, undefined, ROOT_ENTRY, segment);
  root.directory.addRootEntry();
  initializeEntry(root, "directory", INITIALIZER);
  root.brackets = brackets;
  root.set(ENTRY.uid, ROOT_KEY.uid);
  root.set(ENTRY.systemCharged, true);
  root.set(ENTRY.quota, quota);
  return root;
}

export function createBranch(parent: Entry, name: string, branch: NewBranch): Entry {
  requireNewName(parent, name, branch.kind);
  const { storage } = parent.supervisor.machine;
  const temporary = branch.temporary === true || parent.get(ENTRY.temporary);
  const segment = storage.create(temporary);
  const offset = withUndo(
    () => parent.directory.add([name, ...(branch.otherNames ?? [])], withEntries([], branch.acl)),
    () => storage.destroy(segment),
  );

  const entry = new Entry(parent.supervisor, parent, offset, segment);
  initializeEntry(entry, branch.kind, branch.author ?? INITIALIZER);
  countEntries(parent, 1);
  entry.brackets = branch.brackets;
  entry.setBitCorrection(segment);
  entry.set(ENTRY.temporary, temporary);
  entry.set(ENTRY.systemCharged, branch.systemCharged === true);
  entry.set(ENTRY.vtocIndex, segment.key?.index ?? 0);
  entry.set(ENTRY.uid, segment.key?.uid ?? 0);
  const { contents } = branch;
  if (contents !== undefined) {
    withUndo(
      () => replaceContents(entry, contents),
      () => deleteEntry(entry),
    );
  }
  return entry;
}

export function createLink(parent: Entry, name: string, target: string, author: User): Entry {
  requireNewName(parent, name, "link");
  const link = new Entry(parent.supervisor, parent, parent.directory.add([name], target));
  initializeEntry(link, "link", author);
  countEntries(parent, 1);
  return link;
}

/**
 * Deletes an entry and everything beneath it. A process that still knows one of the deleted
 * segments faults at its next reference to that segment.
 */
export function deleteEntry(entry: Entry): void {
  // Read the whole tree before changing anything, because any part of it may be damaged.
  const paths = pathsBeneath(entry, entry.pathname());
  const segments = [...paths.keys()].flatMap((one) => (one.kind === "link" ? [] : one.segment));
  const [records, entries] = [recordsCharged(entry), entriesIn(entry)];
  const { parent = entry } = entry;

  parent.account?.spend(-records);
  countEntries(parent, -entries);
  for (const [doomed, path] of [...paths].slice(1).reverse()) doomed.markDeleted(path);
  for (const segment of segments) entry.supervisor.machine.storage.destroy(segment);
  entry.leaveDirectory(undefined);
}

/** Gives an entry a new list of names, of which the first is its primary name. */
export function setNames(entry: Entry, parent: Entry, names: readonly string[]): void {
  if (names.length > NAME_LIMIT) {
    throw new Refusal(
      "limit_reached",
      `An entry has at most ${NAME_LIMIT} names`,
      entry.pathname(),
    );
  }
  const old = entry.names;
  for (const [index, name] of names.entries()) {
    const repeated = names.indexOf(name) < index;
    if (repeated || !old.includes(name)) requireNewName(parent, name, entry.kind);
  }
  const [primary = ""] = names;
  if (primary !== old[0]) requireRoomBeneath(entry, childPath(parent.pathname(), primary));
  entry.names = names;
  parent.touch();
}

/**
 * Frees a name that the system needs, by renaming the entry that has it to `name.1`, `name.2` or
 * the like. Returns the entry's new name.
 */
export function setAside(parent: Entry, name: string, entry: Entry): string {
  for (let number = 1; ; number++) {
    const suffix = `.${number}`;
    const aside = name.slice(0, ENTRY_NAME_LIMIT - suffix.length) + suffix;
    if (parent.child(aside) !== undefined) continue;
    entry.names = entry.names.map((one) => (one === name ? aside : one));
    return aside;
  }
}

/**
 * Moves an entry to another directory under the given names. Its access control list and ring
 * brackets are kept.
 */
export function moveEntry(entry: Entry, to: Entry, names: readonly string[]): void {
  if (isWithin(to, entry)) {
    throw new Refusal("bad_pathname", "A directory cannot be moved into itself", entry.pathname());
  }
  const { kind } = entry;
  for (const name of names) requireNewName(to, name, kind);
  requireRoomBeneath(entry, childPath(to.pathname(), names[0] ?? ""));
  if (kind !== "link" && entry.get(ENTRY.temporary) !== to.get(ENTRY.temporary)) {
    moveByCopying(entry, to, names);
    return;
  }

  const [from, into] = [entry.parent?.account, to.account];
  const records = from === into ? 0 : recordsCharged(entry);
  into?.spend(records);
  const offset = withUndo(
    () => to.directory.add(names, kind === "link" ? entry.linkTarget : entry.acl),
    () => into?.spend(-records),
  );
  from?.spend(-records);
  const entries = entriesMoved(entry, to);
  countEntries(entry.parent ?? entry, -entries);
  countEntries(to, entries);

  // Words 1 and 2 chain the new cell into its directory, so copy every word except those two.
  const { words } = entry.parent ?? entry;
  to.words.set(offset, words.get(entry.offset));
  to.words.writeBlock(offset + 3, words.readBlock(entry.offset + 3, ENTRY.size.words - 3));
  entry.leaveDirectory({ parent: to, offset });
  to.touch();
}

/**
 * Moves a segment between a temporary and a permanent directory. The segment must be copied,
 * because temporary pages cannot be made permanent in place, nor permanent pages temporary.
 */
function moveByCopying(entry: Entry, to: Entry, names: readonly string[]): void {
  if (entry.kind === "directory") {
    const reason = "A directory cannot be moved into or out of a process directory";
    throw new Refusal("wrong_kind", reason, entry.pathname());
  }
  const { acl, brackets } = entry;
  const words = entry.words.readBlock(0, entry.pages * PAGE_WORDS);
  const contents = { words, length: entry.get(ENTRY.length) };
  const copy = createBranch(to, names[0] ?? "", { kind: "segment", acl, brackets, contents });
  withUndo(
    () => setNames(copy, to, names),
    () => deleteEntry(copy),
  );
  copy.set(ENTRY.author, entry.get(ENTRY.author));
  deleteEntry(entry);
}

function initializeEntry(entry: Entry, kind: EntryKind, author: User): void {
  entry.set(ENTRY.kind, ENTRY_KINDS.indexOf(kind) + 1);
  entry.set(ENTRY.author, fullUserName(author));
  entry.touch();
  entry.parent?.touch();
}

function requireNewName(parent: Entry, name: string, kind: EntryKind): void {
  const path = childPath(parent.pathname(), name);
  // Multics allowed a slash in a name, but here a slash is nearly always a Unix pathname typed out
  // of habit.
  const problem =
    entryNameProblem(name) ?? (name.includes("/") ? "A new name cannot hold /" : undefined);
  if (problem !== undefined) throw new Refusal("bad_pathname", problem, path);
  const other = parent.child(name);
  if (other !== undefined) {
    throw new Refusal("name_duplication", `There is already a ${other.kind} of that name`, path);
  }
  requireRoom(path, kind);
}

function requireRoom(path: string, kind: EntryKind): void {
  if (byteLength(path) > PATHNAME_LIMIT) {
    const reason = `A pathname has at most ${PATHNAME_LIMIT} ${lengthUnit(path)}`;
    throw new Refusal("limit_reached", reason, path);
  }
  if (kind === "directory" && namesOf(path).length > DEPTH_LIMIT) {
    throw new Refusal("limit_reached", `Directories nest at most ${DEPTH_LIMIT} deep`, path);
  }
}

/**
 * Checks that everything beneath an entry would have a legal pathname if the entry were at `path`.
 */
function requireRoomBeneath(entry: Entry, path: string): void {
  for (const [one, onePath] of pathsBeneath(entry, path)) requireRoom(onePath, one.kind);
}

/**
 * Returns an entry and everything beneath it, level by level, each with the pathname that it would
 * have if the entry were at `path`.
 */
function pathsBeneath(entry: Entry, path: string): Map<Entry, string> {
  const paths = new Map([[entry, path]]);
  for (const one of inferiors(entry))
    paths.set(one, childPath(paths.get(one.parent ?? entry) ?? path, one.primaryName));
  return paths;
}

/** Runs `attempt`. If that throws, runs `undo` and throws the same error again. */
function withUndo<Result>(attempt: () => Result, undo: () => void): Result {
  try {
    return attempt();
  } catch (error) {
    undo();
    throw error;
  }
}
