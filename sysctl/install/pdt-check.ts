// Checks a proposed project definition table (PDT) against the other tables and its sender's
// authority.
//
// tables/pdt.ts has already checked that the PDT is well formed. The checks here compare it with
// the project's entry in the system administrator's table (SAT) and with the registered persons.

import type { Work } from "../../base/work.js";
import { DEFAULT_RINGS } from "../master-files/values.js";
import { ACTING_ATTRIBUTES, Attribute, attributeNames } from "../tables/attributes.js";
import { ANYONE, AS_INSTALLED, type PdtEntry, type SatEntry } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { type Authority, anyPatternMatches } from "./authority.js";
import { type Differences, pdtDifferences } from "./differences.js";
import type { ProposedPdt, ProposedSite } from "./proposal.js";
import { listing, NameGroups, type Report } from "./report.js";

export function* checkPdt(
  proposedSite: ProposedSite,
  project: SatEntry,
  pdt: ProposedPdt,
  authority: Authority,
): Work<Report> {
  const differences = yield* pdtDifferences(pdt.old, pdt.definition);
  const entries = yield* checkEntries(proposedSite, project, pdt);
  const problems = [
    ...entries.problems,
    ...(authority === "system"
      ? []
      : systemAdministratorProblems(proposedSite, project, differences)),
    ...(authority === "delegated" ? delegateProblems(proposedSite, project, pdt, differences) : []),
  ];
  if (pdt.definition.anonymousPassword === AS_INSTALLED) {
    problems.push(
      'The password is "as installed", but the installed PDT has none. Write the password itself',
    );
  }
  return { problems, notes: [...differences.lines(), ...entries.notes] };
}

/** Checks each user against the project's rings and mask, and notes users who could not log in. */
function* checkEntries(
  proposedSite: ProposedSite,
  project: SatEntry,
  { definition }: ProposedPdt,
): Work<Report> {
  const problems = new NameGroups();
  const notes = new NameGroups();
  const range = `${project.lowRing} to ${project.highRing}`;
  for (const [index, entry] of definition.entries.entries()) {
    if (entry.lowRing < project.lowRing || entry.highRing > project.highRing) {
      const isDefault =
        entry.lowRing === DEFAULT_RINGS.lowRing && entry.highRing === DEFAULT_RINGS.highRing;
      const rings = `${entry.lowRing} to ${entry.highRing}${isDefault ? ", which is the default" : ""}`;
      problems.add(
        `${project.project} needs a ring statement within the project's rings, ${range}, for each user who has rings ${rings}`,
        entry.person,
      );
    }
    for (const name of attributeNames(entry.attributes & ACTING_ATTRIBUTES & ~project.mask)) {
      notes.add(`Held back by the mask, ${name}`, entry.person);
    }
    if (entry.person !== ANYONE) {
      const temporaryOn = proposedSite.person(entry.person)?.temporaryOn;
      if (temporaryOn === undefined) notes.add("Warning, not registered yet", entry.person);
      else if (temporaryOn !== "" && temporaryOn !== project.project) {
        notes.add("Warning, temporary on another project", entry.person);
      }
    } else if ((project.mask & Attribute.anonymous) === 0) {
      problems.add(
        "A * entry needs anonymous in the project's mask, and this one lacks it",
        project.project,
      );
    }
    if (endsTurn(index)) yield;
  }
  return { problems: problems.lines(), notes: notes.lines() };
}

/**
 * Checks that a project's administrator has not added or altered a system administrator's entry.
 */
function systemAdministratorProblems(
  { sat }: ProposedSite,
  { project }: SatEntry,
  differences: Differences,
): string[] {
  const touched = [...differences.added, ...differences.altered.keys()];
  return listing(
    "Only a system administrator may add or alter the entry of a system administrator",
    touched.filter((person) => anyPatternMatches(sat.administrators, person, project)),
  );
}

/**
 * Checks the limits on a delegated administrator, who may not make anyone else an administrator,
 * and may not change the entry of a registered administrator.
 */
function delegateProblems(
  proposedSite: ProposedSite,
  { project }: SatEntry,
  { old, definition }: ProposedPdt,
  differences: Differences,
): string[] {
  const delegatesIn = (entries: readonly PdtEntry[]): string[] =>
    entries
      .filter((entry) => entry.attributes & Attribute.administrator)
      .map((entry) => entry.person);
  const before = new Set(delegatesIn(old?.entries ?? []));
  const patterns = proposedSite.registeredAdministrators.filter((one) =>
    [project, ANYONE].includes(one.project),
  );
  const touched = [...differences.added, ...differences.dropped, ...differences.altered.keys()];
  return [
    ...listing(
      "A delegated administrator cannot give administrator to anyone new",
      delegatesIn(definition.entries).filter((person) => !before.has(person)),
    ),
    ...listing(
      "A delegated administrator cannot add, drop or alter a registered administrator's entry",
      touched.filter((person) => anyPatternMatches(patterns, person, project)),
    ),
  ];
}
