// This module finds the names that a user may see or run, for Tab completion and for hints. It uses
// only the ordinary gates.
//
// The supervisor logs a refusal for lack of access as a violation, but pressing Tab or getting a
// hint should never count as one. The code therefore follows a pathname one name at a time, and
// tries a step only if the access modes seen so far allow it. A name that the user cannot reach is
// left out, with no message.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import {
  childPath,
  LINK_LIMIT,
  namesOf,
  REFERENCING_DIR,
  ROOT,
  WORKING_DIR,
} from "../../hierarchy/names/pathname.js";
import { canCall, canRead, isInWriteBracket, Mode } from "../../rings/brackets.js";
import { type Shell, unlessRefused } from "../shell.js";

export interface VisibleName {
  readonly name: string;
  readonly isDirectory: boolean;
}

/** A segment or a directory (not a link), with this user's access to it. */
type Branch = Pick<Status, "kind" | "mode" | "brackets"> & { readonly path: string };

/**
 * Matches names that are not commands. The names of subroutines and gates end in `_`, the names of
 * sources and data have a suffix, and the special listener is not meant to be typed.
 */
const NOT_A_COMMAND = /_$|\.|^special_listener$/;

/**
 * Follows a pathname, and any links in it, to a segment or directory. Returns undefined if the user
 * may not search a directory on the way, or if there are too many links.
 */
function* reach(
  shell: Shell,
  path: string,
  links = { left: LINK_LIMIT },
): Native<Branch | undefined> {
  let branch: Branch | undefined = { ...(yield* shell.call(hcs.status, ROOT)), path: ROOT };
  for (const name of namesOf(path)) {
    if (branch?.kind !== "directory" || !(branch.mode & Mode.e)) return undefined;
    const next: string = childPath(branch.path, name);
    if (branch.mode & Mode.r) {
      const status: Status = yield* shell.call(hcs.status, next);
      if (status.kind !== "link") branch = { ...status, path: next };
      else branch = links.left-- > 0 ? yield* reach(shell, status.target, links) : undefined;
    } else {
      // The user cannot list this directory, so the `status` gate might refuse. The
      // `explain_access` gate does not need that access.
      const access = yield* shell.call(hcs.explain_access, next);
      branch = { ...access, kind: access.isDirectory ? "directory" : "segment" };
    }
  }
  return branch;
}

/**
 * Does the same as `reach`, for a pathname as the user typed it. Returns undefined if the pathname
 * is malformed or the entry does not exist.
 */
function* tryToReach(shell: Shell, path: string): Native<Branch | undefined> {
  const absolute = yield* unlessRefused(shell.absolute(path));
  return absolute === undefined ? undefined : yield* unlessRefused(reach(shell, absolute));
}

export function* isVisible(shell: Shell, path: string): Native<boolean> {
  return (yield* tryToReach(shell, path)) !== undefined;
}

/** Says whether the pathname leads to a segment that the user can read from their ring. */
export function* mayRead(shell: Shell, path: string): Native<boolean> {
  const branch = yield* tryToReach(shell, path);
  if (branch?.kind !== "segment") return false;
  return canRead(yield* shell.call(hcs.get_validation_level), branch);
}

/** Says whether the pathname leads to a directory in which the user can create an entry. */
export function* mayAddTo(shell: Shell, path: string): Native<boolean> {
  const branch = yield* tryToReach(shell, path);
  if (branch?.kind !== "directory" || !(branch.mode & Mode.a)) return false;
  return isInWriteBracket(yield* shell.call(hcs.get_validation_level), branch.brackets);
}

function* listing(shell: Shell, path: string): Native<readonly Status[]> {
  const directory = yield* reach(shell, yield* shell.absolute(path));
  if (directory?.kind !== "directory" || !(directory.mode & Mode.r)) return [];
  return yield* shell.call(hcs.list_directory, directory.path);
}

/**
 * Returns the names in a directory that begin with `prefix`. If `wanted` is "commands", returns
 * only the names of subdirectories and of commands that the user can call.
 */
export function* namesIn(
  shell: Shell,
  directory: string,
  prefix: string,
  wanted: "entries" | "commands",
): Native<VisibleName[]> {
  const ring = yield* shell.call(hcs.get_validation_level);
  const found: VisibleName[] = [];
  for (const entry of (yield* unlessRefused(listing(shell, directory))) ?? []) {
    const names = entry.names.filter((name) => name.startsWith(prefix));
    if (names.length === 0) continue;
    const branch = entry.kind === "link" ? yield* unlessRefused(reach(shell, entry.target)) : entry;
    const isDirectory = branch?.kind === "directory";
    const runs = branch !== undefined && canCall(ring, branch);
    for (const name of names) {
      if (wanted === "entries" || isDirectory || (runs && !NOT_A_COMMAND.test(name))) {
        found.push({ name, isDirectory });
      }
    }
    yield;
  }
  return found;
}

/**
 * Returns the names that begin with `prefix` among the commands that the user can run without
 * typing a pathname.
 */
export function* commandNames(shell: Shell, prefix: string): Native<VisibleName[]> {
  const names = new Set(shell.approved?.keys());
  if (shell.approved === undefined) {
    const { working } = yield* shell.call(hcs.get_directories);
    for (const rule of yield* shell.call(hcs.get_search_rules)) {
      if (rule === REFERENCING_DIR) continue;
      const directory = rule === WORKING_DIR ? working : rule;
      for (const { name, isDirectory } of yield* namesIn(shell, directory, prefix, "commands")) {
        if (!isDirectory) names.add(name);
      }
    }
  }
  return [...names]
    .filter((name) => name.startsWith(prefix))
    .map((name) => ({ name, isDirectory: false }));
}
