// Helpers for tests that reach a limit exactly, and then exceed it by one. A test writes the limit
// as the manual states it, and never imports the source's constant. Changing the limit in only one
// of the two places therefore fails the test.

import { expect } from "vitest";

/** Returns `count` lines, each made by `make` from its number, counting from 1. */
export const lines = (count, make) =>
  Array.from({ length: count }, (_, at) => `${make(at + 1)}\n`).join("");

/**
 * Checks that a source at the limit compiles, and that one past the limit gets exactly one error.
 */
export function expectEdge(errorsOf, limit, sourceFor, refusal) {
  expect(errorsOf(sourceFor(limit))).toEqual([]);
  expect(errorsOf(sourceFor(limit + 1))).toEqual([expect.stringMatching(refusal)]);
}

/** Returns an absolute pathname of exactly this many bytes, with as few levels as possible. */
export const pathOf = (bytes) =>
  `>${"d".repeat(29)}`
    .repeat(Math.floor((bytes - 2) / 30))
    .concat(">")
    .padEnd(bytes, "e");
