// What some tests need of the host. A test calls `needs`, and is skipped if the host lacks the thing.
// scripts/skip-reporter.mjs then says what was skipped and why, and fails the run under .ci/run.

import { TestRunner } from "vitest";

const nodePty = await import("node-pty").catch(() => undefined);

const NEEDS = {
  ptys: {
    met: nodePty !== undefined && process.platform !== "win32",
    note: "they need ptys, which need node-pty (on Linux, a C++ compiler) and do not exist on Windows",
  },
  unix: {
    met: process.platform !== "win32",
    note: "they need Unix's shell, signals or file modes",
  },
  linux: { met: process.platform === "linux", note: "they need Linux" },
};

export function needs(...things: (keyof typeof NEEDS)[]) {
  for (const { met, note } of things.map((thing) => NEEDS[thing]))
    if (!met) TestRunner.getCurrentTest().context.skip(note);
}

/** node-pty's `spawn`. */
export function spawnInPty(file, words, options) {
  needs("ptys");
  return nodePty.spawn(file, words, options);
}

/** The words to put before a command so that file modes bind it, as they do not bind root. */
export function unprivileged() {
  needs("unix");
  if (process.getuid() !== 0) return [];
  needs("linux");
  return ["setpriv", "--bounding-set=-all", "--inh-caps=-all"];
}
