// Guest programs for tests.

import { expect } from "vitest";
import { starterSite } from "./sites.js";
import { bootSite } from "./test-system.js";

/** Assembles a program at a terminal, in its working directory. `main` is its entry, if it has no other. */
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

/** Jones keeps `data` in ring 4, behind the gates of `box`. Gray is in ring 5. */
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
