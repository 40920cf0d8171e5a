// Lists the features of the host that some tests need. A test calls `needs`, and is skipped if the
// host lacks a feature. scripts/skip-reporter.mjs then says what was skipped and why. Under
// .ci/run, a skipped test fails the run.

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

/** Returns whether the host has a feature. Use this in a test that can also work without it. */
export const has = (thing: keyof typeof NEEDS) => NEEDS[thing].met;

/** Skips the current test unless the host has all of these features. */
export function needs(...things: (keyof typeof NEEDS)[]) {
  for (const { met, note } of things.map((thing) => NEEDS[thing]))
    if (!met) TestRunner.getCurrentTest().context.skip(note);
}

/** Starts a program in a pty (pseudo-terminal), or skips the test if the host has no ptys. */
export function spawnInPty(file, words, options) {
  needs("ptys");
  return nodePty.spawn(file, words, options);
}

/**
 * Returns the words to put before a command so that file permissions apply to it. Root normally
 * ignores permissions, so for root the words run the command without that privilege.
 */
export function unprivileged() {
  needs("unix");
  if (process.getuid() !== 0) return [];
  needs("linux");
  return ["setpriv", "--bounding-set=-all", "--inh-caps=-all"];
}
