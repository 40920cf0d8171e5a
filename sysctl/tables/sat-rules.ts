// The rules for the values in the system administrator's table (SAT).
//
// The compiler of the system master file and the check of a binary SAT both apply these rules. The
// operator's requests to change the load limits must obey them too.

import { grouped } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import {
  DEPTH_LIMIT,
  isPathname,
  namesOf,
  PATHNAME_LIMIT,
  parentPath,
  ROOT,
} from "../../hierarchy/names/pathname.js";
import type { SatEntry, SystemLimits } from "./definitions.js";
import { endsTurn } from "./hashed-table.js";
import {
  INSTALLED_PDT_SUFFIX,
  PROJECT_NAME_LIMIT,
  procedureProblem,
  rangeProblem,
  storedPathProblem,
  USER_LIMIT,
} from "./names.js";

export const WEIGHT_TABLE_LIMIT = 24;
const WEIGHT_LIMIT = 100;
/** The weight, in units of load, of a user whose initial procedure is not in the weight table. */
export const STANDARD_WEIGHT = 2;
export const SYSTEM_ADMINISTRATOR_LIMIT = 8;
export const PROJECT_ADMINISTRATOR_LIMIT = 4;
/** The greatest possible load, which is the most users, each with the greatest weight. */
export const UNIT_LIMIT = USER_LIMIT * WEIGHT_LIMIT;
/** The longest notice that a preempted user can be given, which is one day. */
export const WARNING_SECONDS_LIMIT = 86_400;
/** The largest quota, in records. This many records make about 46 gigabytes of disk image. */
const QUOTA_LIMIT = 10_000_000;
/**
 * The longest pathname of a project directory. The pathname must still be legal with
 * `>PROJECT.installed.pdt` added, which names the project's table of users. That name is longer
 * than any person's name, so a default home directory fits too.
 */
const PROJECT_DIRECTORY_LIMIT =
  PATHNAME_LIMIT - PROJECT_NAME_LIMIT - `>${INSTALLED_PDT_SUFFIX}`.length;

type NumberRule = (value: number) => string | undefined;

export const NUMBER_RULES = {
  maxUnits: (value) => rangeProblem("Maxunits", value, 1, UNIT_LIMIT),
  maxUsers: (value) => rangeProblem("Maxusers", value, 1, USER_LIMIT),
  maxPrimary: (value) => rangeProblem("Maxprim", value, 0, USER_LIMIT),
  warningSeconds: (value) => rangeProblem("Warning, in seconds,", value, 0, WARNING_SECONDS_LIMIT),
  primaryLines: (value) => rangeProblem("A project's maxprim", value, 0, USER_LIMIT),
  quota: (value) => rangeProblem("A quota, in records,", value, 1, QUOTA_LIMIT),
  weight: (value) => rangeProblem("A weight", value, 1, WEIGHT_LIMIT),
} satisfies Record<string, NumberRule>;

export const NO_ADMINISTRATOR = "There is no system administrator, so nobody could change the SAT";

export const totalPrimaryLines = (projects: readonly SatEntry[]): number =>
  projects.reduce((total, project) => total + project.primaryLines, 0);

/** Checks the system's limits. `primaryLines` is the total for all the projects. */
export function limitProblems(limits: SystemLimits, primaryLines: number): string[] {
  const { maxUnits, maxUsers, maxPrimary, warningSeconds } = limits;
  const problems = [
    NUMBER_RULES.maxUnits(maxUnits),
    NUMBER_RULES.maxUsers(maxUsers),
    NUMBER_RULES.maxPrimary(maxPrimary),
    NUMBER_RULES.warningSeconds(warningSeconds),
  ].filter((problem) => problem !== undefined);
  if (problems.length > 0) return problems;

  return [loadLimitsTooLow(limits)?.problem, primaryLinesProblem(limits, primaryLines)].filter(
    (problem) => problem !== undefined,
  );
}

/** The two limits that decide whether the system is full. */
export type LoadLimit = "maxUnits" | "maxUsers";

/**
 * Returns the lowest Maxusers and Maxunits that are allowed with this Maxprim, the most primary
 * lines (guaranteed places) in the system. Maxprim must be below Maxusers, and below half of
 * Maxunits. The factor 2 is a standard user's weight in load units, so standard users on all the
 * primary lines cannot fill the system by themselves.
 */
