// Creates the home directories of the users in a project definition table (PDT).
//
// The system creates them with its full privileges, but a project administrator chooses their
// pathnames and could put links in the way. For safety, a directory is created only beneath the
// project's own directory and never through a link, and the access to an existing directory is
// never changed. The new directories are charged to the system, so a full quota cannot stop an
// install.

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

/** Creates the missing home directories. Returns warnings that name the users left without one. */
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
  // Shorter pathnames go first. If one home is inside another, the outer one is then created as a
  // home, and not as a plain directory on the way to the inner one.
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

/**
 * Charges a directory's pages to the system. A new home's entry takes room in its parent directory,
 * which a user may have created and may have no quota left for.
 */
function chargeToSystem(directory: Entry): void {
  directory.charge(-directory.pages);
  directory.set(ENTRY.systemCharged, true);
}

/** Creates one home directory, with any missing parents. Returns the reason if it cannot. */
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
