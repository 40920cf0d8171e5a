// The two load limits that the operator can set, and what is said when either of them changes.
//
// An operator's setting is held in memory, beside the SAT. It ends at the next boot and at the next
// install of a SAT. A login must pass both limits, so raising one of them alone may admit nobody.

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

/** If the other limit keeps out users for whom `raised` has room: that fact, and the value that would not. */
function stillBinding(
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

/** The answer to `maxunits` or `maxusers` with no number. */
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

/** @param prefix What the sender types before an operator's request. */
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
  const binding = value > before[limit] ? stillBinding(limit, after, definition) : undefined;
  const advice =
    binding === undefined
      ? []
      : [
          `${binding.fact} To raise it too, type: ${prefix}${requestFor(otherThan(limit), binding.enough)}`,
        ];
  return [answer, ...advice, ...lasting];
}

/** A sentence for each setting of the operator's that installing `fresh` undoes. */
export function undoneSettings(sat: Sat, fresh: SystemDefinition, checkOnly: boolean): string[] {
  return LOAD_LIMITS.flatMap((limit) => {
    const value = sat.operatorLimits[limit];
    if (value === undefined || value === fresh.limits[limit]) return [];
    const verb = checkOnly ? "would go" : "goes";
    return [
      `${KEYWORDS[limit]} ${verb} from the operator's ${value} back to the SAT's ${fresh.limits[limit]}. ` +
        `To set it again, type "operator ${requestFor(limit, value)}". To make it last, write it in ${SMF_PATH}, and run cv_smf and install.`,
    ];
  });
}

/** A note for a SAT that raises one limit, and leaves the other one binding. */
export function halfRaisedLimits(old: SystemDefinition, fresh: SystemDefinition): string[] {
  return LOAD_LIMITS.flatMap((limit) => {
    const other = otherThan(limit);
    const alone =
      fresh.limits[limit] > old.limits[limit] && fresh.limits[other] === old.limits[other];
    const binding = alone ? stillBinding(limit, fresh.limits, fresh) : undefined;
    if (binding === undefined) return [];
    return [
      `${binding.fact} To raise it too, write "${KEYWORDS[other]}: ${binding.enough};" in the SMF.`,
    ];
  });
}
