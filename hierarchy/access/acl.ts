// Access control lists (ACLs) as plain values. An ACL says which users may do what to a segment or
// a directory.
//
// An ACL entry gives a mode to an access name, `Person.Project.tag`, in which any part may be `*`.
// The list is sorted with the most specific names first: a literal part comes before a star, and
// the person matters most. Only the first entry that matches a user counts. An entry with the null
// mode therefore denies access, and so does a list with no matching entry.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { Mode } from "../../rings/brackets.js";
import type { User } from "../../rings/user.js";
import { isStarName, starMatcher } from "../names/star-names.js";

export const ACCESS_NAME_LIMIT = 34;
/** The most entries in one ACL. The limit is low because a segment fault has to search the ACL. */
export const ACL_LIMIT = 256;

export interface AclEntry {
  readonly name: string;
  readonly mode: number;
  /**
   * Whether the entry comes from the system administrator's table (SAT). Installing a new SAT
   * removes such entries, and adds those that the new table calls for.
   */
  readonly fromSat?: boolean;
}

export type Acl = readonly AclEntry[];

export const accessName = (person: string, project: string): string => `${person}.${project}.*`;
export const EVERYONE = accessName("*", "*");

const PART = /^(\*|[\w'^`~-]+)$/;
const PART_LIMITS = [22, 9, 1];

/** Returns the full, three-part form of an access name. A part that is left out becomes `*`. */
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

/** Returns whether a name has three valid parts, as every name stored in an ACL must. */
export function isAccessName(name: string): boolean {
  const parts = name.split(".");
  const fits = (part: string, index: number): boolean =>
    PART.test(part) && part.length <= (PART_LIMITS[index] ?? 0);
  return parts.length === PART_LIMITS.length && parts.every(fits);
}

/** Returns whether a mode uses `s` or `m`, which later Multics allowed only on directories. */
export const isDirectoryMode = (text: string): boolean => /[sm]/.test(text);

/** Refuses a directory's modes on a segment, where `s` and `m` would grant execute and write. */
export function requireModeSuits(kind: string, text: string, path: string): void {
  if (kind === "directory" || !isDirectoryMode(text)) return;
  const reason = `${text} is a mode for directories. A segment's modes are null, or letters from rewa`;
  throw new Refusal("bad_argument", reason, path);
}

/**
 * Returns a function that tests whether a user matches. The person and the project may each be a
 * star name (a pattern). An empty project matches every project.
 */
export function userMatcher(
  person: string,
  project: string,
): (user: Pick<User, "person" | "project">) => boolean {
  const matcher = (wanted: string): ((name: string) => boolean) =>
    isStarName(wanted) ? starMatcher(wanted) : (name) => name === wanted;
  const [isPerson, isProject] = [matcher(person), matcher(project || "*")];
  return (user) => isPerson(user.person) && isProject(user.project);
}

/** Ranks an access name for sorting, from 0 for a name with no star to 7 for `*.*.*`. */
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

/**
 * Returns a sorted copy of the ACL with these entries added. Each replaces any of the same name.
 */
export function withEntries(acl: Acl, entries: Acl): Acl {
  const byName = new Map([...acl, ...entries].map((entry) => [entry.name, entry]));
  return [...byName.values()].sort((one, other) => generality(one.name) - generality(other.name));
}
