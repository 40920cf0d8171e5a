// Assembles and runs small programs in ALM, the 645's assembly language, on a test's system.

import { expect } from "vitest";
import { starterSite } from "./sites.js";
import { bootSite } from "./test-system.js";

/**
 * Assembles a program in the terminal's working directory. A source that declares no entry point is
 * wrapped in one called `main`.
 */
export async function assembleAt(terminal, name, source) {
  const whole = /^\s*(entry|gate|segdef)\s/m.test(source)
    ? source
    : `entry main\nmain: save\n${source}\nreturn`;
  const path = `${await terminal.run("pwd")}>${name}.alm`;
  terminal.system.put(path, `${whole}\nend\n`);
  terminal.system.inRingZero((hierarchy) => {
    hierarchy.walk().branch(path).brackets = { write: 4, read: 63, call: 63 };
  });
  expect(await terminal.run(`alm ${name}`)).toMatch(/ASSEMBLY SUCCESSFUL/);
}

export async function runProgram(terminal, source, words = "") {
  await assembleAt(terminal, "p", source);
  return terminal.run(`p ${words}`.trim());
}

/**
 * Builds a protected subsystem from this source. Jones owns the ring 4 segment `data` and the
 * program `box`. Gray runs in ring 5, and so can reach `data` only through the gates of `box`.
 */
export async function subsystem(source, dataWords = 1) {
  const system = await bootSite(starterSite());
  const [jones, gray] = [await system.login("Jones"), await system.login("Gray")];
  await jones.run("cwd <");
  await assembleAt(jones, "box", source);
  await jones.run(`create data; truncate data ${dataWords.toString(8)}`);
  await jones.run("sa data rw *; sa box re *; srb box 4 4 5");
  const data = async () => Number.parseInt((await jones.run("dump_segment data 0 1")).slice(7), 8);
  return { system, jones, gray, data };
}
