// Which commands a user can run, so that advice never names one that would be refused.
//
// Two things decide: the listener's approved list, and the user's authority in the installed tables.
// Nothing here protects anything. The listener and the gates still do all the refusing.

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

/** The least authority with which each command can do its main work. */
export const RANK_NEEDED: ReadonlyMap<string, Rank> = new Map([
  ...ranked("delegated", "install explain_login"),
  ...ranked("registered", "add_user remove_user register_temporary set_password"),
  ...ranked("system", "register new_proj edit_proj delete_proj operator"),
  ...ranked("system", "print_pdt print_sat list_persons print_log"),
]);

function ranked(rank: Rank, names: string): [string, Rank][] {
  return names.split(" ").map((name) => [name, rank]);
}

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
  if (!(yield* holdsRank(shell, RANK_NEEDED.get(names[0] ?? "")))) return undefined;
  return offered.includes(name) ? name : offered[0];
}
