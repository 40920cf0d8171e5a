// The terms of one login: its ring, home directory, initial procedure and weight.
//
// The terms come from the login line, the user's entry in the PDT (the project's table of users)
// and the project's entry in the SAT (the table of projects). They stay the same until the user
// logs out. Working them out changes nothing, so `explain_login` can do it too.

import { isRefusal } from "../../base/refusal.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import type { Hierarchy } from "../../hierarchy/hierarchy.js";
import {
  absolutePath,
  childPath,
  isPathname,
  ROOT,
  SYSTEM_LIBRARY,
} from "../../hierarchy/names/pathname.js";
import { denial } from "../../rings/brackets.js";
import type { User } from "../../rings/user.js";
import { Attribute, attributeNames } from "../tables/attributes.js";
import { ANYONE, type PdtEntry, type SatEntry, type UserWeight } from "../tables/definitions.js";
import { ringsInEffect } from "../tables/in-effect.js";
import { PROCESS_DIRECTORY } from "../tables/names.js";
import { STANDARD_WEIGHT } from "../tables/sat-rules.js";
import { administratorToAsk, type Identity, LoginRefusal } from "./identity.js";
import type { LoginOptions } from "./login-line.js";

export interface Terms {
  readonly ring: number;
  /** An absolute pathname, or one that begins with `[pd]`, which means the process directory. */
  readonly homeDirectory: string;
  /**
   * The initial procedure. It is kept as a segment, not a name, so what was weighed is what runs.
   */
  readonly procedure: Entry;
  /** The load units that this login takes. The initial procedure decides them. */
  readonly weight: number;
  readonly brief: boolean;
  /** Whether the listener should run the user's start_up.ec. */
  readonly startUp: boolean;
}

/** The login arguments that need an attribute. */
const PRIVILEGES = [
  ["homeDirectory", "-home_dir", Attribute.vhomedir],
  ["procedure", "-process_overseer", Attribute.vinitproc],
  ["noStartUp", "-no_start_up", Attribute.nostartup],
  ["force", "-force", Attribute.guaranteed_login],
] as const;

/** Returns the terms of a login, or throws a `LoginRefusal` if the user cannot have them. */
export function termsOf(
  hierarchy: Hierarchy,
  weights: readonly UserWeight[],
  user: User,
  identity: Identity,
  options: LoginOptions,
): Terms {
  const { project, entry, attributes } = identity;
  for (const [option, argument, attribute] of PRIVILEGES) {
    if (options[option] !== undefined) requireAttribute(identity, argument, attribute);
  }
  const ring = startingRing(identity, options.ring);
  const usualHome = homeDirectoryOf(project, entry);
  const base = usualHome.startsWith(PROCESS_DIRECTORY) ? ROOT : usualHome;
  const homeDirectory =
    options.homeDirectory === undefined ? usualHome : absolutePath(options.homeDirectory, base);
  const procedure = findInitialProcedure(
    hierarchy,
    user,
    ring,
    options.procedure ?? entry.initialProcedure,
    base,
    options.procedure === undefined
      ? `Ask ${administratorToAsk(project)} to correct your initproc`
      : "Correct -process_overseer, or leave it out",
  );
  return {
    ring,
    homeDirectory,
    procedure,
    weight: weigh(hierarchy, weights, procedure),
    brief: options.brief ?? (!options.long && (attributes & Attribute.brief) !== 0),
    startUp: !options.noStartUp,
  };
}

/**
 * Returns the home directory that a PDT entry names. The default is the person's own directory in
 * the project directory, or for anonymous users the project directory itself.
 */
export function homeDirectoryOf(project: SatEntry, entry: PdtEntry): string {
  if (entry.homeDirectory !== "") return entry.homeDirectory;
  return entry.person === ANYONE ? project.directory : childPath(project.directory, entry.person);
}

/**
 * Refuses a login argument if the attribute that it needs is not in effect, and says who can fix
 * that.
 */
function requireAttribute(
  { project, entry, attributes }: Identity,
  argument: string,
  attribute: number,
): void {
  if (attributes & attribute) return;
  const reason = `${argument} needs the ${attributeNames(attribute)} attribute`;
  if (entry.attributes & attribute) {
    throw new LoginRefusal(
      `${reason}, which the mask of ${project.project} holds back`,
      "Leave it out, or ask a system administrator to widen the mask",
    );
  }
  throw new LoginRefusal(
    `${reason}, which your PDT entry lacks`,
    `Leave it out, or ask ${administratorToAsk(project, attribute)}`,
  );
}

/**
 * Returns the ring in which the process starts. The project's range of rings in the SAT may have
 * narrowed since the PDT was installed, so the ring must be in both tables' ranges.
 */
function startingRing({ project, entry }: Identity, wanted: string | undefined): number {
  const { low, high } = ringsInEffect(project, entry);
  if (low > high) {
    const reason = `Your rings, ${entry.lowRing} to ${entry.highRing}, lie outside the project's, ${project.lowRing} to ${project.highRing}`;
    throw new LoginRefusal(
      reason,
      `Ask ${administratorToAsk(project)} to change your ring statement`,
    );
  }
  if (wanted === undefined) return Math.min(Math.max(entry.startRing, low), high);
  const ring = /^\d+$/.test(wanted) ? Number(wanted) : Number.NaN;
  if (ring >= low && ring <= high) return ring;
  throw new LoginRefusal(
    "That ring is outside your range",
    `Give -ring a number from ${low} to ${high}`,
  );
}

/**
 * Returns the pathname of an initial procedure. A bare name, such as `process_overseer_`, always
 * means a segment in the system library, and never the user's own segment of that name.
 */
const procedurePath = (name: string, directory: string): string =>
  absolutePath(name, isPathname(name) ? directory : SYSTEM_LIBRARY);

/**
 * Finds the segment of an initial procedure, and checks that the user may execute it in this ring.
 */
function findInitialProcedure(
  hierarchy: Hierarchy,
  user: User,
  ring: number,
  name: string,
  home: string,
  advice: string,
): Entry {
  try {
    const path = procedurePath(name, home);
    const procedure = hierarchy.walk({ user, validation: ring }).branch(path, "segment");
    const refusal = denial("execute", ring, procedure.protection(user), path);
    if (refusal !== undefined) throw refusal;
    return procedure;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const reason = `Your initial procedure cannot be run: ${error.reason} (${error.subject})`;
    throw new LoginRefusal(reason, advice);
  }
}

/**
 * Returns a procedure's weight from the SAT's table of weights. It compares segments and not names,
 * so a link or a second name cannot change the weight.
 */
function weigh(hierarchy: Hierarchy, weights: readonly UserWeight[], procedure: Entry): number {
  const isListedBy = ({ procedure: name }: UserWeight): boolean => {
    try {
      return hierarchy.walk().branch(procedurePath(name, ROOT)) === procedure;
    } catch (error) {
      if (isRefusal(error)) return false;
      throw error;
    }
  };
  return weights.find(isListedBy)?.weight ?? STANDARD_WEIGHT;
}
