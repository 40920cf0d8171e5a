// Making the home directories that a PDT calls for.
//
// A project administrator chooses these pathnames and can plant links, while the system acts with
// all its power. So a directory is made only beneath the project's own, through no link, and one
// that exists is never changed. They are charged to the system, so a full quota stops nothing.

import { isRefusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { accessName } from "../../hierarchy/access/acl.js";
import { createBranch } from "../../hierarchy/directories/changes.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { descend, isWithin } from "../../hierarchy/names/lookup.js";
import { namesOf } from "../../hierarchy/names/pathname.js";
import { requireRoomFor } from "../../hierarchy/quota/entry-counts.js";
import { bracketsOf, Mode, USER_RING } from "../../rings/brackets.js";
import { homeDirectoryOf } from "../login/terms.js";
import { ANYONE, type PdtEntry, type SatEntry } from "../tables/definitions.js";
import { ANONYMOUS, PROCESS_DIRECTORY } from "../tables/names.js";
import { NameGroups } from "./report.js";

/** It returns a warning for the users who are left without one. */
export function* makeHomes(
  root: Entry,
  project: SatEntry,
  directory: Entry,
  entries: readonly PdtEntry[],
): Work<string[]> {
  const owners = new Map<string, PdtEntry[]>();
  for (const entry of entries) {
    const path = homeDirectoryOf(project, entry);
    if (path.startsWith(PROCESS_DIRECTORY)) continue;
    const sharers = owners.get(path) ?? [];
    sharers.push(entry);
    owners.set(path, sharers);
  }

  const warnings = new NameGroups();
  // The shorter pathnames go first, so that a home that lies above another is made as a home.
  for (const [path, sharers] of [...owners].sort(([one], [other]) => one.length - other.length)) {
    let obstacle: string | undefined;
    try {
      obstacle = makeHome(root, project, directory, path, sharers);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      obstacle = error.reason;
    }
    if (obstacle !== undefined) {
      const heading = `Warning, no home directory made (${obstacle})`;
      for (const { person } of sharers) warnings.add(heading, person);
    }
    yield;
  }
  return warnings.lines();
}

/** A home's entry takes room in the directory above it, which a user may have made. */
function chargeToSystem(directory: Entry): void {
  directory.charge(-directory.pages);
  directory.set(ENTRY.systemCharged, true);
}

/** It returns what stood in the way, if anything did. */
function makeHome(
  root: Entry,
  { project }: SatEntry,
  projectDirectory: Entry,
  path: string,
  sharers: readonly PdtEntry[],
): string | undefined {
  let [directory, missing] = descend(root, namesOf(path));
  const [next] = missing;
  if (next === undefined) return undefined;
  if (!isWithin(directory, projectDirectory)) return "it is not beneath the project directory";
  if (directory.child(next) !== undefined) return "a link or segment is in its way";

  const persons = sharers.map(({ person }) => (person === ANYONE ? ANONYMOUS : person));
  const owner = persons.length === 1 ? (persons[0] ?? ANYONE) : ANYONE;
  const ring = sharers.reduce(
    (outermost, { startRing }) => Math.max(outermost, startRing),
    USER_RING,
  );
  requireRoomFor(missing.length, directory);
  chargeToSystem(directory);
  for (const [index, name] of missing.entries()) {
    const isHome = index === missing.length - 1;
    directory = createBranch(directory, name, {
      kind: "directory",
      acl: [
        { name: accessName(isHome ? owner : ANYONE, project), mode: isHome ? Mode.rewa : Mode.re },
      ],
      brackets: bracketsOf(isHome ? ring : USER_RING),
      systemCharged: true,
    });
  }
  return undefined;
}
