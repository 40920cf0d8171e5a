// Project directories: checking where one may go, creating one, and moving a project to another.
//
// The path to a project directory goes only through real directories, and never through a link. The
// project directory and the directories above it are charged to the system. Everything that the
// project keeps beneath its directory is charged to that directory's quota.

import type { Work } from "../../base/work.js";
import { accessName, EVERYONE } from "../../hierarchy/access/acl.js";
import {
  createBranch,
  deleteEntry,
  moveEntry,
  setAside,
} from "../../hierarchy/directories/changes.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { descend, isWithin } from "../../hierarchy/names/lookup.js";
import { childPath, namesOf } from "../../hierarchy/names/pathname.js";
import { setQuota } from "../../hierarchy/quota/quota.js";
import { bracketsOf, Mode, USER_RING } from "../../rings/brackets.js";
import { ANYONE, type SatEntry } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { directoryOverlaps } from "../tables/sat-rules.js";
import { type InstalledTables, pdtName, pmfName } from "./installed-tables.js";
import { trustedSegment } from "./ring-zero-segments.js";

/** Master files use either name for the users' directory, so it is created with both. */
const USER_DIRECTORY_NAMES = ["udd", "user_dir_dir"];

/** Returns the names to give to a new directory in `parent`. */
const namesFor = (parent: Entry, name: string): string[] =>
  parent.parent === undefined && USER_DIRECTORY_NAMES.includes(name)
    ? USER_DIRECTORY_NAMES.filter((one) => parent.child(one) === undefined)
    : [name];

/** Returns the reasons why the projects cannot have these directories in the present hierarchy. */
export function* directoryProblems(
  tables: InstalledTables,
  projects: readonly SatEntry[],
): Work<string[]> {
  const problems: string[] = [];
  const byPrimaryNames: SatEntry[] = [];
  for (const [index, project] of projects.entries()) {
    const [reached, [next, ...rest]] = descend(tables.root, namesOf(project.directory));
    const obstacle = next === undefined ? undefined : reached.child(next);
    const subject = `The directory of ${project.project}, ${project.directory},`;
    if (obstacle !== undefined) {
      problems.push(`${subject} cannot be made: ${obstacle.pathname()} is a ${obstacle.kind}`);
    } else if (reached.get(ENTRY.temporary) || isWithin(reached, tables.directory)) {
      problems.push(`${subject} cannot lie in a directory that is the system's own`);
    }
    // A directory can have several names, so overlaps are found by comparing primary names.
    const missing = next === undefined ? [] : [namesFor(reached, next)[0] ?? next, ...rest];
    byPrimaryNames.push({ ...project, directory: missing.reduce(childPath, reached.pathname()) });
    if (endsTurn(index)) yield;
  }
  return [...problems, ...(yield* directoryOverlaps(byPrimaryNames)).map(({ problem }) => problem)];
}

/** Returns the project's directory, after creating it if necessary and setting its quota. */
export function setUpDirectory(root: Entry, project: SatEntry): Entry {
  let [directory, missing] = descend(root, namesOf(project.directory));
  for (const [index, name] of missing.entries()) {
    const readers = index === missing.length - 1 ? accessName(ANYONE, project.project) : EVERYONE;
    const [first = name, ...otherNames] = namesFor(directory, name);
    directory = createBranch(directory, first, {
      otherNames,
      kind: "directory",
      acl: [{ name: readers, mode: Mode.re }],
      brackets: bracketsOf(USER_RING),
      systemCharged: true,
    });
  }
  if (directory.get(ENTRY.quota) !== project.quota) setQuota(directory, project.quota);
  return directory;
}

/**
 * Moves a project's installed table (PDT) and master file (PMF) to its new directory. The project's
 * other segments stay where they are.
 */
export function moveTables(from: Entry, to: Entry, project: string): void {
  const name = pdtName(project);
  const pdt = trustedSegment(from, name);
  if (pdt !== undefined) {
    const occupant = to.child(name);
    if (occupant !== undefined && occupant === trustedSegment(to, name)) deleteEntry(occupant);
    else if (occupant !== undefined) setAside(to, name, occupant);
    moveEntry(pdt, to, [name]);
  }
  const pmf = from.child(pmfName(project));
  const movable = pmf?.kind === "segment" && pmf.get(ENTRY.systemCharged);
  if (movable && to.child(pmfName(project)) === undefined) moveEntry(pmf, to, [pmfName(project)]);
}
