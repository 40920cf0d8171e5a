// Decides who administers what, according to the installed tables.
//
// The system administrator's table (SAT) names the system administrators and each project's
// administrators. A project definition table (PDT) can delegate to more users. The user to be
// checked always comes from the calling process, and never from an argument that the user typed.

import { Refusal } from "../../base/refusal.js";
import type { Clock } from "../../emu/clock.js";
import { type User, userName } from "../../rings/user.js";
import { type IdentityTables, identify, LoginRefusal } from "../login/identity.js";
import { Attribute } from "../tables/attributes.js";
import type { AdministratorPattern, SatEntry } from "../tables/definitions.js";
import { attributesInEffect } from "../tables/in-effect.js";
import { ANONYMOUS, patternMatches } from "../tables/names.js";
import type { InstalledTables } from "./installed-tables.js";

/**
 * A user's authority over a project. A "system" administrator may do everything. A "registered"
 * administrator is named in the project's SAT entry. A "delegated" administrator has the
 * `administrator` attribute in both the PDT and the project's mask, and may only install the PDT.
 */
export type Authority = "system" | "registered" | "delegated" | "none";

export const anyPatternMatches = (
  patterns: readonly AdministratorPattern[],
  person: string,
  project: string,
): boolean => patterns.some((pattern) => patternMatches(pattern, person, project));

/**
 * Returns the user's authority over the project `name`. With no name, returns "system" or "none".
 */
export function authorityOf(tables: InstalledTables, user: User, name?: string): Authority {
  // A site has no SAT only while it is being built, when the system itself is the only user.
  if (!tables.hasSat) return "system";
  if (user.person === ANONYMOUS) return "none";
  if (anyPatternMatches(tables.sat.administrators, user.person, user.project)) return "system";
  const project = name === undefined ? undefined : tables.sat.find(name);
  if (project === undefined) return "none";
  if (anyPatternMatches(project.administrators, user.person, user.project)) return "registered";
  const entry = user.project === name ? tables.pdt(project)?.find(user.person) : undefined;
  const inEffect = entry === undefined ? 0 : attributesInEffect(project, entry);
  return inEffect & Attribute.administrator ? "delegated" : "none";
}

/**
 * Returns the project's SAT entry, or throws a refusal if the user does not administer the project.
 */
export function requireAdministrator(tables: InstalledTables, user: User, name: string): SatEntry {
  const project = tables.requireProject(name);
  if (authorityOf(tables, user, name) !== "none") return project;
  throw new Refusal("no_access", `${userName(user)} is not an administrator of ${name}`);
}

/** Returns true if login, by these tables, would accept the person as a user on the project. */
export function hasIdentity(
  tables: IdentityTables,
  clock: Clock,
  user: Pick<User, "person" | "project">,
): boolean {
  try {
    identify(tables, clock, user);
    return true;
  } catch (error) {
    if (error instanceof LoginRefusal) return false;
    throw error;
  }
}
