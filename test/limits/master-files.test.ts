// Tests the limits of the master file languages. Each limit is reached exactly, and then exceeded
// by one.

import { describe, expect, test } from "vitest";
import { compileCommandTable } from "../../sysctl/master-files/command-table.js";
import { compilePersmf } from "../../sysctl/master-files/persmf.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { driving } from "../sysctl/master-files/compiling.js";
import { expectEdge, lines, pathOf } from "./edges.js";

const MIB = 1_048_576;
const name = (length) => "N".repeat(length);

/** Returns a master file of a given size: its statements, and then a comment as padding. */
const sized = (statements) => (bytes) => `${`${statements} /*`.padEnd(bytes - 7)}*/ end;`;

/** Tests each limit in `table`. `whole` turns some statements into a complete master file. */
function edges(compiler, whole, table) {
  test.each(table)("%s may reach %i, and no more", (_, limit, statementsFor, refusal) =>
    expectEdge(driving(compiler).errors, limit, (n) => whole(statementsFor(n)), refusal),
  );
}

const pmf = (statements) => `Projectid: Lab; personid: Lee; ${statements} end;`;
const smf = (statements) => `Administrator: *.Lab; projectid: Lab; ${statements} end;`;

describe("in a PMF", () => {
  edges(compilePmf, pmf, [
    ["a person's name", 22, (n) => `personid: ${name(n)};`, /at most 22/],
    ["users", 4000, (n) => lines(n - 1, (at) => `personid: P${at};`), /at most 4,000 users/],
    ["an initial procedure", 64, (n) => `initproc: ${pathOf(n)};`, /at most 64/],
    ["a home directory", 64, (n) => `homedir: ${pathOf(n)};`, /at most 64/],
    ["a ring", 63, (n) => `ring: 1, ${n};`, /1 to 63/],
    ["a password", 128, (n) => `personid: *; password: ${name(n)};`, /at most 128 bytes/],
    [
      "a statement's words and marks",
      256,
      (n) => `attributes: ${"brief,".repeat(128)}${"brief".repeat(n - 256)};`,
      /at most 256 words and marks/,
    ],
  ]);

  test("1,000 diagnostics are shown, and the next is counted", () => {
    const shown = (count) => driving(compilePmf).shown(pmf(lines(count, () => "ring: 0;")));
    for (const count of [1000, 1001]) expect(shown(count).match(/: error: /g)).toHaveLength(1000);
    expect(shown(1000)).not.toMatch(/not shown/);
    expect(shown(1001)).toMatch(/\n1 more diagnostic not shown: 1,001 errors/);
  });
});

describe("in an SMF", () => {
  edges(compileSmf, smf, [
    ["a project's name", 9, (n) => `projectid: ${name(n)};`, /at most 9/],
    ["projects", 1000, (n) => lines(n - 1, (at) => `projectid: P${at};`), /at most 1,000 proj/],
    ["Maxunits", 200_000, (n) => `Maxunits: ${n};`, /1 to 200,000/],
    ["Maxusers", 2000, (n) => `Maxusers: ${n};`, /1 to 2,000/],
    ["Maxprim, by Maxusers", 9, (n) => `Maxusers: 10; Maxunits: 99; Maxprim: ${n};`, /Maxusers/],
    ["Maxprim, by Maxunits", 4, (n) => `Maxusers: 10; Maxunits: 10; Maxprim: ${n};`, /Maxunits/],
    ["Warning", 86_400, (n) => `Warning: ${n};`, /0 to 86,400/],
    ["a weight", 100, (n) => `Uwt: p, ${n};`, /1 to 100/],
    ["a weighed procedure", 64, (n) => `Uwt: ${pathOf(n)}, 1;`, /at most 64/],
    ["weighed procedures", 24, (n) => lines(n, (at) => `Uwt: p${at}, 1;`), /at most 24/],
    [
      "system administrators",
      8,
      (n) => lines(n - 1, (at) => `Administrator: P${at}.Lab;`),
      /at most 8/,
    ],
    [
      "a project's administrators",
      4,
      (n) => lines(n, (at) => `administrator: P${at}.Lab;`),
      /at most 4/,
    ],
    ["a project directory", 144, (n) => `projectdir: ${pathOf(n)};`, /at most 144/],
    ["a project directory's depth", 14, (n) => `projectdir: ${">d".repeat(n)};`, /at most 14 lev/],
    ["Projectroot", 134, (n) => `Projectroot: ${pathOf(n)};`, /at most 134/],
    ["Projectroot's depth", 13, (n) => `Projectroot: ${">d".repeat(n)};`, /at most 13 levels/],
    ["a quota", 10_000_000, (n) => `quota: ${n};`, /1 to 10,000,000/],
    ["a ring", 63, (n) => `ring: 1, ${n};`, /1 to 63/],
  ]);

  test.each(["Maxunits: #;", "Maxusers: #;", "Uwt: p, #;", "quota: #;", "ring: #, 5;"])(
    "%s may be as little as 1, and no less",
    (statement) => {
      const fileFor = (below) => smf(statement.replace("#", -below));
      expectEdge(driving(compileSmf).errors, -1, fileFor, /from 1 to/);
    },
  );
});

describe("in a person master file", () => {
  edges(compilePersmf, (statements) => `${statements} end;`, [
    ["persons", 20_000, (n) => lines(n, (at) => `personid: P${at}; password: x;`), /most 20,000/],
    ["a password", 128, (n) => `personid: Lee; password: ${name(n)};`, /at most 128 bytes/],
  ]);
});

describe("in a command table", () => {
  edges(compileCommandTable, (statements) => `command: list; ${statements} end;`, [
    ["commands", 200, (n) => lines(n - 1, (at) => `command: c${at};`), /at most 200/],
    ["Governor", 1000, (n) => `Governor: ${n};`, /1 to 1,000/],
  ]);
});

test.each([
  ["a PMF", MIB, compilePmf, "Projectid: Lab; personid: Lee;"],
  ["an SMF", MIB, compileSmf, "Administrator: *.Lab; projectid: Lab;"],
  ["a person master file", 8 * MIB, compilePersmf, "personid: Lee; password: x;"],
])("%s may have %i bytes, and no more", (_, limit, compiler, statements) => {
  const refusal = `at most ${limit.toLocaleString("en")} bytes`;
  expectEdge(driving(compiler).errors, limit, sized(statements), refusal);
});
