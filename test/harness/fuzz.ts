// What seeded random tests share. MX645_FUZZ multiplies their cases, and MX645_SEED changes the seed.

function setting(name, usual, wanted, isSound) {
  const given = process.env[name];
  if (given === undefined || given === "") return usual;
  if (!isSound(Number(given))) throw new Error(`${name} must be ${wanted}, not "${given}"`);
  return Number(given);
}

export const FUZZ = setting("MX645_FUZZ", 1, "a number above 0", (n) => n > 0 && n < Infinity);
export const SEED = setting("MX645_SEED", 1969, "a whole number", Number.isSafeInteger);

/** The number of cases for a test that usually has so many. */
export const cases = (usual) => Math.ceil(usual * FUZZ);

/** A time limit in milliseconds that grows with the cases, up to the most that a timer takes. */
export const FUZZ_TIME_LIMIT = Math.min(240_000 * Math.max(1, FUZZ), 2 ** 31 - 1);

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
