// The bodies of the `hcs_` gates, which gates.ts declares.
//
// Each body finds an entry on the caller's behalf, checks that the caller may do the operation, and
// then calls code that checks no access. No gate treats any segment specially. For example, a
// project definition table (PDT) is protected here only by its ring brackets, under the same rule
// as every other segment.

import { Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { pagesFor, wordsFor } from "../emu/words.js";
import {
  areInOrder,
  type Brackets,
  bracketsOf,
  bracketsText,
  denial,
  Mode,
  type Operation,
} from "../rings/brackets.js";
import type { GateBodies } from "../rings/gatekeeper.js";
import type { Process } from "../rings/process.js";
import { accessName, parseAccessName, withEntries } from "./access/acl.js";
import { hasMode, requireChangeable, requireMode } from "./access/permissions.js";
import {
  createBranch,
  createLink,
  moveEntry,
  type NewBranch,
  setNames,
} from "./directories/changes.js";
import { ENTRY, type EntryKind } from "./directories/directory-layout.js";
import type { Entry } from "./directories/entry.js";
import { accessOf, knownStatusOf, statusOf } from "./directories/status.js";
import { deleteTree, requireRemovable, requireSmallTree } from "./directories/trees.js";
import type { hcs, Status } from "./gates.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Place } from "./names/lookup.js";
import { entryNameOf } from "./names/pathname.js";
import { findCommand, findProcedure, searchRulesOf, setSearchRules } from "./names/search.js";
import { entriesMoved, requireRoomFor } from "./quota/entry-counts.js";
import { moveQuota } from "./quota/quota.js";
import { replaceContents, setLength } from "./segments/contents.js";
import type { Contents } from "./segments/text.js";

/** How many entries a listing describes before it lets other processes run. */
const LISTING_STEP = 32;

export function hcsBodies(hierarchy: Hierarchy): GateBodies<typeof hcs> {
  const entryAt = (caller: Process, path: string): Entry =>
    hierarchy.walk(caller).entry(hierarchy.absolute(caller, path));
  const branchAt = (caller: Process, path: string, kind?: EntryKind): Entry =>
    hierarchy.walk(caller).branch(hierarchy.absolute(caller, path), kind);
  const placeOf = (caller: Process, path: string): Place =>
    hierarchy.walk(caller).place(hierarchy.absolute(caller, path));

  function placeToAdd(caller: Process, path: string): Place {
    const place = placeOf(caller, path);
    requireMode(caller, place.directory, "a");
    return place;
  }

  function create(
    caller: Process,
    path: string,
    kind: NewBranch["kind"],
    contents?: Contents,
  ): void {
    const { directory, name } = placeToAdd(caller, path);
    requireRoomFor(1, directory);
    const { user, validation } = caller;
    const acl = [{ name: accessName(user.person, user.project), mode: Mode.rewa }];
    const brackets = bracketsOf(validation);
    createBranch(directory, name, { kind, acl, brackets, author: user, contents });
  }

  return {
    initiate(caller, path) {
      const entry = branchAt(caller, path, "segment");
      const segment = caller.space.initiate(entry, caller.crossing.ring);
      if (!maySeeStatus(caller, entry)) return { segment, length: 0, records: 0 };
      return { segment, length: entry.get(ENTRY.length), records: entry.pages };
    },
    terminate: (caller, segment) => caller.space.terminate(segment, caller.crossing.ring),
    find_procedure: (caller, name) =>
      caller.space.makeKnown(findProcedure(hierarchy, caller, name)).number,
    find_command: (caller, name) =>
      caller.space.makeKnown(findCommand(hierarchy, caller, name)).number,
    get_search_rules: (caller) => searchRulesOf(caller),
    set_search_rules: (caller, rules) => setSearchRules(hierarchy, caller, rules),

    create_segment: (caller, path, words, length) =>
      create(caller, path, "segment", contentsOf(words, length)),
    create_directory: (caller, path) => create(caller, path, "directory"),
    create_link(caller, path, target) {
      const { directory, name } = placeToAdd(caller, path);
      requireRoomFor(1, directory);
      createLink(directory, name, hierarchy.absolute(caller, target), caller.user);
    },
    *replace_contents(caller, path, words, length): Native<void> {
      const contents = contentsOf(words, length);
      if (placeOf(caller, path).entry === undefined) {
        create(caller, path, "segment", contents);
      } else {
        const segment = branchAt(caller, path, "segment");
        requireWritable(caller, segment, words.length);
        replaceContents(segment, contents);
      }
      yield* hierarchy.root.supervisor.machine.storage.waitForCommit();
    },
    set_length(caller, path, length) {
      const segment = branchAt(caller, path, "segment");
      requireWritable(caller, segment, wordsFor(length));
      setLength(segment, length);
    },
    delete_entry: (caller, path, withContents) =>
      deleteTree(caller, entryAt(caller, path), withContents),
    change_name(caller, path, oldName, newName) {
      const entry = entryAt(caller, path);
      const parent =
        oldName === ""
          ? requireChangeable(caller, entry, "add a name to it")
          : requireRemovable(caller, entry, "rename");
      setNames(entry, parent, changedNames(entry, oldName, newName));
    },
    move(caller, path, newPath) {
      const entry = entryAt(caller, path);
      const parent = requireRemovable(caller, entry, "move");
      const { directory, name } = placeToAdd(caller, newPath);
      const usedName = entryNameOf(hierarchy.absolute(caller, path));
      const names = [name, ...entry.names.filter((one) => one !== usedName && one !== name)];
      requireRoomFor(entriesMoved(entry, directory), directory);
      if (directory === parent) setNames(entry, parent, names);
      else moveEntry(entry, directory, names);
    },

    status(caller, path) {
      const entry = entryAt(caller, path);
      requireStatusVisible(caller, entry);
      return statusOf(entry, caller.user);
    },
    *list_directory(caller, path): Native<Status[]> {
      const directory = branchAt(caller, path, "directory");
      requireMode(caller, directory, "r");
      const listing: Status[] = [];
      for (const [index, entry] of directory.entries().entries()) {
        if (index % LISTING_STEP === LISTING_STEP - 1) yield;
        if (entry.parent !== directory || entry.deleted) continue;
        listing.push(statusOf(entry, caller.user));
      }
      return listing;
    },
    list_acl(caller, path) {
      const entry = branchAt(caller, path);
      requireMode(caller, entry.parent ?? entry, "r");
      return entry.acl.map(({ name, mode }) => ({ name, mode }));
    },
    set_acl(caller, path, entries) {
      const entry = branchAt(caller, path);
      requireChangeable(caller, entry, "change its ACL");
      const { acl } = entry;
      const changed = entries.map((given) => {
        const name = parseAccessName(given.name);
        return { ...acl.find((old) => old.name === name), name, mode: given.mode };
      });
      entry.acl = withEntries(acl, changed);
    },
    delete_acl(caller, path, given) {
      const entry = branchAt(caller, path);
      requireChangeable(caller, entry, "change its ACL");
      const name = parseAccessName(given);
      const { acl } = entry;
      if (!acl.some((one) => one.name === name)) {
        throw new Refusal("no_entry", `${name} is not on the ACL`, entry.pathname());
      }
      entry.acl = acl.filter((one) => one.name !== name);
    },
    set_ring_brackets(caller, path, brackets) {
      const entry = branchAt(caller, path);
      requireChangeable(caller, entry, "change its brackets");
      requireSettable(caller, brackets, entry);
      entry.brackets = brackets;
    },

    get_directories: (caller) => ({ ...hierarchy.directoriesOf(caller) }),
    set_working_directory(caller, path) {
      requireMode(caller, branchAt(caller, path, "directory"), "e");
      hierarchy.directoriesOf(caller).working = hierarchy.absolute(caller, path);
    },
    get_validation_level: (caller) => caller.validation,
    set_validation_level({ crossing }, level) {
      if (level < crossing.ring)
        throw new Refusal(
          "ring_brackets",
          `Ring ${crossing.ring} cannot have a validation level below that`,
        );
      crossing.validation = level;
    },

    known_segments: ({ space, crossing }) =>
      space.entries().map((known) => knownStatusOf(space, known, crossing.ring)),
    get_quota(caller, path) {
      const directory = branchAt(caller, path, "directory");
      requireStatusVisible(caller, directory);
      const { account } = directory;
      if (account === undefined)
        throw new Refusal(
          "not_done",
          "This is the system's, and has no quota",
          directory.pathname(),
        );
      return {
        account: account.pathname(),
        quota: account.get(ENTRY.quota),
        used: account.get(ENTRY.quotaUsed),
      };
    },
    move_quota(caller, path, records, direction) {
      const directory = branchAt(caller, path, "directory");
      requireChangeable(caller, directory, "change its quota");
      if (directory.get(ENTRY.quota) === 0) requireSmallTree(directory);
      moveQuota(directory, direction === "down" ? records : -records);
    },
    explain_access: (caller, path) => accessOf(caller, branchAt(caller, path)),
  };
}

/**
 * Returns whether the caller may see an entry's status. The caller must be allowed to list the
 * directory, or have some access to the entry.
 */
function maySeeStatus(caller: Process, entry: Entry): boolean {
  if (hasMode(caller, entry.parent ?? entry, "r")) return true;
  return entry.kind !== "link" && entry.protection(caller.user).mode !== Mode.null;
}

/** Checks that the caller may see an entry's status. A refusal names the missing directory mode. */
function requireStatusVisible(caller: Process, entry: Entry): void {
  if (!maySeeStatus(caller, entry)) requireMode(caller, entry.parent ?? entry, "r");
}

/**
 * Checks that the caller could write `words` words to the segment itself, from its validation
 * level. Ring 0 must not write anything for a caller that the caller could not write.
 */
function requireWritable(caller: Process, segment: Entry, words: number): void {
  const operation: Operation = pagesFor(words) > segment.pages ? "extend" : "write";
  const protection = segment.protection(caller.user);
  const refusal = denial(operation, caller.validation, protection, segment.pathname());
  if (refusal !== undefined) throw refusal;
}

/** Checks that new brackets are in order, and that none is below the caller's validation level. */
function requireSettable({ validation }: Process, brackets: Brackets, entry: Entry): void {
  const named = `The ring brackets ${bracketsText(brackets)}`;
  if (!areInOrder(brackets)) {
    throw new Refusal(
      "bad_argument",
      `${named} are out of order: none may be below the one before`,
    );
  }
  if (brackets.write < validation) {
    const reason = `${named} reach below your validation level, ${validation}`;
    throw new Refusal("ring_brackets", reason, entry.pathname());
  }
}

function contentsOf(words: Float64Array, length: number): Contents {
  if (wordsFor(length) <= words.length) return { words, length };
  throw new Refusal("bad_argument", "The length is more than the contents hold");
}

function changedNames(entry: Entry, oldName: string, newName: string): string[] {
  const { names } = entry;
  if (oldName === "") return [...names, newName];
  if (!names.includes(oldName)) {
    throw new Refusal("no_entry", `It has no name ${oldName}`, entry.pathname());
  }
  if (newName !== "") return names.map((name) => (name === oldName ? newName : name));
  if (names.length === 1) {
    throw new Refusal("not_done", "An entry's only name cannot be deleted", entry.pathname());
  }
  return names.filter((name) => name !== oldName);
}