export const leastLoadLimits = (maxPrimary: number): Record<LoadLimit, number> => ({
  maxUsers: maxPrimary + 1,
  maxUnits: 2 * maxPrimary + 1,
});

/** Returns the load limits that are too low for Maxprim, or undefined if both are high enough. */
export function loadLimitsTooLow({
  maxUnits,
  maxUsers,
  maxPrimary,
}: SystemLimits): { limits: LoadLimit[]; problem: string } | undefined {
  const bounds = new Map<LoadLimit, string>();
  const least = leastLoadLimits(maxPrimary);
  if (maxUsers < least.maxUsers) bounds.set("maxUsers", `below Maxusers (${grouped(maxUsers)})`);
  if (maxUnits < least.maxUnits)
    bounds.set("maxUnits", `below half of Maxunits (${grouped(maxUnits)})`);
  if (bounds.size === 0) return undefined;
  const problem = `Maxprim (${grouped(maxPrimary)}) must be ${[...bounds.values()].join(" and ")}`;
  return { limits: [...bounds.keys()], problem };
}

export const primaryLinesProblem = (
  { maxPrimary }: SystemLimits,
  lines: number,
): string | undefined =>
  lines > maxPrimary
    ? `The projects' primary lines add up to ${grouped(lines)}, more than Maxprim (${grouped(maxPrimary)})`
    : undefined;

/**
 * Checks a procedure in the weight table. A relative pathname is refused, because it would name a
 * different procedure for each user.
 */
export const weightProcedureProblem = (path: string): string | undefined =>
  isPathname(path) && !path.startsWith(ROOT)
    ? "A procedure in the weight table is a bare name or an absolute pathname"
    : procedureProblem(path);

/**
 * Checks that a directory's pathname is valid, is no longer than `limit`, and is at least `levels`
 * levels above the greatest depth that the hierarchy allows.
 */
function roomProblem(
  what: string,
  path: string,
  limit: number,
  levels: number,
): string | undefined {
  const deepest = DEPTH_LIMIT - levels;
  return (
    storedPathProblem(what, limit, path) ??
    (namesOf(path).length > deepest ? `${what} lies at most ${deepest} levels down` : undefined)
  );
}

export const projectDirectoryProblem = (path: string): string | undefined =>
  path === ROOT
    ? "The root cannot be a project directory"
    : roomProblem("A project directory", path, PROJECT_DIRECTORY_LIMIT, 1);

/**
 * Checks the directory in which project directories go by default. The pathname must leave room for
 * a `>` and a project's name, and for two more levels: a project directory and its contents.
 */
export const projectRootProblem = (path: string): string | undefined =>
  roomProblem("Projectroot", path, PROJECT_DIRECTORY_LIMIT - PROJECT_NAME_LIMIT - 1, 2);

/**
 * Two projects where the directory of `inner` is inside, or the same as, the directory of `outer`.
 */
export interface Overlap {
  readonly inner: SatEntry;
  readonly outer: SatEntry;
  readonly problem: string;
}

const isBeneathRoot = (path: string): boolean => path.startsWith(ROOT) && path !== ROOT;

/**
 * Returns the projects whose directories overlap. Pathnames are compared only as text here.
 * install/project-directories.ts allows for links and for directories that have several names.
 */
export function* directoryOverlaps(projects: readonly SatEntry[]): Work<Overlap[]> {
  const owners = new Map<string, SatEntry>();
  for (const project of projects.toReversed()) owners.set(project.directory, project);
  const overlaps: Overlap[] = [];
  for (const [index, inner] of projects.entries()) {
    for (let path = inner.directory; isBeneathRoot(path); path = parentPath(path)) {
      const outer = owners.get(path);
      if (outer === undefined || outer === inner) continue;
      const relation = path === inner.directory ? "is the same as" : "lies within";
      const problem = `The directory of ${inner.project} ${relation} that of ${outer.project}, ${path}`;
      overlaps.push({ inner, outer, problem });
      break;
    }
    if (endsTurn(index)) yield;
  }
  return overlaps;
}
