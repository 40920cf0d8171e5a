// This module works out which commands a user can run, so that advice never recommends a command
// that would be refused.
//
// Two things decide this: the special listener's approved list, and the user's authority in the
// installed tables. Nothing here protects anything. The supervisor and the gates do all the
// refusing.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import {
  childPath,
  entryNameOf,
  entryNameProblem,
  parentPath,
  SYSTEM_LIBRARY,
} from "../../hierarchy/names/pathname.js";
import { systemControl } from "../../sysctl/gates.js";
import { type Shell, unlessRefused } from "../shell.js";

/**
 * The kinds of administrator, from the least authority to the most. Each kind may do everything
 * that the kinds before it may do.
 */
const RANKS = ["delegated", "registered", "system"] as const;
export type Rank = (typeof RANKS)[number];

/** The `rank` in each command's declaration, by the command's long name. */
const declaredRanks = new Map<string, Rank | undefined>();

/**
 * Records the rank in a command's declaration. `procedureOf` calls this for every command. The
 * ranks cannot be read from the list of commands, because the commands import this module.
 */
export function recordRank(longName: string, rank: Rank | undefined): void {
  declaredRanks.set(longName, rank);
}

/** Returns the least authority that a command needs, or undefined if any user may use it. */
export const rankNeeded = (longName: string): Rank | undefined => declaredRanks.get(longName);

export const isAtLeast = (held: Rank, needed: Rank): boolean =>
  RANKS.indexOf(held) >= RANKS.indexOf(needed);

/** Says whether the user has at least the rank `needed`, for one project or more. */
export function* holdsRank(shell: Shell, needed: Rank | undefined): Native<boolean> {
  if (needed === undefined) return true;
  const { system, projects } = yield* shell.call(systemControl.own_authority);
  return system || projects.some(({ rank }) => isAtLeast(rank, needed));
}

/**
 * Returns all the names of a command in the system library, with the long name first. Returns an
 * empty array if there is no such command.
 */
export function* libraryNames(shell: Shell, name: string): Native<readonly string[]> {
  if (entryNameProblem(name) !== undefined) return [];
  const status = yield* unlessRefused(shell.call(hcs.status, childPath(SYSTEM_LIBRARY, name)));
  return status?.names ?? [];
}

/**
 * Returns the names that this user's listener accepts for the library command that has `names`. In
 * the special listener, the site may have approved the command under other names, or not at all.
 */
export function offeredNames({ approved }: Shell, names: readonly string[]): readonly string[] {
  if (approved === undefined) return names;
  const offered = [...approved]
    .filter(([, path]) => [SYSTEM_LIBRARY, ">sss"].includes(parentPath(path)))
    .filter(([, path]) => names.includes(entryNameOf(path)))
    .map(([name]) => name);
  return [...new Set([...names.filter((name) => offered.includes(name)), ...offered])];
}

/**
 * Returns the name that the user must type to run a library command, or undefined if the user
 * cannot run it.
 */
export function* typedName(shell: Shell, name: string): Native<string | undefined> {
  const names = yield* libraryNames(shell, name);
  const offered = offeredNames(shell, names);
  if (!(yield* holdsRank(shell, rankNeeded(names[0] ?? "")))) return undefined;
  return offered.includes(name) ? name : offered[0];
}
