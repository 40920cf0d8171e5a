// Valid tables of every shape, for the property tests.

import fc from "fast-check";
import { STANDARD_TERMS } from "../../../sysctl/master-files/user-keywords.js";
import { ALL_ATTRIBUTES } from "../../../sysctl/tables/attributes.js";
import { AS_INSTALLED } from "../../../sysctl/tables/definitions.js";
import { patternText } from "../../../sysctl/tables/names.js";
import { HASH_COST } from "../../../sysctl/tables/password-hash.js";
import { cases, SEED } from "../../harness/fuzz.js";

export const SEEDED = { seed: SEED, numRuns: cases(300) };

const AWKWARD = ["end", "END", "ring", "password", "personid", "none", "direct"];

const person = fc.oneof(
  fc.stringMatching(/^[A-Za-z0-9_'^`~][A-Za-z0-9_'^`~-]{0,21}$/),
  fc.constantFrom(...AWKWARD, "*"),
);
const project = fc.stringMatching(/^[A-Z0-9][A-Za-z0-9_'^`~-]{0,8}$/);
const entryName = fc.oneof(
  fc.stringMatching(/^[a-z_.$][a-z ;:,"()^/é’“]{0,4}[a-z"”]$/),
  fc.constantFrom(...AWKWARD),
);
const path = fc.array(entryName, { minLength: 1, maxLength: 3 }).map((n) => `>${n.join(">")}`);
const attributes = fc.integer({ min: 0, max: ALL_ATTRIBUTES });
const rings = fc
  .array(fc.integer({ min: 1, max: 63 }), { minLength: 3, maxLength: 3 })
  .map((three) => three.sort((a, b) => a - b));

export const HASH = {
  ...HASH_COST,
  salt: Uint8Array.from({ length: 16 }, (_, index) => index * 17),
  digest: Uint8Array.from({ length: 32 }, (_, index) => 255 - index * 8),
};

const user = fc
  .tuple(
    person,
    attributes,
    fc.oneof(entryName, path, fc.constantFrom("process_overseer_", "<bin>shell")),
    fc.oneof(
      fc.constant(""),
      path,
      path.map((text) => `[pd]${text}`),
    ),
    rings,
  )
  .map(([person, attributes, initialProcedure, homeDirectory, [lowRing, startRing, highRing]]) => ({
    ...STANDARD_TERMS,
    person,
    attributes,
    initialProcedure,
    homeDirectory,
    lowRing,
    highRing,
    startRing,
  }));

export const projectDefinitions = fc
  .tuple(
    project,
    fc.uniqueArray(user, { minLength: 1, selector: (entry) => entry.person }),
    fc.constantFrom(undefined, AS_INSTALLED, HASH),
  )
  .map(([project, entries, password]) => ({
    project,
    entries,
    anonymousPassword: entries.some(({ person }) => person === "*") ? password : undefined,
  }));

const patterns = (minLength, maxLength) =>
  fc.uniqueArray(
    fc
      .tuple(person, fc.oneof(project, fc.constant("*")))
      .map(([person, project]) => ({ person, project })),
    { minLength, maxLength, selector: patternText },
  );

const satEntry = fc
  .tuple(project, fc.option(path), patterns(0, 4), fc.nat(3), fc.nat(9999), attributes, rings)
  .map(([project, root, administrators, primaryLines, quota, mask, [lowRing, , highRing]]) => ({
    project,
    directory: `${root ?? ">udd"}>${project}`,
    administrators,
    primaryLines,
    quota: quota + 1,
    mask,
    lowRing,
    highRing,
  }));

const weight = fc
  .tuple(fc.oneof(entryName, path), fc.integer({ min: 1, max: 100 }))
  .map(([procedure, weight]) => ({ procedure, weight }));

export const systemDefinitions = fc
  .tuple(
    fc.uniqueArray(satEntry, { minLength: 1, selector: (entry) => entry.project }),
    fc.uniqueArray(weight, { maxLength: 24, selector: (entry) => entry.procedure }),
    patterns(1, 8),
    fc.nat(100),
  )
  .map(([projects, weights, administrators, slack]) => {
    const maxPrimary = projects.reduce((sum, entry) => sum + entry.primaryLines, slack);
    const limits = {
      maxUnits: 2 * maxPrimary + 1 + slack,
      maxUsers: maxPrimary + 1,
      maxPrimary,
      warningSeconds: slack,
    };
    return { limits, weights, administrators, projects };
  });

export const userNamed = (person, changes = {}) => ({
  ...STANDARD_TERMS,
  person,
  lowRing: 4,
  highRing: 5,
  startRing: 4,
  ...changes,
});

export const projectOf = (count, changes = (_index) => ({})) => ({
  project: "Big",
  entries: Array.from({ length: count }, (_, index) => userNamed(`User${index}`, changes(index))),
  anonymousPassword: undefined,
});

/** How many times some work offers the processor to others. */
export const turnsOf = (work) => [...work].length;

/** A few words of a table, each with one bit flipped or a new value. */
export const mutations = fc.array(
  fc.tuple(fc.nat(), fc.oneof(fc.nat(35), fc.nat(35), fc.constant(-1)), fc.nat(70)),
  { minLength: 1, maxLength: 3 },
);

export function mutated(block, changes) {
  const copy = block.slice();
  // Half of the changes fall on words in use, since most of a table is zero.
  const used = [...block.keys()].filter((offset) => block[offset] !== 0);
  for (const [place, bit, value] of changes) {
    const offset = place % 2 ? used[place % used.length] : (place >> 1) % block.length;
    copy[offset] = bit < 0 ? value : Number(BigInt(copy[offset]) ^ (1n << BigInt(bit)));
  }
  return copy;
}
