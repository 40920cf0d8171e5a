// Which commands a user can run, so that advice never names one that would be refused.
//
// Two things decide: the listener's approved list, and the user's authority in the installed tables.
// Nothing here protects anything. The supervisor and the gates do all the refusing.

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

/** From the least authority to the most. Each kind of administrator may do what those before may. */
const RANKS = ["delegated", "registered", "system"] as const;
export type Rank = (typeof RANKS)[number];

/** The `rank` in each command's declaration, by the command's long name. */
const declaredRanks = new Map<string, Rank | undefined>();

/**
 * Records the rank in a command's declaration. `procedureOf` calls this for every command. The ranks
 * cannot be read from the list of commands, because the commands themselves import this module.
 */
export function recordRank(longName: string, rank: Rank | undefined): void {
  declaredRanks.set(longName, rank);
}

/** Returns the least authority that a command needs, or undefined if any user may use it. */
export const rankNeeded = (longName: string): Rank | undefined => declaredRanks.get(longName);

export const reaches = (held: Rank, needed: Rank): boolean =>
  RANKS.indexOf(held) >= RANKS.indexOf(needed);

/** Whether the user has this authority over at least one project. */
export function* holdsRank(shell: Shell, needed: Rank | undefined): Native<boolean> {
  if (needed === undefined) return true;
  const { system, projects } = yield* shell.call(systemControl.own_authority);
  return system || projects.some(({ rank }) => reaches(rank, needed));
}

/** All the names of a command in the system library, long name first. Empty if there is none. */
export function* libraryNames(shell: Shell, name: string): Native<readonly string[]> {
  if (entryNameProblem(name) !== undefined) return [];
  const status = yield* unlessRefused(shell.call(hcs.status, childPath(SYSTEM_LIBRARY, name)));
  return status?.names ?? [];
}

/** The names by which this listener runs the library command that has `names`. A site may choose others. */
export function offeredNames({ approved }: Shell, names: readonly string[]): readonly string[] {
  if (approved === undefined) return names;
  const offered = [...approved]
    .filter(([, path]) => [SYSTEM_LIBRARY, ">sss"].includes(parentPath(path)))
    .filter(([, path]) => names.includes(entryNameOf(path)))
    .map(([name]) => name);
  return [...new Set([...names.filter((name) => offered.includes(name)), ...offered])];
}

/** What the user must type to run a library command, or undefined if they cannot use it. */
export function* typedName(shell: Shell, name: string): Native<string | undefined> {
  const names = yield* libraryNames(shell, name);
  const offered = offeredNames(shell, names);
  if (!(yield* holdsRank(shell, rankNeeded(names[0] ?? "")))) return undefined;
  return offered.includes(name) ? name : offered[0];
}
