// The two checks that concern administrators, and that any table or person can break.

import type { Work } from "../../emu/scheduler/event-channel.js";
import { ANYONE, type SatEntry } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { patternText } from "../tables/names.js";
import type { Match, Prospect } from "./prospect.js";
import { Groups } from "./report.js";

/**
 * Administrator patterns become ACL entries, and an ACL cannot tell an anonymous user or a temporary
 * person from anyone else. So no pattern may match one. With a project, only its PDT is searched.
 */
export function* patternFaults(prospect: Prospect, now: number, only?: SatEntry): Work<string[]> {
  const patterns = [...prospect.sat.administrators, ...prospect.registeredAdministrators];
  const faults = new Groups();
  const matches = yield* prospect.matches(patterns, only);
  for (const [index, { pattern, project, entry }] of matches.entries()) {
    const cause = `The administrator pattern ${patternText(pattern)} would match`;
    const person = entry.person === ANYONE ? undefined : prospect.person(entry.person);
    if (entry.person === ANYONE) faults.add(`${cause} the anonymous users of`, project.project);
    else if (person?.temporaryOn === project.project && person.expires > now) {
      faults.add(`${cause} a temporary person`, `${person.name}.${project.project}`);
    }
    if (endsTurn(index)) yield;
  }
  return faults.lines();
}

/** Someone must be left who can log in and put a mistake right. */
export function* lockoutFaults(prospect: Prospect): Work<string[]> {
  const { administrators } = prospect.sat;
  const canLogIn = ({ project, entry }: Match): boolean =>
    entry.person !== ANYONE &&
    prospect.person(entry.person)?.temporaryOn === "" &&
    entry.lowRing <= project.highRing &&
    entry.highRing >= project.lowRing;
  if ((yield* prospect.matches(administrators)).some(canLogIn)) return [];
  const patterns = administrators.map(patternText).join(", ");
  return [
    `There would be no system administrator: no registered person who can log in matches ${patterns}`,
  ];
}
