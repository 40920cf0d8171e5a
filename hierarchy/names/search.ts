// The search rules: from the name of a command, or the name in a link, to a segment.
//
// At first the system library comes before the working directory, so that nobody's segment can pose
// as a command. Between the two, a link looks beside the segment that holds it. A process may change
// its rules, but they count only in its outermost ring: that ring chooses them and the working
// directory, and must not choose what an inner ring calls.
//
// A confined process has no rules of its own, since they could bend the links of an approved program.
// Its commands are looked up in the approved list (see rings/confinement.ts).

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

/** Every command that is not found walks them all. */
const SEARCH_RULE_LIMIT = 22;

/** The rules of an inner ring, and of a confined process. */
const FIXED_RULES = [SYSTEM_LIBRARY, REFERENCING_DIR];
const FIRST_RULES = [...FIXED_RULES, WORKING_DIR];

const changedRules = new WeakMap<Process, readonly string[]>();

/** Returns the rules that the process can change. A confined process has none, and is refused. */
export function searchRulesOf(process: Process): readonly string[] {
  if (process.space.confinement === undefined) return changedRules.get(process) ?? FIRST_RULES;
  throw new Refusal("not_done", "Search rules are not available in the special listener");
}

/** A rule that is there already may stay, though its directory has gone. */
export function setSearchRules(
  hierarchy: Hierarchy,
  process: Process,
  given: readonly string[],
): void {
  const current = searchRulesOf(process);
  if (given.length > SEARCH_RULE_LIMIT)
    throw new Refusal("limit_reached", `There are at most ${SEARCH_RULE_LIMIT} search rules`);
  const rules = given.map((rule) =>
    isSearchKeyword(rule) ? rule : hierarchy.absolute(process, rule),
  );
  if (!rules.includes(SYSTEM_LIBRARY)) {
    const reason = "The system library stays in the search rules, or no command could mend them";
    throw new Refusal("not_done", reason, SYSTEM_LIBRARY);
  }
  for (const rule of rules) {
    if (!isSearchKeyword(rule) && !current.includes(rule))
      requireMode(process, hierarchy.walk(process).branch(rule, "directory"), "e");
  }
  changedRules.set(process, rules);
}

/** The directories that a ring searches. A command has nothing to look `beside`. */
function directoriesFor(
  hierarchy: Hierarchy,
  process: Process,
  ring: number,
  beside?: string,
): string[] {
  const isFixed = ring < process.firstRing || process.space.confinement !== undefined;
  const rules = isFixed ? FIXED_RULES : searchRulesOf(process);
  return rules.flatMap((rule) => {
    if (rule === REFERENCING_DIR) return beside ?? [];
    return rule === WORKING_DIR ? hierarchy.directoriesOf(process).working : rule;
  });
}

export function findProcedure(hierarchy: Hierarchy, process: Process, name: string): Entry {
  const { working } = hierarchy.directoriesOf(process);
  const { ring } = process.crossing;
  const found =
    process.space.confinement?.find(name, (path) =>
      hierarchy.walk(process).branch(path, "segment"),
    ) ?? search(hierarchy, process, name, working, directoriesFor(hierarchy, process, ring));
  if (found === undefined) throw new Refusal("no_command", "Command not found");
  // An inner ring must hold the number, or an outer one could free it and give it to another segment.
  if (ring < process.firstRing) process.space.initiate(found, ring);
  return found;
}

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

/** A pathname starts from `base`. A directory that the user cannot search is passed over. */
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
