// The terms of one login: ring, home directory, initial procedure and weight.
//
// They come from the user's identity and from what he asked for, and hold until he logs out.
// Working them out changes nothing, so `explain_login` can ask too.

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
import { PROCESS_DIRECTORY } from "../tables/names.js";
import { STANDARD_WEIGHT } from "../tables/sat-rules.js";
import { giverOf, type Identity, LoginRefusal } from "./identity.js";
import type { LoginOptions } from "./login-line.js";

export interface Terms {
  readonly ring: number;
  /** Absolute, or beginning with `[pd]`. */
  readonly homeDirectory: string;
  /** The very segment that was weighed is the one that runs. */
  readonly procedure: Entry;
  readonly weight: number;
  readonly brief: boolean;
  readonly startUp: boolean;
}

/** The login arguments that need an attribute. */
const PRIVILEGES = [
  ["homeDirectory", "-home_dir", Attribute.vhomedir],
  ["procedure", "-process_overseer", Attribute.vinitproc],
  ["noStartUp", "-no_start_up", Attribute.nostartup],
  ["force", "-force", Attribute.guaranteed_login],
] as const;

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
      ? `Ask ${giverOf(project)} to correct your initproc`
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

/** By default a person's is in the project directory, and an anonymous user's is that itself. */
export function homeDirectoryOf(project: SatEntry, entry: PdtEntry): string {
  if (entry.homeDirectory !== "") return entry.homeDirectory;
  return entry.person === ANYONE ? project.directory : childPath(project.directory, entry.person);
}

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
    `Leave it out, or ask ${giverOf(project, attribute)}`,
  );
}

/** The SAT's range may have narrowed since the PDT was installed, so both are applied. */
function startingRing({ project, entry }: Identity, wanted: string | undefined): number {
  const low = Math.max(entry.lowRing, project.lowRing);
  const high = Math.min(entry.highRing, project.highRing);
  if (low > high) {
    const reason = `Your rings, ${entry.lowRing} to ${entry.highRing}, lie outside the project's, ${project.lowRing} to ${project.highRing}`;
    throw new LoginRefusal(reason, `Ask ${giverOf(project)} to change your ring statement`);
  }
  if (wanted === undefined) return Math.min(Math.max(entry.startRing, low), high);
  const ring = /^\d+$/.test(wanted) ? Number(wanted) : Number.NaN;
  if (ring >= low && ring <= high) return ring;
  throw new LoginRefusal(
    "That ring is outside your range",
    `Give -ring a number from ${low} to ${high}`,
  );
}

/** A bare name is the system library's, and never the user's own segment of that name. */
const procedurePath = (name: string, directory: string): string =>
  absolutePath(name, isPathname(name) ? directory : SYSTEM_LIBRARY);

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

/** Segments are compared, not names, so no link or second name changes a procedure's weight. */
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
