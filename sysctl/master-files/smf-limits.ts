// Works out the system's limits from a system master file (SMF). Limits that the file leaves out
// are filled in, and then all the limits are checked against each other.
//
// A number in an error message may be written in the file, derived from another limit, or a
// default. Each message says which, and points at a statement that can be changed to correct the
// mistake.

import type { Diagnostics } from "../../base/diagnostics.js";
import { counted, grouped } from "../../base/phrases.js";
import type { SystemLimits } from "../tables/definitions.js";
import { USER_LIMIT } from "../tables/names.js";
import {
  leastLoadLimits,
  loadLimitsTooLow,
  primaryLinesProblem,
  STANDARD_WEIGHT,
  UNIT_LIMIT,
} from "../tables/sat-rules.js";
import type { Statement } from "./statements.js";

const DEFAULT_WARNING_SECONDS = 60;
/** The most projects that a message names. Any others are only counted. */
const PROJECTS_NAMED = 8;

/** A project that has primary lines, with the statement that sets their number. */
export interface PrimaryLineHolder {
  readonly project: string;
  readonly lines: number;
  readonly statement: Statement;
}

export interface WrittenLimits {
  /** The limits that could be read. A limit whose statement has an error is missing here. */
  readonly values: Partial<SystemLimits>;
  /** The file's capitalised statements, by keyword, whether or not they could be read. */
  readonly statements: ReadonlyMap<string, Statement>;
  readonly holders: readonly PrimaryLineHolder[];
}

/**
 * Returns all four limits. A missing or unreadable limit gets a value that is no stricter than the
 * other limits.
 */
function filledIn({ values, statements }: WrittenLimits, lines: number): SystemLimits {
  const mostUsers = statements.has("Maxusers") ? USER_LIMIT : (values.maxUnits ?? USER_LIMIT);
  const maxUsers = values.maxUsers ?? Math.min(mostUsers, USER_LIMIT);
  const mostUnits = statements.has("Maxunits") ? UNIT_LIMIT : maxUsers * STANDARD_WEIGHT;
  return {
    maxUnits: values.maxUnits ?? mostUnits,
    maxUsers,
    maxPrimary: values.maxPrimary ?? lines,
    warningSeconds: values.warningSeconds ?? DEFAULT_WARNING_SECONDS,
  };
}

/** Returns each project's number of primary lines as text, such as `Lab 16, SysAdmin 1`. */
function shares(holders: readonly PrimaryLineHolder[]): string {
  const named = holders
    .slice(0, PROJECTS_NAMED)
    .map((one) => `${one.project} ${grouped(one.lines)}`);
  const more = holders.length - named.length;
  return named.join(", ") + (more > 0 ? `, and ${counted(more, "more project")}` : "");
}

/** Returns the system's limits, and reports an error if they conflict with each other. */
export function checkedLimits(written: WrittenLimits, diagnostics: Diagnostics): SystemLimits {
  const { values, statements } = written;
  const holders = written.holders.toSorted((one, other) => other.lines - one.lines);
  const lines = holders.reduce((total, holder) => total + holder.lines, 0);
  const limits = filledIn(written, lines);

  const origin = (keyword: string, value: number | undefined, otherwise: string): string => {
    const statement = statements.get(keyword);
    if (statement === undefined) return `Left out, ${keyword} is ${otherwise}.`;
    const line = diagnostics.lineOf(statement.start);
    return value === undefined
      ? `The ${keyword} on line ${line} cannot be used, so ${keyword} is taken as ${otherwise}.`
      : `${keyword} is set on line ${line}.`;
  };
  const usersFollowUnits = !statements.has("Maxusers") && limits.maxUsers === values.maxUnits;
  const origins = {
    maxPrimary: origin(
      "Maxprim",
      values.maxPrimary,
      `the sum of each project's maxprim: ${shares(holders)}`,
    ),
    maxUsers: origin(
      "Maxusers",
      values.maxUsers,
      usersFollowUnits ? "the same as Maxunits" : `its highest value, ${grouped(USER_LIMIT)}`,
    ),
    maxUnits: origin(
      "Maxunits",
      values.maxUnits,
      statements.has("Maxunits") ? `its highest value, ${grouped(UNIT_LIMIT)}` : "twice Maxusers",
    ),
  };

  const maxprim = values.maxPrimary === undefined ? undefined : statements.get("Maxprim");
  const offset = (maxprim ?? holders[0]?.statement)?.start ?? 0;
  const bounds = loadLimitsTooLow(limits);
  if (bounds !== undefined) {
    const enough = leastLoadLimits(limits.maxPrimary);
    const raises = bounds.limits.map(
      (limit) => `${limit === "maxUsers" ? "Maxusers" : "Maxunits"} to at least ${enough[limit]}`,
    );
    const lower = maxprim === undefined ? "Give the projects fewer lines" : "Lower Maxprim";
    const fix =
      enough.maxUsers > USER_LIMIT ? `${lower}.` : `${lower}, or set ${raises.join(" and ")}.`;
    const explanation = [origins.maxPrimary, ...bounds.limits.map((limit) => origins[limit]), fix];
    diagnostics.error(offset, bounds.problem, explanation.join("\n"));
  }
  const problem = primaryLinesProblem(limits, lines);
  if (problem !== undefined) {
    const sum = `The ${grouped(lines)} is the sum of each project's maxprim: ${shares(holders)}.`;
    const higher = loadLimitsTooLow({ ...limits, maxPrimary: lines });
    const caveat = higher === undefined ? "" : `, and the other limits with it: ${higher.problem}`;
    const fix = `Give the projects fewer lines, or raise Maxprim to ${lines}${caveat}.`;
    diagnostics.error(offset, problem, [origins.maxPrimary, sum, fix].join("\n"));
  }
  return limits;
}
