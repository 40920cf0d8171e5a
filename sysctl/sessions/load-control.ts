// Load control: who gets in, who is preempted, and who holds the primary lines.
//
// These are pure functions, from who is in and what the tables say to decisions and their reasons.
// The system control process carries the decisions out. Users are always listed oldest first, that
// is, in the order of their logins. A user under notice is as good as gone: he adds nothing to the
// load, holds no line, and is neither preempted again nor promoted.

import { counted } from "../../base/phrases.js";

export interface Occupant {
  readonly name: string;
  readonly project: string;
  readonly weight: number;
  readonly primary: boolean;
  /** Whether `primary_line` is in effect for him. */
  readonly partyLine: boolean;
  readonly nobump: boolean;
  readonly underNotice: boolean;
}

export interface Load {
  readonly units: number;
  readonly users: number;
}

export interface Newcomer {
  readonly project: string;
  readonly weight: number;
  readonly partyLine: boolean;
  /** He has `guaranteed_login`, and asked to use it. */
  readonly force: boolean;
  /** He would rather be refused than preempt anyone. */
  readonly noPreempt: boolean;
}

export interface Admission<User> {
  readonly status: "primary" | "standby" | "refused";
  readonly preempted: readonly User[];
  readonly overLimit: boolean;
  /** Each step of the reasoning, as a sentence. The last is the one that decided. */
  readonly reasons: readonly string[];
}

export function loadOf(users: readonly Occupant[]): Load {
  const load = { units: 0, users: 0 };
  for (const user of users) {
    if (user.underNotice) continue;
    load.units += user.weight;
    load.users++;
  }
  return load;
}

/** The limits that keep out a newcomer of this weight, by their keywords, each with its figures. */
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

/** Why the system is full for a newcomer of this weight, or undefined if they fit. */
const fullness = (load: Load, limit: Load, weight: number): string | undefined =>
  [...limitsReached(load, limit, weight).values()].join("; ") || undefined;

const holdsLine = (user: Occupant): boolean => user.primary && !user.underNotice;
const isPreemptible = (user: Occupant): boolean =>
  !user.primary && !user.nobump && !user.underNotice;

/** A login. `lines` is the number of primary lines that the newcomer's project has. */
export function admit<User extends Occupant>(
  users: readonly User[],
  limit: Load,
  lines: number,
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

  // A primary line goes to a party-line member, first come, first served.
  const held = users.filter((user) => holdsLine(user) && user.project === project).length;
  const takesLine = newcomer.partyLine && held < lines;
  const freeLines = `${project} has ${counted(lines, "primary line")}, with ${Math.max(0, lines - held)} free`;
  if (!newcomer.partyLine)
    reasons.push(`${freeLines}, but primary_line is not in effect: standby.`);
  else reasons.push(`${freeLines}: ${takesLine ? "primary" : "standby"}.`);

  // Anyone gets in while there is room.
  const load = loadOf(users);
  const full = fullness(load, limit, weight);
  if (full === undefined) {
    const room = `${load.units} of ${counted(limit.units, "unit")} and ${load.users} of ${counted(limit.users, "user")}`;
    return decide(takesLine ? "primary" : "standby", `There is room: the load is ${room}.`);
  }

  // A primary user always gets in, at the cost of the oldest standby users.
  const preempted = takesLine ? chooseVictims(users, limit, weight) : [];
  const declines = newcomer.noPreempt && preempted.length > 0;
  if (takesLine && !declines) {
    const freed = loadOf(preempted);
    const remaining = { units: load.units - freed.units, users: load.users - freed.users };
    const overLimit = fullness(remaining, limit, weight) !== undefined;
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

  // A standby user does not, unless his login is guaranteed.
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

/** The oldest standby users, until the newcomer fits or as many units are freed as he weighs. */
function chooseVictims<User extends Occupant>(
  users: readonly User[],
  limit: Load,
  weight: number,
): User[] {
  const victims: User[] = [];
  const load = { ...loadOf(users) };
  let freed = 0;
  for (const user of users.filter(isPreemptible)) {
    victims.push(user);
    freed += user.weight;
    load.units -= user.weight;
    load.users--;
    if (freed >= weight || fullness(load, limit, weight) === undefined) break;
  }
  return victims;
}

export interface Reassignment<User> {
  readonly demoted: readonly User[];
  readonly promoted: readonly User[];
}

/**
 * After a user has left or a table has changed. Holders who are no longer members lose their lines,
 * and then the youngest, if there are still too many. Free lines go to the oldest standby members.
 */
export function reassignLines<User extends Occupant>(
  users: readonly User[],
  project: string,
  lines: number,
): Reassignment<User> {
  const present = users.filter((user) => user.project === project && !user.underNotice);
  const holders = present.filter((user) => user.primary);
  const kept = holders.filter((user) => user.partyLine).slice(0, lines);
  const waiting = present.filter((user) => !user.primary && user.partyLine);
  return {
    demoted: holders.filter((user) => !kept.includes(user)),
    promoted: waiting.slice(0, lines - kept.length),
  };
}
