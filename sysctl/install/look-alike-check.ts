// Warns about names in a proposal that look like the names of other persons or projects.
//
// The person name table (PNT) is scanned at most once, however many names there are to check, and
// not at all if no name is new. A project's administrator may not list the PNT. A warning therefore
// shows them another person's name only if that person is in the project definition table (PDT) of
// a project that they administer.

import type { Work } from "../../base/work.js";
import type { User } from "../../rings/user.js";
import { ANYONE, type SatEntry, type SystemDefinition } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import {
  lookAlikeMessage,
  moreLookAlikes,
  NameShapes,
  shapeOf,
} from "../tables/look-alike-names.js";
import { ANONYMOUS, patternText } from "../tables/names.js";
import type { Person } from "../tables/pnt.js";
import { authorityOf } from "./authority.js";
import type { ProposedSite } from "./proposal.js";
import { NAMES_LISTED } from "./report.js";

/** How many names are handled between yields. A name is quicker to read than a whole entry. */
const NAMES_PER_TURN = 128;

/** A name to check, with any look-alike that was found in the same table. */
interface NameToCheck {
  readonly name: string;
  readonly lookAlikeInTable: string | undefined;
}

export function* lookAlikeWarnings(
  proposedSite: ProposedSite,
  persons: readonly Person[],
  sender: User,
): Work<string[]> {
  const newPersons = persons.filter(({ name }) => proposedSite.tables.pnt.find(name) === undefined);
  const candidates = yield* personsToCheck(proposedSite, newPersons);
  const registered = yield* registeredLike(proposedSite, newPersons, candidates);
  const pairs: { name: string; other: string; mayBeSecret: boolean }[] = [];
  for (const [index, { name, lookAlikeInTable }] of candidates.entries()) {
    const other = lookAlikeInTable ?? registered.lookAlike(name);
    const mayBeSecret = lookAlikeInTable === undefined && other !== ANONYMOUS;
    if (other !== undefined) pairs.push({ name, other, mayBeSecret });
    if (endsTurn(index)) yield;
  }
  for (const { name, lookAlikeInTable } of yield* projectsToCheck(proposedSite, newPersons))
    if (lookAlikeInTable !== undefined)
      pairs.push({ name, other: lookAlikeInTable, mayBeSecret: false });

  // When both names are new, each is found to look like the other. Only one warning is kept.
  const distinct = [
    ...new Map(pairs.map((one) => [[one.name, one.other].sort().join(), one])).values(),
  ];
  const messages: string[] = [];
  for (const { name, other, mayBeSecret } of distinct.slice(0, NAMES_LISTED)) {
    const secret = mayBeSecret && !(yield* isKnownTo(proposedSite, sender, other));
    messages.push(lookAlikeMessage(name, secret ? undefined : other));
  }
  if (distinct.length > NAMES_LISTED) messages.push(moreLookAlikes(distinct.length - NAMES_LISTED));
  return messages.map((message) => `Warning: ${message}`);
}

function* shapesOf(names: readonly string[]): Work<NameShapes> {
  const shapes = new NameShapes();
  for (const [index, name] of names.entries()) {
    shapes.add(name);
    if ((index + 1) % NAMES_PER_TURN === 0) yield;
  }
  return shapes;
}

/**
 * Returns the administrator patterns that are in the proposed system table but not in the old one.
 */
function newPatterns({ sat, oldSat }: ProposedSite): SatEntry["administrators"] {
  if (sat === oldSat) return [];
  const all = (table: SystemDefinition): SatEntry["administrators"] =>
    [table, ...table.projects].flatMap(({ administrators }) => administrators);
  const old = new Set(oldSat && all(oldSat).map(patternText));
  return all(sat).filter((pattern) => !old.has(patternText(pattern)));
}

/**
 * Returns the person names to check: newly registered persons, users who are new to a PDT or are
 * not registered, and new administrators who are not registered.
 */
