// Load control: who gets in, who is preempted, and who holds the primary lines.
//
// Each user has a weight in load units, and the system limits both the units and the number of
// users. A project has some primary lines, which are guaranteed places. A user who holds one is
// primary, and everyone else is standby. When the system is full, a primary user still gets in, and
// standby users are preempted (logged out, after notice) to make room. `chooseUsersToPreempt` picks
// them.
//
// These are pure functions, from who is in and what the tables say to decisions and their reasons.
// sessions.ts carries the decisions out. Users are always listed oldest first, that is, in the
// order of their logins. A user under notice of logout is treated as gone: they add nothing to the
// load, hold no primary line, and are neither preempted again nor promoted.

import { counted } from "../../base/phrases.js";

/** What load control needs to know about a user who is logged in. */
export interface Occupant {
  readonly name: string;
  readonly project: string;
  readonly weight: number;
  readonly primary: boolean;
  /** Whether the user may hold a primary line, which takes the `primary_line` attribute. */
  readonly partyLine: boolean;
  /** Whether the user has the `nobump` attribute, and so is never preempted. */
  readonly nobump: boolean;
  readonly underNotice: boolean;
}

export interface Load {
  readonly units: number;
  readonly users: number;
}

/** What load control needs to know about a user who is trying to log in. */
export interface Newcomer {
  readonly project: string;
  readonly weight: number;
  readonly partyLine: boolean;
  /** True if the user has the `guaranteed_login` attribute, and gave -force to use it. */
  readonly force: boolean;
  /** True if the user would rather be refused than preempt anyone. */
  readonly noPreempt: boolean;
}

export interface Admission<User> {
  readonly status: "primary" | "standby" | "refused";
  readonly preempted: readonly User[];
  /** True if the newcomer enters although the load then exceeds a limit. */
  readonly overLimit: boolean;
  /** Each step of the reasoning, as a sentence. The last sentence states the decision. */
  readonly reasons: readonly string[];
}

/** Adds up the load of these users, leaving out those under notice. */
export function loadOf(users: readonly Occupant[]): Load {
  const load = { units: 0, users: 0 };
  for (const user of users) {
    if (user.underNotice) continue;
    load.units += user.weight;
    load.users++;
  }
  return load;
}

/** Returns the limits that keep out a newcomer of this weight: each keyword, with a description. */
export function limitsReached(load: Load, limit: Load, weight: number): Map<string, string> {
  const reached = new Map<string, string>();
  if (load.units + weight > limit.units) {
    const inUse = `${load.units} of ${counted(limit.units, "unit")} are in use`;
    reached.set("Maxunits", `${inUse}, and this login weighs ${weight}`);
  }
  if (load.users + 1 > limit.users) {
    const present = `${counted(load.users, "user")} ${load.users === 1 ? "is" : "are"} in`;
    reached.set("Maxusers", `${present}, and the limit is ${limit.users}`);
  }
  return reached;
}

/** Returns why the system is full for a newcomer of this weight, or undefined if they fit. */
const whyFull = (load: Load, limit: Load, weight: number): string | undefined =>
  [...limitsReached(load, limit, weight).values()].join("; ") || undefined;

const holdsPrimaryLine = (user: Occupant): boolean => user.primary && !user.underNotice;
const isPreemptible = (user: Occupant): boolean =>
  !user.primary && !user.nobump && !user.underNotice;

/**
 * Decides whether a newcomer enters as primary, enters as standby or is refused, and whom they
 * preempt. `primaryLines` is the number of primary lines that the newcomer's project has.
 */
