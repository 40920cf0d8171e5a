// Star names in commands: from a pathname that ends in one to the entries that it means.
//
// Each command expands its own arguments, as in Multics, so `*` is a plain character to the command
// processor and to every command that takes something other than a pathname.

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

/** Entries matched between offers of the processor. */
const ENTRIES_PER_STEP = 64;

export interface Match {
  /** By the first of `names`. */
  readonly path: string;
  /** Those of its names that match. */
  readonly names: readonly string[];
  readonly status: Status;
}

/** A pathname as it was written, in two: all that leads to its last name, and that name. */
export function splitPath(path: string): [lead: string, name: string] {
  const start = Math.max(path.lastIndexOf(">"), path.lastIndexOf("<")) + 1;
  return [path.slice(0, start), path.slice(start)];
}

export const endsInStarName = (path: string): boolean => isStarName(splitPath(path)[1]);

function* directoryOf(shell: Shell, path: string): Native<string> {
  const [lead] = splitPath(path);
  if (lead === "") return (yield* shell.call(hcs.get_directories)).working;
  if (isStarName(lead))
    throw new Refusal(
      "bad_pathname",
      "Only the last name of a pathname may be a star name",
      printable(path),
    );
  return yield* shell.absolute(lead.replace(/(?<=[^>])>$/, ""));
}

/** As `shell.absolute`, but the pathname may end in a star name. */
export function* absoluteWithStars(shell: Shell, path: string): Native<string> {
  if (!endsInStarName(path)) return yield* shell.absolute(path);
  return childPath(yield* directoryOf(shell, path), splitPath(path)[1]);
}

/** The entries of these kinds that a pathname means, in the order of their names. */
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

/** As `searchFor`, but it is refused if nothing matches. */
export function* matchesOf(shell: Shell, path: string, kinds: Kinds): Native<Match[]> {
  const found = yield* searchFor(shell, path, kinds);
  if (found.length > 0) return found;
  const what = kinds === ANY_KIND ? "entry" : kinds.join(" or ");
  const hint = splitPath(path)[1] === "*" ? ": * matches only names with no dot, and ** all" : "";
  const subject = yield* absoluteWithStars(shell, path);
  throw new Refusal("no_entry", `No ${what} matches the star name${hint}`, subject);
}

/** One name of each entry that any of the pathnames means. With none, of each entry here. */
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

/** Without a star name the pathname is left as it is, for a gate to accept or refuse. */
export function* pathsOf(shell: Shell, path: string, kinds: Kinds): Native<string[]> {
  if (!endsInStarName(path)) return [path];
  return (yield* matchesOf(shell, path, kinds)).map((match) => match.path);
}

/** As `pathsOf`, for a command that takes `-wd` to mean the working directory, as in Multics. */
export function* pathsOrWorking(shell: Shell, path: string, kinds: Kinds): Native<string[]> {
  if (!isWorkingDirectory(path)) return yield* pathsOf(shell, path, kinds);
  return [(yield* shell.call(hcs.get_directories)).working];
}

/** As `pathsOf`, but for a star name that sweeps the directory it asks first, and may give none. */
export function* doomedPaths(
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
