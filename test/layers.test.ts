// Shows that each guard of the layers fails on a file that breaks its rule.
//
// The compiler keeps the host out of the portable code (tsconfig.portable.json), and the linter checks the rest
// (biome.layers.jsonc). Each tool runs with the project's own settings, on a folder of small files.

import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { needs } from "./harness/needs.js";
import { scratchFolder, writeFiles } from "./harness/program.js";

const SETTINGS = [
  ".gitignore",
  "package.json",
  "biome.json",
  "biome.layers.jsonc",
  "tsconfig.json",
  "tsconfig.portable.json",
  "scripts/portable-globals.d.ts",
  "scripts/no-host-time-or-chance.grit",
];

const COMPILER = ["typescript/bin/tsc", "-p", "tsconfig.portable.json"];
const LINTER = ["@biomejs/biome/bin/biome", "lint", "--reporter=github", "--max-diagnostics=none"];

/**
 * Runs a tool on files, each given as [path, source, complaint]. Checks that the tool fails, makes
 * each complaint, and says nothing about a file that has none. Returns the tool's output.
 */
function expectComplaints([tool, ...words], files) {
  needs("no Wine");
  const folder = writeFiles(scratchFolder(), files);
  for (const name of SETTINGS) cpSync(name, join(folder, name));
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  const { status, stdout } = spawnSync(
    process.execPath,
    [resolve("node_modules", tool), ...words],
    {
      cwd: folder,
      encoding: "utf8",
    },
  );
  const lines = stdout.replaceAll("\\", "/").split("\n");
  for (const [path, source, complaint = /^$/] of files) {
    const said = lines.filter((line) => line.startsWith(path) || line.includes(`/${path},line=`));
    expect.soft(said.join("\n"), `${path}: ${source}`).toMatch(complaint);
  }
  expect(status).not.toBe(0);
  return stdout;
}

test("the compiler keeps Node and the browser out of the portable code, and lets a pure library in", () => {
  expectComplaints(COMPILER, [
    ["base/a.ts", 'export { readFileSync } from "node:fs";', /node:fs/],
    ["emu/a.ts", 'import "node:fs";', /node:fs/],
    ["rings/a.ts", "export const home = process.env.HOME;", /'process'/],
    ["hierarchy/a.ts", 'export const bytes = Buffer.from("");', /'Buffer'/],
    ["terminals/a.ts", "setTimeout(() => {}, 1);", /'setTimeout'/],
    ["sysctl/a.ts", "export const now = performance.now();", /'performance'/],
    ["commands/a.ts", 'console.log("");', /'console'/],
    ["images/a.ts", "export const title = document.title;", /'document'/],
    ["base/text.ts", 'export const bytes = new TextEncoder().encode("");'],
    ["base/library.ts", 'export { buf } from "crc-32";'],
    ["terminals/host/a.ts", 'import "node:fs";'],
    ["terminals/console/a.ts", 'import "node:fs";'],
    ["cli/a.ts", 'import "node:fs";'],
  ]);
});

test("the compiler notices a library that brings Node's types into the portable code", () => {
  const output = expectComplaints(COMPILER, [["base/a.ts", 'export { screen } from "blessed";']]);
  expect(output).toMatch(/portable-globals\.d\.ts.*Unused '@ts-expect-error'/);
});

test("the linter lets each layer import only from itself and from earlier layers", () => {
  const layers = "base emu rings hierarchy terminals sysctl commands images cli".split(" ");
  const files = layers.flatMap((from, rank) =>
    [...layers, "test"].map((to, other) => [
      `${from}/uses-${to}.ts`,
      `export type { A } from "../${to}/gates.js";`,
      other > rank ? /a later layer/ : undefined,
    ]),
  );
  expectComplaints(LINTER, files);
});

test("the linter refuses cycles, the host's code and clock, and the supervisor in a command", () => {
  const clock = /the clock and the random numbers/;
  expectComplaints(LINTER, [
    ["emu/a.ts", 'import "./b.js"; export type A = 1;', /cycle/],
    ["emu/b.ts", 'import type { A } from "./a.js"; export type B = A;', /cycle/],
    ["emu/c.ts", 'export const later = import("../rings/x.js");', /a later layer/],
    ["terminals/host/a.ts", 'import "../../sysctl/x.js";', /a later layer/],
    ["terminals/a.ts", 'import "./console/x.js";', /uses the host/],
    ["sysctl/a.ts", 'import "../terminals/host/x.js";', /uses the host/],
    ["commands/a.ts", 'export type { A } from "../hierarchy/directories/entry.js";', /supervisor/],
    ["commands/b/c.ts", 'import "../../sysctl/sessions/sessions.js";', /supervisor/],
    ["sysctl/b.ts", "export const now = Date.now();", clock],
    ["rings/a.ts", "export const now = new Date();", clock],
    ["images/a.ts", "export const random = Math.random;", clock],
    ["base/a.ts", "export const host = globalThis;", /globalThis/],
    ["commands/d.ts", 'import "../rings/brackets.js"; import "../base/x.js"; import "crc-32";'],
    ["sysctl/c.ts", 'export const fixed = [new Date(0), "Date.now()"];'],
    ["terminals/host/b.ts", 'import "../console/x.js"; export const now = Date.now();'],
    ["cli/a.ts", 'import "../terminals/host/x.js"; export const random = Math.random();'],
  ]);
});
