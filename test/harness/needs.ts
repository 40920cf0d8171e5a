// What some tests need of the host. A test calls `needs`, and is skipped if the host lacks the thing.
// scripts/skip-reporter.mjs then says what was skipped and why, and fails the run under .ci/run.

import { chmodSync, statSync } from "node:fs";
import { TestRunner } from "vitest";

const nodePty = await import("node-pty").catch(() => undefined);

// On macOS node-pty starts each program through a helper, which it ships without its execute bit.
if (nodePty !== undefined && process.platform === "darwin") {
  const helper = `node_modules/node-pty/prebuilds/darwin-${process.arch}/spawn-helper`;
  const found = statSync(helper, { throwIfNoEntry: false });
  if (found !== undefined && (found.mode & 0o111) === 0) chmodSync(helper, 0o755);
}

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
  // Wine has no junctions, lets two processes listen on one named pipe, and shows no sign that an
  // open file has been deleted.
  "no Wine": {
    met: process.platform !== "win32" || process.env.WINECONFIGDIR === undefined,
    note: "they need a part of Windows that Wine lacks",
  },
};

/** For a test that can do its job in another way, or most of its job, without the thing. */
export const has = (thing: keyof typeof NEEDS) => NEEDS[thing].met;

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
