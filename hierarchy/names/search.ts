// The search rules: the list of directories in which a name is looked up. The name is that of a
// command, or comes from a dynamic link (a program's reference to another segment).
//
// By default the system library comes before the working directory, so that no user's segment can
// pose as a system command. Between those two, a dynamic link also searches the directory of the
// segment that holds the link. A process may change its rules, but the changes apply only in its
// outermost ring. That ring controls the rules and the working directory, and must not be able to
// choose what an inner ring calls.
//
// A confined process has no rules of its own, because they could redirect the links of an approved
// program. Its commands are looked up in the approved list (see rings/confinement.ts).

import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { ProtectedSegment } from "../../rings/address-space.js";
import type { Process } from "../../rings/process.js";
import { hasMode, requireMode } from "../access/permissions.js";
import type { Entry } from "../directories/entry.js";
import type { Hierarchy } from "../hierarchy.js";
import {
  absolutePath,
  childPath,
  entryNameProblem,
  isPathname,
  isSearchKeyword,
  parentPath,
  REFERENCING_DIR,
  SYSTEM_LIBRARY,
  WORKING_DIR,
} from "./pathname.js";

/**
 * The most search rules in a process. The limit is low because a failed search tries every rule.
 */
const SEARCH_RULE_LIMIT = 22;

/** The rules of an inner ring, and of a confined process. */
const FIXED_RULES = [SYSTEM_LIBRARY, REFERENCING_DIR];
const FIRST_RULES = [...FIXED_RULES, WORKING_DIR];

const changedRules = new WeakMap<Process, readonly string[]>();

/** Returns the process's search rules. */
export const searchRulesOf = (process: Process): readonly string[] =>
  process.space.confinement === undefined
    ? (changedRules.get(process) ?? FIRST_RULES)
    : FIXED_RULES;

/**
 * Replaces the process's search rules. Each new rule must name a directory that the user can
 * search. A rule that is already in the list may stay, even if its directory has been deleted.
 */
export function setSearchRules(
  hierarchy: Hierarchy,
  process: Process,
  given: readonly string[],
): void {
  if (process.space.confinement !== undefined)
    throw new Refusal("not_done", "Search rules are not available in the special listener");
  const current = searchRulesOf(process);
  if (given.length > SEARCH_RULE_LIMIT)
    throw new Refusal("limit_reached", `There are at most ${SEARCH_RULE_LIMIT} search rules`);
  const rules = given.map((rule) =>
    isSearchKeyword(rule) ? rule : hierarchy.absolute(process, rule),
  );
  if (!rules.includes(SYSTEM_LIBRARY)) {
    const reason =
      "The system library stays in the search rules, because no command could be found to fix them without it";
    throw new Refusal("not_done", reason, SYSTEM_LIBRARY);
  }
  for (const rule of rules) {
    if (!isSearchKeyword(rule) && !current.includes(rule))
      requireMode(process, hierarchy.walk(process).branch(rule, "directory"), "e");
  }
  changedRules.set(process, rules);
}

/**
 * Returns the directories that a ring searches, in order. For a dynamic link, `beside` is the
 * directory of the segment that holds the link. For a command it is undefined.
 */
function directoriesFor(
  hierarchy: Hierarchy,
  process: Process,
  ring: number,
  beside?: string,
): string[] {
  const rules = ring < process.firstRing ? FIXED_RULES : searchRulesOf(process);
  return rules.flatMap((rule) => {
    if (rule === REFERENCING_DIR) return beside ?? [];
    return rule === WORKING_DIR ? hierarchy.directoriesOf(process).working : rule;
  });
}

/** Returns the segment that a typed command name means, or throws a refusal if there is none. */
export const findCommand = (hierarchy: Hierarchy, process: Process, name: string): Entry =>
  process.space.confinement?.find(name, (path) =>
    hierarchy.walk(process).branch(path, "segment"),
  ) ?? findProcedure(hierarchy, process, name);

/** Returns the segment that the search rules find for a name, or throws a refusal. */
export function findProcedure(hierarchy: Hierarchy, process: Process, name: string): Entry {
  const { working } = hierarchy.directoriesOf(process);
  const { ring } = process.crossing;
  const found = search(hierarchy, process, name, working, directoriesFor(hierarchy, process, ring));
  if (found === undefined) throw new Refusal("no_command", "Command not found");
  // An inner ring must hold the segment's number. Otherwise an outer ring could free the number and
  // have it given to another segment.
  if (ring < process.firstRing) process.space.initiate(found, ring);
  return found;
}

/** Returns the segment that a dynamic link in `referrer` names, or throws a refusal. */
export function findLinked(
  hierarchy: Hierarchy,
  process: Process,
  name: string,
  referrer: ProtectedSegment,
): Entry {
  const beside = parentPath(referrer.pathname());
  const directories = directoriesFor(hierarchy, process, process.ring, beside);
  const found = search(hierarchy, process, name, beside, directories);
  if (found === undefined)
    throw new Refusal("linkage_error", `The search rules find no segment ${printable(name)}`);
  return found;
}

/**
 * Looks for a name in each directory in turn, and skips any that the user cannot search. If the
 * name is a pathname, it is simply followed, starting from `base` if it is relative.
 */
function search(
  hierarchy: Hierarchy,
  process: Process,
  name: string,
  base: string,
  directories: readonly string[],
): Entry | undefined {
  const segmentAt = (path: string): Entry => hierarchy.walk(process).branch(path, "segment");
  if (isPathname(name)) return segmentAt(absolutePath(name, base));
  if (entryNameProblem(name) !== undefined) return undefined;
  const holds = (path: string): boolean => {
    try {
      const directory = hierarchy.walk(process).branch(path, "directory");
      if (!hasMode(process, directory, "e")) return false;
      const entry = directory.child(name);
      return entry !== undefined && entry.kind !== "directory";
    } catch (error) {
      if (isRefusal(error, "no_entry", "no_access", "wrong_kind", "limit_reached")) return false;
      throw error;
    }
  };
  const directory = directories.find(holds);
  return directory === undefined ? undefined : segmentAt(childPath(directory, name));
}