function* personsToCheck(
  proposedSite: ProposedSite,
  newPersons: readonly Person[],
): Work<NameToCheck[]> {
  const candidates: NameToCheck[] = [];
  for (const { name, defaultProject } of newPersons) {
    // An installed PDT may already list this person with another spelling. A proposed PDT is
    // skipped here, because the next loop checks it.
    const pdt = proposedSite.pdts.has(defaultProject)
      ? undefined
      : proposedSite.pdt(defaultProject);
    const entries = pdt === undefined ? [] : (yield* pdt.definition()).entries;
    const listed = yield* shapesOf(entries.map(({ person }) => person));
    candidates.push({ name, lookAlikeInTable: listed.lookAlike(name) });
    if (endsTurn(candidates.length)) yield;
  }
  const newNames = new Set(newPersons.map(({ name }) => name));
  for (const { definition, old } of proposedSite.pdts.values()) {
    const names = definition.entries.map(({ person }) => person).filter((name) => name !== ANYONE);
    const listed = yield* shapesOf(names);
    const before = new Set(old?.entries.map(({ person }) => person));
    for (const [index, name] of names.entries()) {
      const lookAlikeInTable = listed.lookAlike(name);
      const settled = before.has(name) && proposedSite.person(name) !== undefined;
      const covered = lookAlikeInTable === undefined && newNames.has(name);
      if (!settled && !covered) candidates.push({ name, lookAlikeInTable });
      if (endsTurn(index)) yield;
    }
  }
  for (const [index, { person }] of newPatterns(proposedSite).entries()) {
    if (person !== ANYONE && proposedSite.person(person) === undefined)
      candidates.push({ name: person, lookAlikeInTable: undefined });
    if (endsTurn(index)) yield;
  }
  return candidates;
}

/**
 * Returns the project names to check: new projects, and projects that a new pattern or person names
 * although they do not exist.
 */
function* projectsToCheck(
  proposedSite: ProposedSite,
  newPersons: readonly Person[],
): Work<NameToCheck[]> {
  const projects = proposedSite.sat.projects.map(({ project }) => project);
  const old = new Set(proposedSite.oldSat?.projects.map(({ project }) => project));
  const mentioned = new Set([
    ...newPatterns(proposedSite).map(({ project }) => project),
    ...newPersons.map(({ defaultProject }) => defaultProject),
  ]);
  const names = [
    ...projects.filter((name) => !old.has(name)),
    ...[...mentioned].filter((name) => name !== "" && proposedSite.project(name) === undefined),
  ];
  if (names.length === 0) return [];
  const shapes = yield* shapesOf(projects);
  return names.map((name) => ({ name, lookAlikeInTable: shapes.lookAlike(name) }));
}

/**
 * Returns the names of the persons, registered or proposed, that have the same shape as a
 * candidate.
 */
function* registeredLike(
  { tables: { pnt } }: ProposedSite,
  newPersons: readonly Person[],
  candidates: readonly NameToCheck[],
): Work<NameShapes> {
  const found = yield* shapesOf([ANONYMOUS]);
  const wanted = new Set<string>();
  for (const [index, { name, lookAlikeInTable }] of candidates.entries()) {
    if (lookAlikeInTable === undefined) wanted.add(shapeOf(name));
    if ((index + 1) % NAMES_PER_TURN === 0) yield;
  }
  const { count } = pnt;
  for (let index = 0; wanted.size > 0 && index < count + newPersons.length; index++) {
    const name = index < count ? pnt.nameAt(index) : (newPersons[index - count]?.name ?? "");
    const shape = shapeOf(name);
    if (wanted.has(shape)) found.add(name, shape);
    if ((index + 1) % NAMES_PER_TURN === 0) yield;
  }
  return found;
}

/** Returns true if the sender is allowed to know that `person` is registered. */
function* isKnownTo({ tables, sat }: ProposedSite, sender: User, person: string): Work<boolean> {
  if (person === sender.person || authorityOf(tables, sender) === "system") return true;
  for (const [index, project] of sat.projects.entries()) {
    const administers = authorityOf(tables, sender, project.project) !== "none";
    if (administers && tables.pdt(project)?.find(person) !== undefined) return true;
    if (endsTurn(index)) yield;
  }
  return false;
}
