// A limit is met exactly, and then passed by one. Tests give it as the manual does, and never by the
// source's constant, so that a change to either alone fails.

import { expect } from "vitest";

/** `count` statements or lines, each made from its number. The first is 1. */
export const lines = (count, make) =>
  Array.from({ length: count }, (_, at) => `${make(at + 1)}\n`).join("");

/** The compiler takes the source that is made for the limit, and gives one error for the next. */
export function expectEdge(errorsOf, limit, sourceFor, refusal) {
  expect(errorsOf(sourceFor(limit))).toEqual([]);
  expect(errorsOf(sourceFor(limit + 1))).toEqual([expect.stringMatching(refusal)]);
}

/** An absolute pathname of so many bytes, in as few levels as will hold them. */
export const pathOf = (bytes) =>
  `>${"d".repeat(29)}`
    .repeat(Math.floor((bytes - 2) / 30))
    .concat(">")
    .padEnd(bytes, "e");
