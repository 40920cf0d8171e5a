// Warns of the names in a proposal that only look like the names of other persons or projects.
//
// The PNT is read once, however many names there are, and not at all if no name is new. A project's
// administrator cannot list the PNT, so a person is named to them only if one of their PDTs lists
// that person.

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
import { NAME_LIMIT } from "./report.js";

/** Reading a name alone is quicker than reading a whole entry, so a turn takes more of them. */
const NAMES_PER_TURN = 128;

/** A name to be checked, with any look-alike that its own table holds. */
interface Suspect {
  readonly name: string;
  readonly neighbour: string | undefined;
}

export function* lookAlikeWarnings(
  proposedSite: ProposedSite,
  persons: readonly Person[],
  sender: User,
): Work<string[]> {
  const newcomers = persons.filter(({ name }) => proposedSite.tables.pnt.find(name) === undefined);
  const suspects = yield* suspectPersons(proposedSite, newcomers);
  const registered = yield* registeredLike(proposedSite, newcomers, suspects);
  const pairs: { name: string; other: string; mayBeSecret: boolean }[] = [];
  for (const [index, { name, neighbour }] of suspects.entries()) {
    const other = neighbour ?? registered.lookAlike(name);
    const mayBeSecret = neighbour === undefined && other !== ANONYMOUS;
    if (other !== undefined) pairs.push({ name, other, mayBeSecret });
    if (endsTurn(index)) yield;
  }
  for (const { name, neighbour } of yield* suspectProjects(proposedSite, newcomers))
    if (neighbour !== undefined) pairs.push({ name, other: neighbour, mayBeSecret: false });

  // When both names are new, the later one is said to look like the earlier, and not both ways.
  const distinct = [
    ...new Map(pairs.map((one) => [[one.name, one.other].sort().join(), one])).values(),
  ];
  const messages: string[] = [];
  for (const { name, other, mayBeSecret } of distinct.slice(0, NAME_LIMIT)) {
    const secret = mayBeSecret && !(yield* isKnownTo(proposedSite, sender, other));
    messages.push(lookAlikeMessage(name, secret ? undefined : other));
  }
  if (distinct.length > NAME_LIMIT) messages.push(moreLookAlikes(distinct.length - NAME_LIMIT));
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

/** The administrator patterns that the SAT gains. */
function newPatterns({ sat, oldSat }: ProposedSite): SatEntry["administrators"] {
  if (sat === oldSat) return [];
  const all = (table: SystemDefinition): SatEntry["administrators"] =>
    [table, ...table.projects].flatMap(({ administrators }) => administrators);
  const old = new Set(oldSat && all(oldSat).map(patternText));
  return all(sat).filter((pattern) => !old.has(patternText(pattern)));
}

/** New persons, a PDT's new or unregistered users, and new administrators who are not registered. */
function* suspectPersons(
  proposedSite: ProposedSite,
  newcomers: readonly Person[],
): Work<Suspect[]> {
  const suspects: Suspect[] = [];
  for (const { name, defaultProject } of newcomers) {
    // A proposed PDT is checked below. An installed one may be waiting for this person, spelt otherwise.
    const pdt = proposedSite.pdts.has(defaultProject)
      ? undefined
      : proposedSite.pdt(defaultProject);
    const entries = pdt === undefined ? [] : (yield* pdt.definition()).entries;
    const listed = yield* shapesOf(entries.map(({ person }) => person));
    suspects.push({ name, neighbour: listed.lookAlike(name) });
    if (endsTurn(suspects.length)) yield;
  }
  const newNames = new Set(newcomers.map(({ name }) => name));
  for (const { definition, old } of proposedSite.pdts.values()) {
    const names = definition.entries.map(({ person }) => person).filter((name) => name !== ANYONE);
    const listed = yield* shapesOf(names);
    const before = new Set(old?.entries.map(({ person }) => person));
    for (const [index, name] of names.entries()) {
      const neighbour = listed.lookAlike(name);
      const settled = before.has(name) && proposedSite.person(name) !== undefined;
      const covered = neighbour === undefined && newNames.has(name);
      if (!settled && !covered) suspects.push({ name, neighbour });
      if (endsTurn(index)) yield;
    }
  }
  for (const [index, { person }] of newPatterns(proposedSite).entries()) {
    if (person !== ANYONE && proposedSite.person(person) === undefined)
      suspects.push({ name: person, neighbour: undefined });
    if (endsTurn(index)) yield;
  }
  return suspects;
}

/** New projects, and those that a new pattern or person names although the SAT lacks them. */
function* suspectProjects(
  proposedSite: ProposedSite,
  newcomers: readonly Person[],
): Work<Suspect[]> {
  const projects = proposedSite.sat.projects.map(({ project }) => project);
  const old = new Set(proposedSite.oldSat?.projects.map(({ project }) => project));
  const mentioned = new Set([
    ...newPatterns(proposedSite).map(({ project }) => project),
    ...newcomers.map(({ defaultProject }) => defaultProject),
  ]);
  const names = [
    ...projects.filter((name) => !old.has(name)),
    ...[...mentioned].filter((name) => name !== "" && proposedSite.project(name) === undefined),
  ];
  if (names.length === 0) return [];
  const shapes = yield* shapesOf(projects);
  return names.map((name) => ({ name, neighbour: shapes.lookAlike(name) }));
}

/** The persons, old and new, whose names have the shape of a suspect's. */
function* registeredLike(
  { tables: { pnt } }: ProposedSite,
  newcomers: readonly Person[],
  suspects: readonly Suspect[],
): Work<NameShapes> {
  const found = yield* shapesOf([ANONYMOUS]);
  const wanted = new Set<string>();
  for (const [index, { name, neighbour }] of suspects.entries()) {
    if (neighbour === undefined) wanted.add(shapeOf(name));
    if ((index + 1) % NAMES_PER_TURN === 0) yield;
  }
  const { count } = pnt;
  for (let index = 0; wanted.size > 0 && index < count + newcomers.length; index++) {
    const name = index < count ? pnt.nameAt(index) : (newcomers[index - count]?.name ?? "");
    const shape = shapeOf(name);
    if (wanted.has(shape)) found.add(name, shape);
    if ((index + 1) % NAMES_PER_TURN === 0) yield;
  }
  return found;
}

function* isKnownTo({ tables, sat }: ProposedSite, sender: User, person: string): Work<boolean> {
  if (person === sender.person || authorityOf(tables, sender) === "system") return true;
  for (const [index, project] of sat.projects.entries()) {
    const administers = authorityOf(tables, sender, project.project) !== "none";
    if (administers && tables.pdt(project)?.find(person) !== undefined) return true;
    if (endsTurn(index)) yield;
  }
  return false;
}