export function admit<User extends Occupant>(
  users: readonly User[],
  limit: Load,
  primaryLines: number,
  newcomer: Newcomer,
): Admission<User> {
  const { project, weight } = newcomer;
  const reasons: string[] = [];
  const decide = (
    status: Admission<User>["status"],
    reason: string,
    overLimit = false,
    preempted: User[] = [],
  ): Admission<User> => ({ status, preempted, overLimit, reasons: [...reasons, reason] });

  // The users who may hold a primary line take the free ones in the order of their logins.
  const held = users.filter((user) => holdsPrimaryLine(user) && user.project === project).length;
  const getsPrimaryLine = newcomer.partyLine && held < primaryLines;
  const freeLines = `${project} has ${counted(primaryLines, "primary line")}, with ${Math.max(0, primaryLines - held)} free`;
  if (!newcomer.partyLine)
    reasons.push(`${freeLines}, but primary_line is not in effect: standby.`);
  else reasons.push(`${freeLines}: ${getsPrimaryLine ? "primary" : "standby"}.`);

  // Anyone gets in while there is room.
  const load = loadOf(users);
  const full = whyFull(load, limit, weight);
  if (full === undefined) {
    const room = `${load.units} of ${counted(limit.units, "unit")} and ${load.users} of ${counted(limit.users, "user")}`;
    return decide(getsPrimaryLine ? "primary" : "standby", `There is room: the load is ${room}.`);
  }

  // A primary user always gets in, at the cost of the oldest standby users.
  const preempted = getsPrimaryLine ? chooseUsersToPreempt(users, limit, weight) : [];
  const declines = newcomer.noPreempt && preempted.length > 0;
  if (getsPrimaryLine && !declines) {
    const freed = loadOf(preempted);
    const remaining = { units: load.units - freed.units, users: load.users - freed.users };
    const overLimit = whyFull(remaining, limit, weight) !== undefined;
    const names = preempted.map((user) => user.name).join(", ");
    const cost =
      preempted.length > 0
        ? `preempting ${names} (the oldest standby)`
        : "and nobody can be preempted";
    return decide(
      "primary",
      `The system is full (${full}). A primary user enters${overLimit ? " over the limit" : ""}, ${cost}.`,
      overLimit,
      preempted,
    );
  }

  // A standby user cannot enter a full system, unless their login is guaranteed.
  if (newcomer.force) {
    return decide(
      "standby",
      `The system is full (${full}), but guaranteed_login enters over the limit.`,
      true,
    );
  }
  const why = declines ? " Entering would preempt someone, and -no_preempt was given." : "";
  return decide("refused", `The system is full: ${full}.${why}`);
}

/**
 * Chooses the standby users to preempt for a newcomer of this weight. It takes the oldest first,
 * and stops when the newcomer fits or when it has freed as many units as the newcomer weighs.
 */
function chooseUsersToPreempt<User extends Occupant>(
  users: readonly User[],
  limit: Load,
  weight: number,
): User[] {
  const chosen: User[] = [];
  const load = { ...loadOf(users) };
  let freed = 0;
  for (const user of users.filter(isPreemptible)) {
    chosen.push(user);
    freed += user.weight;
    load.units -= user.weight;
    load.users--;
    if (freed >= weight || whyFull(load, limit, weight) === undefined) break;
  }
  return chosen;
}

export interface Reassignment<User> {
  readonly demoted: readonly User[];
  readonly promoted: readonly User[];
}

/**
 * Decides who holds a project's primary lines after a user has left or a table has changed. Holders
 * who no longer have `primary_line` are demoted to standby. If there are still too many holders,
 * the newest are demoted too. Free primary lines go to the oldest standby users who have
 * `primary_line`.
 */
export function reassignLines<User extends Occupant>(
  users: readonly User[],
  project: string,
  primaryLines: number,
): Reassignment<User> {
  const present = users.filter((user) => user.project === project && !user.underNotice);
  const holders = present.filter((user) => user.primary);
  const kept = holders.filter((user) => user.partyLine).slice(0, primaryLines);
  const waiting = present.filter((user) => !user.primary && user.partyLine);
  return {
    demoted: holders.filter((user) => !kept.includes(user)),
    promoted: waiting.slice(0, primaryLines - kept.length),
  };
}
