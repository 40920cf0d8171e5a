// The esbuild settings that the program and the benchmarks share. Both are bundled in the same way,
// so that the benchmarks measure the code that users run.

import { build } from "esbuild";

/**
 * The packages that are left out of a bundle, and loaded when they are first needed. They contain
 * compiled code or read files of their own.
 */
export const EXTERNAL = ["node-pty", "@node-rs/argon2", "blessed", "@xterm/headless"];

/**
 * Settings for a CommonJS bundle. Node starts such a bundle sooner than an ES module, and V8
 * optimizes its top-level constants as true constants.
 */
export const AS_COMMON_JS = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  external: EXTERNAL,
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "ownUrl" },
  banner: {
    js: '"use strict"; const ownUrl = require("node:url").pathToFileURL(__filename).href;',
  },
  logLevel: "warning",
};

/**
 * Bundles the worker thread that hashes passwords. A worker needs a file of its own, which must be
 * in the same folder as the program that starts it.
 */
export const buildHashWorker = (folder) =>
  build({
    ...AS_COMMON_JS,
    entryPoints: ["cli/host/argon2-worker.ts"],
    outfile: `${folder}/argon2-worker.cjs`,
    mainFields: ["module", "main"],
  });
