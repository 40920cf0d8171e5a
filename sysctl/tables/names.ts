// The rules for the names and values that the tables may hold, and the limits on their sizes.
//
// The master file compilers and the checks of a binary table both use these rules, so a table
// written by hand cannot hold anything that a master file could not. Each `...Problem` function
// returns the reason why a value is invalid, without a final full stop, or undefined if the value
// is valid. No reason quotes the text that was checked.

import { grouped } from "../../base/phrases.js";
import { byteLength } from "../../base/utf8.js";
import { isPathname, pathnameProblem, ROOT } from "../../hierarchy/names/pathname.js";
import { OUTERMOST_RING, SUPERVISOR_RING } from "../../rings/brackets.js";
import { type AdministratorPattern, ANYONE } from "./definitions.js";

export const PROJECT_NAME_LIMIT = 9;
export const PERSON_NAME_LIMIT = 22;
/** The longest password, in bytes. */
const PASSWORD_LIMIT = 128;
export const PASSWORD_TOO_LONG = `A password has at most ${PASSWORD_LIMIT} bytes`;
/**
 * The longest initial procedure or home directory in a project definition table (PDT). Multics had
 * the same limit.
 */
export const PDT_PATHNAME_LIMIT = 64;
/** The most users on one project. A PDT with this many entries still fits in one segment. */
export const PDT_ENTRY_LIMIT = 4000;
export const PROJECT_LIMIT = 1000;
export const PERSON_LIMIT = 20_000;
/** The most users who can be logged in at once. */
export const USER_LIMIT = 2000;
/** Ring 0 belongs to the supervisor, so no user may log in to it. */
const LOWEST_USER_RING = SUPERVISOR_RING + 1;

/** The person name that access control uses for every anonymous user. */
export const ANONYMOUS = "anonymous";
/** An installed PDT's segment is named after its project, with this ending. */
export const INSTALLED_PDT_SUFFIX = ".installed.pdt";
/** The initial procedure of a user whose entry names none. */
export const STANDARD_PROCEDURE = "process_overseer_";
/** At the start of a home directory's pathname, this text means the user's process directory. */
export const PROCESS_DIRECTORY = "[pd]";

function nameProblem(name: string, kind: string, limit: number): string | undefined {
  if (name === "") return `A ${kind} name cannot be empty`;
  if (/[^\w'^`~-]/.test(name)) {
    return `A ${kind} name holds only the letters A to Z and a to z, digits, and ' _ - ^ \` ~`;
  }
  return name.length > limit ? `A ${kind} name has at most ${limit} characters` : undefined;
}

export function personNameProblem(name: string): string | undefined {
  if (name === ANONYMOUS) return `The name ${ANONYMOUS} is kept for users who give no identity`;
  // The login request would mistake such a name for a control argument.
  if (name.startsWith("-")) return "A person name cannot begin with a hyphen";
  return nameProblem(name, "person", PERSON_NAME_LIMIT);
}

/**
 * Checks the name in a PDT entry, or the first half of a pattern. Either is a person name or `*`.
 */
export const personidProblem = (name: string): string | undefined =>
  name === ANYONE ? undefined : personNameProblem(name);

export const projectNameProblem = (name: string): string | undefined =>
  nameProblem(name, "project", PROJECT_NAME_LIMIT) ??
  (/^[A-Z0-9]/.test(name) ? undefined : "A project name begins with a capital letter or a digit");

/**
 * Returns true if part of the text was lost in decoding. Every byte that is not valid UTF-8 is
 * decoded as U+FFFD, and a lone surrogate is encoded as U+FFFD. Many different passwords would
 * therefore become the same password.
 */
export const isGarbled = (text: string): boolean => /[\ufffd\p{Cs}]/u.test(text);

export const NOT_UTF8 = "The password is not UTF-8 text";

export function passwordProblem(text: string): string | undefined {
  if (text === "") return "A password cannot be empty";
  if (isGarbled(text))
    return `${NOT_UTF8}. Set your terminal or editor to UTF-8, or use only ASCII characters`;
  if (byteLength(text) > PASSWORD_LIMIT) return PASSWORD_TOO_LONG;
  if (/\p{Cc}/u.test(text)) return "A password cannot hold a control character";
  // A pipe or the clipboard can add these invisible characters, which the user would not type at
  // login.
  return /[\u200b\u2060\ufeff]/.test(text)
    ? "A password cannot hold an invisible character, such as a byte-order mark or a zero-width space"
    : undefined;
}

export const patternText = ({ person, project }: AdministratorPattern): string =>
  `${person}.${project}`;

export const patternMatches = (
  pattern: AdministratorPattern,
  person: string,
  project: string,
): boolean =>
  (pattern.person === ANYONE || pattern.person === person) &&
  (pattern.project === ANYONE || pattern.project === project);

export const patternProblem = ({ person, project }: AdministratorPattern): string | undefined =>
  personidProblem(person) ?? (project === ANYONE ? undefined : projectNameProblem(project));

/**
 * Checks a pathname that a table will store.
 * @param what Names the value in the message, such as "A home directory".
 * @param absolute The same pathname rewritten to start at the root, so that its form can be
 * checked.
 */
export function storedPathProblem(
  what: string,
  limit: number,
  path: string,
  absolute = path,
): string | undefined {
  if (path === "") return `${what} cannot be empty`;
  if (byteLength(path) > limit) return `${what} has at most ${limit} characters`;
  if (!absolute.startsWith(ROOT)) return `${what} is an absolute pathname, which begins with >`;
  // A master file turns these characters into plain blanks or drops them, so no master file could
  // hold this pathname.
  const invisible = /[^\S ]|[\u200b\u2060]/.test(path);
  return (
    pathnameProblem(absolute) ?? (invisible ? `${what} has an invisible character` : undefined)
  );
}

/** Checks an initial procedure, which is a bare name, or an absolute or relative pathname. */
export function procedureProblem(path: string): string | undefined {
  const absolute = path.startsWith(ROOT) ? path : ROOT + path.replace(/^<+/, "");
  const problem = storedPathProblem("A procedure's pathname", PDT_PATHNAME_LIMIT, path, absolute);
  const unnamed = isPathname(path) && absolute === ROOT;
  return (
    problem ?? (unnamed ? "A procedure's pathname ends with the name of a segment" : undefined)
  );
}

export function homeDirectoryProblem(path: string): string | undefined {
  const absolute = path.startsWith(PROCESS_DIRECTORY + ROOT)
    ? path.slice(PROCESS_DIRECTORY.length)
    : path;
  return storedPathProblem("A home directory", PDT_PATHNAME_LIMIT, path, absolute);
}

export const rangeProblem = (
  what: string,
  value: number,
  least: number,
  most: number,
): string | undefined =>
  Number.isInteger(value) && value >= least && value <= most
    ? undefined
    : `${what} must be a whole number from ${grouped(least)} to ${grouped(most)}`;

export const ringProblem = (ring: number): string | undefined =>
  rangeProblem("A ring", ring, LOWEST_USER_RING, OUTERMOST_RING);

/** Checks a range of rings, and that the starting ring is within it. */
export function ringsProblem(low: number, high: number, start = low): string | undefined {
  const problem = ringProblem(low) ?? ringProblem(high) ?? ringProblem(start);
  if (problem !== undefined) return problem;
  if (low > high) return `The low ring, ${low}, is above the high ring, ${high}`;
  if (start >= low && start <= high) return undefined;
  return `The starting ring, ${start}, is outside the range ${low} to ${high}`;
}
