// The two load limits that the operator can set, and the messages that explain a change to either.
//
// The limits normally come from the SAT (the installed table of projects and system limits), which
// is compiled from the SMF (system master file). An operator's setting is kept only in memory. It
// ends at the next boot, or when a SAT is next installed. A login must pass both limits, so raising
// only one of them may admit nobody.

import { counted, grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { finish } from "../../base/work.js";
import { SMF_PATH } from "../install/installed-tables.js";
import type { SystemDefinition, SystemLimits } from "../tables/definitions.js";
import { USER_LIMIT } from "../tables/names.js";
import type { Sat } from "../tables/sat.js";
import {
  type LoadLimit,
  limitProblems,
  STANDARD_WEIGHT,
  totalPrimaryLines,
} from "../tables/sat-rules.js";

/** Each limit's keyword in the SMF. The operator's request is the same word in lower case. */
const KEYWORDS = { maxUnits: "Maxunits", maxUsers: "Maxusers" } as const;
const LOAD_LIMITS = ["maxUnits", "maxUsers"] as const;

const otherThan = (limit: LoadLimit): LoadLimit => (limit === "maxUnits" ? "maxUsers" : "maxUnits");
const requestFor = (limit: LoadLimit, value: number): string => `${limit.toLowerCase()} ${value}`;

const howToKeep = (limit: LoadLimit, value: number): string =>
  `To make it last, a system administrator writes "${KEYWORDS[limit]}: ${value};" in ${SMF_PATH}, and runs cv_smf and install.`;

/**
 * Checks whether the other limit keeps out users for whom the `raised` limit has room. If so,
 * returns a sentence that says so, and the value of the other limit that would be enough.
 */
function otherLimitTooLow(
  raised: LoadLimit,
  { maxUnits, maxUsers }: SystemLimits,
  { weights }: SystemDefinition,
): { fact: string; enough: number } | undefined {
  const lightest = Math.min(STANDARD_WEIGHT, ...weights.map(({ weight }) => weight));
  const roomFor = (weight: number): number => Math.floor(maxUnits / weight);
  if (raised === "maxUnits") {
    const enough = Math.min(roomFor(lightest), USER_LIMIT);
    const fact = `Maxusers is still ${maxUsers}, so the system is full with ${counted(maxUsers, "user")}.`;
    return enough > maxUsers ? { fact, enough } : undefined;
  }
  const enough = maxUsers * STANDARD_WEIGHT;
  const light = lightest < STANDARD_WEIGHT ? `, or ${grouped(maxUnits)} of 1 unit` : "";
  const fact = `Maxunits is still ${maxUnits}, which is room for ${counted(roomFor(STANDARD_WEIGHT), "user")} of ${STANDARD_WEIGHT} units${light}.`;
  return enough > maxUnits ? { fact, enough } : undefined;
}

/** Returns the answer to `maxunits` or `maxusers` with no number. */
export function showLimit(sat: Sat, limit: LoadLimit): string[] {
  const value = sat.limits[limit];
  const installed = sat.installedLimits[limit];
  const answer = `${KEYWORDS[limit]} is ${value}.`;
  if (value === installed) return [answer];
  return [
    answer,
    `The SAT's ${installed} comes back at the next boot, and whenever a SAT is installed, as by new_proj or edit_proj.`,
    howToKeep(limit, value),
  ];
}

/**
 * Sets a limit for the operator, and returns the lines of the answer.
 * @param prefix What the sender must type before an operator's request, for use in advice.
 */
export function setLimit(sat: Sat, limit: LoadLimit, value: number, prefix: string): string[] {
  const definition = finish(sat.definition());
  const before = sat.limits;
  const after = { ...before, [limit]: value };
  const problems = limitProblems(after, totalPrimaryLines(definition.projects));
  if (problems.length > 0) {
    const least = limit === "maxUnits" ? 2 * before.maxPrimary + 1 : before.maxPrimary + 1;
    const origin = `Maxprim comes from the installed SAT, and allows no less than ${requestFor(limit, least)}`;
    const reasons = value < least ? [...problems, origin] : problems;
    throw new Refusal("bad_argument", `The request is refused: ${reasons.join(". ")}`);
  }
  if (value === definition.limits[limit]) delete sat.operatorLimits[limit];
  else sat.operatorLimits[limit] = value;

  const [answer = "", ...lasting] = showLimit(sat, limit);
  const tooLow = value > before[limit] ? otherLimitTooLow(limit, after, definition) : undefined;
  const advice =
    tooLow === undefined
      ? []
      : [
          `${tooLow.fact} To raise it too, type: ${prefix}${requestFor(otherThan(limit), tooLow.enough)}`,
        ];
  return [answer, ...advice, ...lasting];
}

/**
 * Returns a message for each of the operator's settings that installing the `proposed` SAT undoes.
 */
export function undoneSettings(sat: Sat, proposed: SystemDefinition, checkOnly: boolean): string[] {
  return LOAD_LIMITS.flatMap((limit) => {
    const value = sat.operatorLimits[limit];
    if (value === undefined || value === proposed.limits[limit]) return [];
    const verb = checkOnly ? "would go" : "goes";
    return [
      `${KEYWORDS[limit]} ${verb} from the operator's ${value} back to the SAT's ${proposed.limits[limit]}. ` +
        `To set it again, type "operator ${requestFor(limit, value)}". To make it last, write it in ${SMF_PATH}, and run cv_smf and install.`,
    ];
  });
}

/** Returns a note if the `proposed` SAT raises one limit, but the other still keeps users out. */
export function halfRaisedLimits(old: SystemDefinition, proposed: SystemDefinition): string[] {
  return LOAD_LIMITS.flatMap((limit) => {
    const other = otherThan(limit);
    const alone =
      proposed.limits[limit] > old.limits[limit] && proposed.limits[other] === old.limits[other];
    const tooLow = alone ? otherLimitTooLow(limit, proposed.limits, proposed) : undefined;
    if (tooLow === undefined) return [];
    return [
      `${tooLow.fact} To raise it too, write "${KEYWORDS[other]}: ${tooLow.enough};" in the SMF.`,
    ];
  });
}
