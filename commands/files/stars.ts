// Finds the entries that a star name matches. A star name is a pattern such as `*.alm`, and only
// the last name of a pathname may be one.
//
// As in Multics, each command expands its own arguments, by calling the functions here. The command
// processor does not expand them. `*` is therefore an ordinary character in any argument that is
// not a pathname.

import { counted, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import { childPath, entryNameOf } from "../../hierarchy/names/pathname.js";
import { isStarName, isSweeping, starMatcher } from "../../hierarchy/names/star-names.js";
import { isWorkingDirectory } from "../arguments.js";
import type { Invocation } from "../command.js";
import { type Shell, unlessMissing } from "../shell.js";

export type Kinds = readonly Status["kind"][];
export const ANY_KIND: Kinds = ["segment", "directory", "link"];

/** How many entries are compared with a star name before other processes may run. */
const ENTRIES_PER_STEP = 64;

export interface Match {
  /** The entry's absolute pathname, ending in the first of `names`. */
  readonly path: string;
  /** The entry's names that match. It may have other names too. */
  readonly names: readonly string[];
  readonly status: Status;
}

/** Splits a pathname, as typed, into its last name and everything before that name. */
export function splitPath(path: string): [directoryPart: string, name: string] {
  const start = Math.max(path.lastIndexOf(">"), path.lastIndexOf("<")) + 1;
  return [path.slice(0, start), path.slice(start)];
}

export const endsInStarName = (path: string): boolean => isStarName(splitPath(path)[1]);

/** Returns the absolute pathname of the directory in which a pathname's last name is looked up. */
function* directoryOf(shell: Shell, path: string): Native<string> {
  const [directoryPart] = splitPath(path);
  if (directoryPart === "") return (yield* shell.call(hcs.get_directories)).working;
  if (isStarName(directoryPart))
    throw new Refusal(
      "bad_pathname",
      "Only the last name of a pathname may be a star name",
      printable(path),
    );
  return yield* shell.absolute(directoryPart.replace(/(?<=[^>])>$/, ""));
}

/** Returns the absolute form of a pathname. Unlike `shell.absolute`, it allows a star name. */
export function* absoluteWithStars(shell: Shell, path: string): Native<string> {
  if (!endsInStarName(path)) return yield* shell.absolute(path);
  return childPath(yield* directoryOf(shell, path), splitPath(path)[1]);
}

/**
 * Returns the entries of these kinds that a pathname matches, sorted by name. There may be none.
 */
export function* searchFor(shell: Shell, path: string, kinds: Kinds): Native<Match[]> {
  if (!endsInStarName(path)) {
    const absolute = yield* shell.absolute(path);
    const status = yield* unlessMissing(shell.call(hcs.status, absolute));
    if (status === undefined || !kinds.includes(status.kind)) return [];
    return [{ path: absolute, names: [entryNameOf(absolute)], status }];
  }
  const matches = starMatcher(splitPath(path)[1]);
  const directory = yield* directoryOf(shell, path);
  const found: Match[] = [];
  for (const [index, status] of (yield* shell.call(hcs.list_directory, directory)).entries()) {
    if (index % ENTRIES_PER_STEP === ENTRIES_PER_STEP - 1) yield;
    const names = kinds.includes(status.kind) ? status.names.filter(matches) : [];
    if (names[0] !== undefined) found.push({ path: childPath(directory, names[0]), names, status });
  }
  return found.sort((one, other) => (one.path < other.path ? -1 : 1));
}

/** Returns the entries that a pathname matches, or throws a refusal if there are none. */
export function* matchesOf(shell: Shell, path: string, kinds: Kinds): Native<Match[]> {
  const found = yield* searchFor(shell, path, kinds);
  if (found.length > 0) return found;
  const what = kinds === ANY_KIND ? "entry" : kinds.join(" or ");
  const hint = splitPath(path)[1] === "*" ? ": * matches only names with no dot, and ** all" : "";
  const subject = yield* absoluteWithStars(shell, path);
  throw new Refusal("no_entry", `No ${what} matches the star name${hint}`, subject);
}

/**
 * Returns one name for each entry that any of the pathnames matches. With no pathnames, it searches
 * the whole working directory.
 */
export function* matchingNames(
  shell: Shell,
  paths: readonly string[],
  kinds: Kinds,
): Native<string[]> {
  const found = new Set<string>();
  for (const path of paths.length > 0 ? paths : ["**"]) {
    for (const match of yield* searchFor(shell, path, kinds)) found.add(match.path);
    yield;
  }
  return Array.from(found, entryNameOf);
}

/**
 * Returns the pathnames of the entries that a star name matches. A pathname without a star name is
 * returned unchanged, for a gate to accept or refuse.
 */
export function* pathsOf(shell: Shell, path: string, kinds: Kinds): Native<string[]> {
  if (!endsInStarName(path)) return [path];
  return (yield* matchesOf(shell, path, kinds)).map((match) => match.path);
}

/** Returns the same as `pathsOf`, except that `-wd` means the working directory, as in Multics. */
export function* pathsOrWorking(shell: Shell, path: string, kinds: Kinds): Native<string[]> {
  if (!isWorkingDirectory(path)) return yield* pathsOf(shell, path, kinds);
  return [(yield* shell.call(hcs.get_directories)).working];
}

/**
 * Returns the pathnames that a deleting command should delete. If the star name has only stars and
 * dots, and so could match the whole directory, the user is asked first unless they gave `-force`.
 * If they say no, the result is empty.
 */
export function* pathsToDelete(
  shell: Shell,
  given: Invocation,
  path: string,
  kind: Status["kind"],
): Native<string[]> {
  const paths = yield* pathsOf(shell, path, [kind]);
  if (!isSweeping(splitPath(path)[1]) || given.has("-force")) return paths;
  const what = counted(paths.length, kind, kind === "directory" ? "directories" : undefined);
  const question = `Do you want to delete ${what} in ${yield* directoryOf(shell, path)}?`;
  return (yield* shell.confirm(`${given.commandName}: ${question}`)) ? paths : [];
}
