// The names and values that the tables may hold, and the limits on them.
//
// The compilers and the checks of a binary table ask the same questions here, so a table written
// by hand can say nothing that a master file could not. Each `...Fault` gives the reason, without
// a final full stop, or undefined if all is well. No reason repeats the text that it was given.

import { grouped } from "../../base/phrases.js";
import { byteLength } from "../../base/utf8.js";
import { isPathname, pathnameProblem, ROOT } from "../../hierarchy/names/pathname.js";
import { OUTERMOST_RING, SUPERVISOR_RING } from "../../rings/brackets.js";
import { type AdministratorPattern, ANYONE } from "./definitions.js";

export const PROJECT_NAME_LIMIT = 9;
export const PERSON_NAME_LIMIT = 22;
/** In bytes. */
const PASSWORD_LIMIT = 128;
export const PASSWORD_TOO_LONG = `A password has at most ${PASSWORD_LIMIT} bytes`;
/** The length of an initial procedure or a home directory, as in Multics. */
export const PDT_PATHNAME_LIMIT = 64;
/** Users on one project: a PDT of this many still fits one segment. */
export const PDT_ENTRY_LIMIT = 4000;
export const PROJECT_LIMIT = 1000;
export const PERSON_LIMIT = 20_000;
/** Users logged in at once. */
export const USER_LIMIT = 2000;
/** Ring 0 is the supervisor's, and no user logs in there. */
const LOWEST_USER_RING = SUPERVISOR_RING + 1;

/** The person that every anonymous user is to access control. */
export const ANONYMOUS = "anonymous";
/** An installed PDT's segment is named after its project, with this ending. */
export const INSTALLED_PDT_SUFFIX = ".installed.pdt";
export const STANDARD_PROCEDURE = "process_overseer_";
/** At the front of a home directory, this stands for the user's process directory. */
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
  // At login it would be taken for a control argument.
  if (name.startsWith("-")) return "A person name cannot begin with a hyphen";
  return nameProblem(name, "person", PERSON_NAME_LIMIT);
}

/** The `personid` of a PDT entry, or the first half of a pattern: a person, or `*`. */
export const personidProblem = (name: string): string | undefined =>
  name === ANYONE ? undefined : personNameProblem(name);

export const projectNameProblem = (name: string): string | undefined =>
  nameProblem(name, "project", PROJECT_NAME_LIMIT) ??
  (/^[A-Z0-9]/.test(name) ? undefined : "A project name begins with a capital letter or a digit");

/**
 * Whether some of the text was lost on its way here. Every byte that is not UTF-8 arrives as U+FFFD,
 * and a lone surrogate is encoded as U+FFFD, so many different passwords would become the same one.
 */
export const isGarbled = (text: string): boolean => /[\ufffd\p{Cs}]/u.test(text);

export const NOT_UTF8 = "The password is not UTF-8 text";

export function passwordProblem(text: string): string | undefined {
  if (text === "") return "A password cannot be empty";
  if (isGarbled(text))
    return `${NOT_UTF8}. Set your terminal or editor to UTF-8, or use only ASCII characters`;
  if (byteLength(text) > PASSWORD_LIMIT) return PASSWORD_TOO_LONG;
  if (/\p{Cc}/u.test(text)) return "A password cannot hold a control character";
  // A pipe or the clipboard adds these unseen, and their owner would not type them at login.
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

/** Checks `path`, and the form of `absolute`, which is that path as seen from the root. */
export function storedPathProblem(
  what: string,
  limit: number,
  path: string,
  absolute = path,
): string | undefined {
  if (path === "") return `${what} cannot be empty`;
  if (byteLength(path) > limit) return `${what} has at most ${limit} characters`;
  if (!absolute.startsWith(ROOT)) return `${what} is an absolute pathname, which begins with >`;
  // A master file reads these as plain blanks or as nothing, so it could not spell the path.
  const invisible = /[^\S ]|[\u200b\u2060]/.test(path);
  return (
    pathnameProblem(absolute) ?? (invisible ? `${what} has an invisible character` : undefined)
  );
}

/** An initial procedure is a bare name, or a pathname that may be relative. */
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

export function ringsProblem(low: number, high: number, start = low): string | undefined {
  const problem = ringProblem(low) ?? ringProblem(high) ?? ringProblem(start);
  if (problem !== undefined) return problem;
  if (low > high) return `The low ring, ${low}, is above the high ring, ${high}`;
  if (start >= low && start <= high) return undefined;
  return `The starting ring, ${start}, is outside the range ${low} to ${high}`;
}
