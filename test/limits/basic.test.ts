// Tests each limit of Basic with a program that reaches it, and one that exceeds it by one.

import { expect, test } from "vitest";
import { compile } from "../../commands/basic/compiler.js";
import { student } from "../commands/basic/session.js";
import { driving } from "../sysctl/master-files/compiling.js";
import { expectEdge, lines } from "./edges.js";

const { errors, table } = driving(compile);
const letters = (bytes) => "é".repeat(bytes / 2).padEnd(Math.ceil(bytes / 2), "x");

test.each([
  ["lines", 10_000, (n) => lines(n, (at) => `${at} REM`), /at most 10,000 lines/],
  ["a line number", 99_999, (n) => `${n} GOTO ${n}`, /at most 99999/],
  ["a line", 500, (n) => `10${" REM".padEnd(n, "x")}`, /at most 500 characters after its number/],
  ["a quoted string", 511, (n) => `10 PRINT "${letters(n)}"`, /at most 511 bytes/],
  ["parentheses", 64, (n) => `10 A=${"(".repeat(n)}1${")".repeat(n)}`, /at most 64 deep/],
])("%s may reach %i, and no more", (_, limit, sourceFor, refusal) =>
  expectEdge(errors, limit, sourceFor, refusal),
);

test("a program has 6,000 simple numbers and loop limits, and no more", () => {
  // Each loop needs a variable for its limit. I and A are the other two variables.
  const loops = (numbers) => lines(numbers - 2, (at) => `${at} FOR I=1 TO A: NEXT I`);
  expectEdge(errors, 6000, loops, /room for 6,000 simple numbers/);
});

test.each([
  [
    "an array of numbers",
    131_072,
    (n) => `OPTION BASE 1 | DIM A(${n}) | A(${n})=7 | PRINT A(${n})`,
    /room for 131,072 numbers/,
  ],
  [
    "an array of strings",
    8192,
    (n) => `OPTION BASE 1 | DIM A$(${n}) | A$(${n})="7" | PRINT A$(${n})`,
    /or 8,192 strings/,
  ],
  [
    "a string variable",
    127,
    (n) => `A$="${letters(n)}" | IF A$="${letters(n)}" THEN PRINT 7`,
    /at most 127 bytes/,
  ],
  [
    "the depth of GOSUBs",
    4096,
    (n) => `GOSUB 40 | PRINT 7 | STOP | D=D+1 | IF D<${n} THEN GOSUB 40 | RETURN`,
    /more than 4,096 deep/,
  ],
])("in a run, %s may reach %i, and no more", async (_, limit, programFor, refusal) => {
  const { run } = await student();
  expect((await run(programFor(limit))).trim()).toBe("7");
  expect(await run(programFor(limit + 1))).toMatch(refusal);
});

test.each([
  ["10,000 lines", lines(9999, (at) => `${at} REM`), "10000 REM", "10001 REM"],
  [
    "1,048,576 characters",
    lines(4095, (at) => `${at} REM`.padEnd(255, "x")),
    "5000 REM".padEnd(255, "x"),
    "5000 REM".padEnd(256, "x"),
  ],
])("the workspace takes %s, and keeps them when given more", async (limit, old, last, extra) => {
  const { system, terminal, put } = await student();
  put(old);
  expect(await terminal.type("basic", "old p", last)).not.toMatch(/at most/);
  expect(await terminal.type(extra)).toContain(`at most ${limit}`);
  await terminal.type("save");
  await terminal.run("bye");
  expect(system.get(">udd>Lab>Smith>p.basic") === `${old}${last}\n`).toBe(true);
});

test("a compiled program may fill the 256K words of a segment, and no more", () => {
  const sums = lines(434, (at) => `${at} A=${"A+".repeat(100)}A`);
  // A line that stops the program compiles to two words, and an assignment to three.
  const padded = (words) =>
    sums +
    lines(Math.floor(words / 2), (at) => `${500 + at} ${at === 1 && words % 2 ? "A=A" : "STOP"}`);
  const room = 262_144 - table(sums).object.length;
  expect(table(padded(room)).object).toHaveLength(262_144);
  expect(errors(padded(room + 1))).toEqual([expect.stringMatching(/too large.*256K words/)]);
});
