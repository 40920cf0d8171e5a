// The names that a user may see or run, found by the ordinary gates.
//
// A refusal for want of access is logged as a violation, and a Tab or a hint is not one. So a pathname is
// walked a step at a time, and no step is tried that the modes seen so far would not allow.
// What cannot be had is not offered, and nobody is told why.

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

type Branch = Pick<Status, "kind" | "mode" | "brackets"> & { readonly path: string };

/** Subroutines and gates end in `_`, source and data have suffixes, and a listener is no command. */
const NOT_A_COMMAND = /_$|\.|^special_listener$/;

/** The branch at the end of a pathname and all its links, if the user may search his way there. */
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
      // In a directory that cannot be listed, `status` may be refused. This is not.
      const access = yield* shell.call(hcs.explain_access, next);
      branch = { ...access, kind: access.isDirectory ? "directory" : "segment" };
    }
  }
  return branch;
}

/** As `reach`, for a pathname as it was typed. One that is malformed or missing gives undefined. */
function* tryToReach(shell: Shell, path: string): Native<Branch | undefined> {
  const absolute = yield* unlessRefused(shell.absolute(path));
  return absolute === undefined ? undefined : yield* unlessRefused(reach(shell, absolute));
}

export function* isVisible(shell: Shell, path: string): Native<boolean> {
  return (yield* tryToReach(shell, path)) !== undefined;
}

/** Whether the pathname leads to a segment that the user can read from their ring. */
export function* mayRead(shell: Shell, path: string): Native<boolean> {
  const branch = yield* tryToReach(shell, path);
  if (branch?.kind !== "segment") return false;
  return canRead(yield* shell.call(hcs.get_validation_level), branch);
}

/** Whether the pathname leads to a directory in which the user can create an entry. */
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

/** The names in a directory that begin with `prefix`: all, or only those that lead to a command. */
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

/** The commands that a bare name beginning with `prefix` could mean. */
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
