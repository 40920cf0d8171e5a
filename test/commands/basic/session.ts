// Runs Basic programs at a simulated terminal, for tests.

import { testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";

/**
 * Boots a system with two users: Smith, who counts as 2 units of load, and Lee, who counts as 1.
 */
export const bootClass = (files = {}) =>
  bootSite(
    testSite({ Lab: "personid: Smith;\npersonid: Lee; initproc: special_listener;", files }),
  );

/** Returns a program made of statements separated by ` | `, numbered 10, 20 and so on. */
export const numbered = (statements) =>
  statements
    .split(" | ")
    .map((statement, index) => `${10 * (index + 1)} ${statement}\n`)
    .join("");

export async function student(person = "Smith", files = {}) {
  const system = await bootClass(files);
  const terminal = await system.login(`${person} Lab`);
  const put = (source, name = "p") => system.put(`>udd>Lab>${person}>${name}.basic`, source);
  const runSource = (source) => {
    put(source);
    return terminal.run("basic p");
  };
  return { system, terminal, put, runSource, run: (text) => runSource(numbered(text)) };
}

export const READY = /^r .*\n\n/m;

export function quit(terminal) {
  terminal.send("\x03");
  return terminal.expect(READY);
}
