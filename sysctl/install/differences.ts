// Compares an installed table with its replacement, and describes the changes in words.
//
// The tables are a project definition table (PDT) or the system administrator's table (SAT). A
// description never includes a password or a password hash.

import type { Work } from "../../base/work.js";
import { sameBytes } from "../login/passwords.js";
import { USER_KEYWORDS } from "../master-files/user-keywords.js";
import {
  ANYONE,
  type PdtEntry,
  type ProjectDefinition,
  type SatEntry,
  type SystemDefinition,
} from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { patternText } from "../tables/names.js";
import { listing } from "./report.js";

/** Maps each master file keyword to a function that returns the values which the keyword sets. */
type Keywords<Item> = Readonly<Record<string, { values(item: Item): unknown }>>;

const PROJECT_KEYWORDS: Keywords<SatEntry> = {
  projectdir: { values: (project) => project.directory },
  administrator: { values: (project) => project.administrators.map(patternText) },
  maxprim: { values: (project) => project.primaryLines },
  quota: { values: (project) => project.quota },
  attributes: { values: (project) => project.mask },
  ring: { values: (project) => [project.lowRing, project.highRing] },
};

const SYSTEM_KEYWORDS: Keywords<SystemDefinition> = {
  Maxunits: { values: (sat) => sat.limits.maxUnits },
  Maxusers: { values: (sat) => sat.limits.maxUsers },
  Maxprim: { values: (sat) => sat.limits.maxPrimary },
  Warning: { values: (sat) => sat.limits.warningSeconds },
  Uwt: { values: (sat) => sat.weights.map((one) => [one.procedure, one.weight]) },
  Administrator: { values: (sat) => sat.administrators.map(patternText) },
};

/** Returns the keywords whose values differ between two items. */
const differing = <Item>(keywords: Keywords<Item>, one: Item, other: Item): string[] =>
  Object.entries(keywords)
    .filter(([, { values }]) => JSON.stringify(values(one)) !== JSON.stringify(values(other)))
    .map(([keyword]) => keyword);

/**
 * The names of the entries that were added, dropped or altered. The order of entries is ignored.
 */
export class Differences {
  readonly added: string[] = [];
  readonly dropped: string[] = [];
  /** Maps the name of each altered entry to the keywords whose values differ. */
  readonly altered = new Map<string, string[]>();

  get none(): boolean {
    return this.added.length + this.dropped.length + this.altered.size === 0;
  }

  alter(name: string, keywords: readonly string[]): void {
    if (keywords.length > 0)
      this.altered.set(name, [...(this.altered.get(name) ?? []), ...keywords]);
  }

  lines(): string[] {
    if (this.none) return ["No entry has changed."];
    const altered = [...this.altered].map(([name, keywords]) => `${name} (${keywords.join(", ")})`);
    return [
      ...listing("Added", this.added),
      ...listing("Dropped", this.dropped),
      ...listing("Altered", altered),
    ];
  }
}

function* compare<Item>(
  old: readonly Item[],
  proposed: readonly Item[],
  nameOf: (item: Item) => string,
  keywords: Keywords<Item>,
): Work<Differences> {
  const differences = new Differences();
  const remaining = new Map(old.map((item) => [nameOf(item), item]));
  for (const [index, item] of proposed.entries()) {
    const before = remaining.get(nameOf(item));
    remaining.delete(nameOf(item));
    if (before === undefined) differences.added.push(nameOf(item));
    else differences.alter(nameOf(item), differing(keywords, before, item));
    if (endsTurn(index)) yield;
  }
  differences.dropped.push(...remaining.keys());
  return differences;
}

export function* pdtDifferences(
  old: ProjectDefinition | undefined,
  proposed: ProjectDefinition,
): Work<Differences> {
  const nameOf = (entry: PdtEntry): string => entry.person;
  const differences = yield* compare(old?.entries ?? [], proposed.entries, nameOf, USER_KEYWORDS);
  const [before, after] = [old?.anonymousPassword, proposed.anonymousPassword];
  const same =
    typeof before === "object" && typeof after === "object"
      ? sameBytes(before.digest, after.digest)
      : before === after;
  const stays = !differences.added.includes(ANYONE) && !differences.dropped.includes(ANYONE);
  if (stays && !same) differences.alter(ANYONE, ["password"]);
  return differences;
}

export function* satDifferences(
  old: SystemDefinition | undefined,
  proposed: SystemDefinition,
): Work<Differences> {
  const nameOf = (project: SatEntry): string => project.project;
  const differences = yield* compare(
    old?.projects ?? [],
    proposed.projects,
    nameOf,
    PROJECT_KEYWORDS,
  );
  if (old !== undefined) differences.alter("the system", differing(SYSTEM_KEYWORDS, old, proposed));
  return differences;
}
