// Gives administrators the access that the system administrator's table (SAT) calls for.
//
// Each administrator pattern in the SAT becomes an entry in the access control lists (ACLs) of the
// directories and master files that the administrator looks after. These ACL entries are marked as
// coming from the SAT. Installing a SAT removes the marked entries and adds the new ones. Entries
// that users made are kept, unless the SAT gives access to the same name.

import { isRefusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { type Acl, accessName, EVERYONE, withEntries } from "../../hierarchy/access/acl.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { bracketsOf, Mode, SUPERVISOR_RING } from "../../rings/brackets.js";
import { type AdministratorPattern, ANYONE, type SatEntry } from "../tables/definitions.js";
import { patternText } from "../tables/names.js";
import { pmfName, SMF_NAME } from "./installed-tables.js";
import { setUpDirectory } from "./project-directories.js";
import type { ProposedSite } from "./proposal.js";

type Patterns = readonly AdministratorPattern[];

/**
 * Returns an ACL that gives `mode` to each pattern. Its entries are marked as coming from the SAT.
 */
export const aclFor = (patterns: Patterns, mode: number): Acl =>
  withEntries(
    [],
    patterns.map(({ person, project }) => ({
      name: accessName(person, project),
      mode,
      fromSat: true,
    })),
  );

/**
 * Replaces the ACL entries that came from the SAT with `given`. Each of `defaults`, which are for
 * ordinary users, is added only if the ACL has no entry with that name.
 */
function grant(entry: Entry, given: Acl, defaults: Acl = []): void {
  const { acl } = entry;
  const kept = acl.filter((one) => !one.fromSat);
  const missing = defaults.filter(({ name }) => !kept.some((one) => one.name === name));
  const wanted = withEntries(kept, [...missing, ...given]);
  const asText = (list: Acl): string =>
    list
      .map((one) => `${one.name} ${one.mode} ${one.fromSat === true}`)
      .sort()
      .join();
  if (asText(wanted) !== asText(acl)) entry.acl = wanted;
}

/**
 * Creates every project's directory and sets all the SAT's access. Returns a warning for each step
 * that was refused.
 */
export function* grantAll(proposedSite: ProposedSite): Work<string[]> {
  const { tables, sat, oldSat } = proposedSite;
  const warnings: string[] = [];
  const attempt = function* (work: Work): Work {
    try {
      yield* work;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      warnings.push(`Warning: ${error.message}`);
    }
  };

  const asText = (patterns: Patterns): string => patterns.map(patternText).join();
  if (oldSat !== undefined && asText(oldSat.administrators) !== asText(sat.administrators)) {
    yield* attempt(handOver(tables.root, oldSat.administrators, sat.administrators));
  }
  for (const old of oldSat?.projects ?? []) {
    const directory = tables.projectDirectory(old);
    const now = proposedSite.project(old.project);
    if (directory === undefined || (now && tables.projectDirectory(now) === directory)) continue;
    yield* attempt(grantProject(proposedSite, directory, { ...old, administrators: [] }));
  }
  const ring = yield* outermostStartRing(proposedSite, sat.administrators);
  yield* attempt(grantSystem(proposedSite, ring));
  for (const project of sat.projects) yield* attempt(setUpProject(proposedSite, project, ring));
  return warnings;
}

/**
 * Gives the system administrators access to the root, `>sc1` and the system's segments in `>sc1`.
 * `ring` is the outermost ring in which any of them starts.
 */
function* grantSystem({ tables, sat }: ProposedSite, ring: number): Work {
  const full = aclFor(sat.administrators, Mode.rewa);
  for (const directory of [tables.root, tables.directory]) {
    grant(directory, full, [{ name: EVERYONE, mode: Mode.re }]);
    widenBrackets(directory, ring);
  }
  for (const entry of tables.directory.entries()) {
    if (entry.kind !== "segment") continue;
    if (entry.brackets.call === SUPERVISOR_RING) grant(entry, aclFor(sat.administrators, Mode.r));
    else if (entry.get(ENTRY.systemCharged) || entry.names.includes(SMF_NAME)) {
      grant(entry, full);
      widenBrackets(entry, ring);
    }
  }
}

function* setUpProject(proposedSite: ProposedSite, project: SatEntry, ring: number): Work {
  const directory = setUpDirectory(proposedSite.tables.root, project);
  const full = aclFor(proposedSite.sat.administrators, Mode.rewa);
  for (let above = directory.parent; above?.parent !== undefined; above = above.parent) {
    grant(above, full, [{ name: EVERYONE, mode: Mode.re }]);
    widenBrackets(above, ring);
  }
  yield* grantProject(proposedSite, directory, project);
}

/** Sets the access to one project's directory, its master file and its installed user table. */
function* grantProject(proposedSite: ProposedSite, directory: Entry, project: SatEntry): Work {
  const { sat, tables } = proposedSite;
  const ring = Math.max(
    project.lowRing,
    yield* outermostStartRing(proposedSite, project.administrators),
  );
  const patterns = [...project.administrators, ...sat.administrators];
  // The ACL entry `*.Project` is more specific than `*.*`, so it would override that entry's full
  // access. When everyone is an administrator, the project's members therefore get full access too.
  const forAll = patterns.some((one) => one.person === ANYONE && one.project === ANYONE);
  const members = { person: ANYONE, project: project.project };
  const full = aclFor(forAll ? [...patterns, members] : patterns, Mode.rewa);
  grant(directory, full, [{ name: accessName(ANYONE, project.project), mode: Mode.re }]);
  widenBrackets(directory, ring);

  const pmf = directory.child(pmfName(project.project));
  if (pmf?.kind === "segment") {
    grant(pmf, full);
    widenBrackets(pmf, ring);
  }
  const pdt = tables.pdtSegment(project);
  if (pdt !== undefined) grant(pdt, aclFor(sat.administrators, Mode.r));
  yield;
}

/**
 * Walks the whole hierarchy, and gives the new system administrators whatever access the SAT gave
 * to the old ones.
 */
function* handOver(root: Entry, old: Patterns, successors: Patterns): Work {
  const names = new Set(aclFor(old, Mode.null).map(({ name }) => name));
  const pending = [root];
  for (const entry of pending) {
    if (entry.deleted || entry.kind === "link" || entry.get(ENTRY.temporary)) continue;
    const given = entry.acl.filter((one) => one.fromSat);
    const theirs = given.find(({ name }) => names.has(name));
    if (theirs !== undefined) {
      grant(entry, [
        ...given.filter(({ name }) => !names.has(name)),
        ...aclFor(successors, theirs.mode),
      ]);
    }
    if (entry.kind === "directory") pending.push(...entry.entries());
    yield;
  }
}

/** Returns the outermost ring in which any administrator who matches these patterns starts. */
function* outermostStartRing(proposedSite: ProposedSite, patterns: Patterns): Work<number> {
  const matches = yield* proposedSite.matches(patterns);
  return matches.reduce((ring, { entry }) => Math.max(ring, entry.startRing), 0);
}

/** Raises an entry's ring brackets, if necessary, so that a process in `ring` can write it. */
function widenBrackets(entry: Entry, ring: number): void {
  const { write, read, call } = entry.brackets;
  if (ring > write) entry.brackets = bracketsOf(ring, Math.max(read, ring), Math.max(call, ring));
}
