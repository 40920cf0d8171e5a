// Access control lists, as values.
//
// An entry gives a mode to an access name, `Person.Project.tag`, where any part may be `*`. A list
// is kept most specific first: a literal sorts before a star, and the person counts most. The first
// entry that matches decides alone, so a null entry denies, and no match means no access.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { Mode } from "../../rings/brackets.js";
import type { User } from "../../rings/user.js";
import { isStarName, starMatcher } from "../names/star-names.js";

export const ACCESS_NAME_LIMIT = 34;
/** Every segment fault searches a list, so they are kept short. */
export const ACL_LIMIT = 256;

export interface AclEntry {
  readonly name: string;
  readonly mode: number;
  /** Given by the installed SAT, and so withdrawn or given again with the next. */
  readonly fromSat?: boolean;
}

export type Acl = readonly AclEntry[];

export const accessName = (person: string, project: string): string => `${person}.${project}.*`;
export const EVERYONE = accessName("*", "*");

const PART = /^(\*|[\w'^`~-]+)$/;
const PART_LIMITS = [22, 9, 1];

/** The full form of an access name. Parts that are left out mean `*`. */
export function parseAccessName(text: string): string {
  const given = text.split(".");
  const name = PART_LIMITS.map((_, index) => given[index] || "*").join(".");
  if (text === "" || given.length > PART_LIMITS.length || !isAccessName(name)) {
    const reason =
      "An access name is Person.Project.tag, of 22, 9 and 1 characters, or * for any part";
    throw new Refusal("bad_argument", reason, printable(text));
  }
  return name;
}

/** Whether it has all three parts, as a stored one must. Any other name matches nobody. */
export function isAccessName(name: string): boolean {
  const parts = name.split(".");
  const fits = (part: string, index: number): boolean =>
    PART.test(part) && part.length <= (PART_LIMITS[index] ?? 0);
  return parts.length === PART_LIMITS.length && parts.every(fits);
}

/** Whether modes are written with later Multics's `s` or `m`, which only a directory can have. */
export const isDirectoryMode = (text: string): boolean => /[sm]/.test(text);

/** Refuses a directory's modes on a segment, where `s` and `m` would grant execute and write. */
export function requireModeSuits(kind: string, text: string, path: string): void {
  if (kind === "directory" || !isDirectoryMode(text)) return;
  const reason = `${text} is a mode for directories. A segment's modes are null, or letters from rewa`;
  throw new Refusal("bad_argument", reason, path);
}

/** A test of users. The person and the project may each be a star name, and an empty project means any. */
export function userMatcher(
  person: string,
  project: string,
): (user: Pick<User, "person" | "project">) => boolean {
  const matcher = (wanted: string): ((name: string) => boolean) =>
    isStarName(wanted) ? starMatcher(wanted) : (name) => name === wanted;
  const [isPerson, isProject] = [matcher(person), matcher(project || "*")];
  return (user) => isPerson(user.person) && isProject(user.project);
}

/** From 0, for a name with no star, to 7. */
const generality = (name: string): number =>
  name.split(".").reduce((rank, part) => rank * 2 + (part === "*" ? 1 : 0), 0);

export function matchingEntry(acl: Acl, { person, project, tag }: User): AclEntry | undefined {
  const matches = (name: string): boolean => {
    const [first, second, third] = name.split(".");
    return (
      (first === "*" || first === person) &&
      (second === "*" || second === project) &&
      (third === "*" || third === tag)
    );
  };
  return acl.find(({ name }) => name === EVERYONE || matches(name));
}

export const modeFor = (acl: Acl, user: User): number =>
  matchingEntry(acl, user)?.mode ?? Mode.null;

/** The list with these entries added, each replacing any that has the same name. */
export function withEntries(acl: Acl, entries: Acl): Acl {
  const byName = new Map([...acl, ...entries].map((entry) => [entry.name, entry]));
  return [...byName.values()].sort((one, other) => generality(one.name) - generality(other.name));
}
