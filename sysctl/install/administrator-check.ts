// Two checks about administrators, which are made whenever a table or a person changes.
//
// The system administrator's table (SAT) names administrators by patterns such as `*.SysAdmin`. No
// pattern may match an anonymous user or a temporary person, and at least one system administrator
// must still be able to log in.

import type { Work } from "../../base/work.js";
import { ANYONE, type SatEntry } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { ringsInEffect } from "../tables/in-effect.js";
import { patternText } from "../tables/names.js";
import type { Match, ProposedSite } from "./proposal.js";
import { NameGroups } from "./report.js";

/**
 * Checks that no administrator pattern matches an anonymous user or a temporary person. The
 * patterns become entries in access control lists, which cannot tell such users from anyone else.
 * If `only` is given, only the users of that project are checked.
 */
export function* patternProblems(
  proposedSite: ProposedSite,
  now: number,
  only?: SatEntry,
): Work<string[]> {
  const patterns = [...proposedSite.sat.administrators, ...proposedSite.registeredAdministrators];
  const problems = new NameGroups();
  const matches = yield* proposedSite.matches(patterns, only);
  for (const [index, { pattern, project, entry }] of matches.entries()) {
    const cause = `The administrator pattern ${patternText(pattern)} would match`;
    const person = entry.person === ANYONE ? undefined : proposedSite.person(entry.person);
    if (entry.person === ANYONE) problems.add(`${cause} the anonymous users of`, project.project);
    else if (person?.temporaryOn === project.project && person.expires > now) {
      problems.add(`${cause} a temporary person`, `${person.name}.${project.project}`);
    }
    if (endsTurn(index)) yield;
  }
  return problems.lines();
}

/** Checks that a system administrator could still log in, so that any mistake can be corrected. */
export function* lockoutProblems(proposedSite: ProposedSite): Work<string[]> {
  const { administrators } = proposedSite.sat;
  const canLogIn = ({ project, entry }: Match): boolean => {
    const { low, high } = ringsInEffect(project, entry);
    return (
      entry.person !== ANYONE &&
      proposedSite.person(entry.person)?.temporaryOn === "" &&
      low <= high
    );
  };
  if ((yield* proposedSite.matches(administrators)).some(canLogIn)) return [];
  const patterns = administrators.map(patternText).join(", ");
  return [
    `There would be no system administrator: no registered person who can log in matches ${patterns}`,
  ];
}
