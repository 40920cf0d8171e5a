// Works out a user's attributes and rings from two tables: the project definition table (PDT) and
// the system administrator's table (SAT).
//
// A PDT may ask for anything, but only the part that the project's SAT entry allows takes effect.

import type { Attributes, PdtEntry, SatEntry } from "./definitions.js";

/** Returns the attributes that are in both the user's PDT entry and the project's mask. */
export const attributesInEffect = (project: SatEntry, entry: PdtEntry): Attributes =>
  entry.attributes & project.mask;

/** Returns the rings that both tables allow the user. If there are none, `low` is above `high`. */
export const ringsInEffect = (
  project: SatEntry,
  entry: PdtEntry,
): { low: number; high: number } => ({
  low: Math.max(entry.lowRing, project.lowRing),
  high: Math.min(entry.highRing, project.highRing),
});
