// Guest programs for tests.

import { expect } from "vitest";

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
