// Settings and random numbers for the seeded tests. A seed fixes the sequence of random numbers, so
// a run can be repeated exactly.
//
// MX645_SEED changes the seed, and MX645_FUZZ multiplies the number of cases. `npm test` sets
// MX645_FUZZ to 0.1 for the longest of these tests: see vitest.config.mjs.

function setting(name, usual, wanted, isValid) {
  const given = process.env[name];
  if (given === undefined || given === "") return usual;
  if (!isValid(Number(given))) throw new Error(`${name} must be ${wanted}, not "${given}"`);
  return Number(given);
}

export const FUZZ = setting("MX645_FUZZ", 1, "a number above 0", (n) => n > 0 && n < Infinity);
export const SEED = setting("MX645_SEED", 1969, "a whole number", Number.isSafeInteger);

/** Returns how many cases a test should try, given its usual number. The result is at least 1. */
export const cases = (usual) => Math.ceil(usual * FUZZ);

/** A test's time limit in milliseconds. It grows with MX645_FUZZ, up to the longest timer. */
export const FUZZ_TIME_LIMIT = Math.min(240_000 * Math.max(1, FUZZ), 2 ** 31 - 1);

/** Returns a source of random choices. The same seed always produces the same choices. */
export function randomFrom(seed) {
  let state = seed;
  const fraction = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (limit) => Math.floor(fraction() * limit);
  return {
    below,
    chance: (odds) => fraction() < odds,
    pick: (items) => items[below(items.length)],
  };
}
