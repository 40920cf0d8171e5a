// How the program and the benchmarks are bundled: alike, so that what is measured is what is run.

import { build } from "esbuild";

/** Packages that are native or read their own files, and so stay outside and are loaded on demand. */
export const EXTERNAL = ["node-pty", "@node-rs/argon2", "blessed", "@xterm/headless"];

/** As CommonJS, Node starts it sooner, and V8 treats its top-level constants as constants. */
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

/** The worker thread that hashes passwords needs a file of its own, beside the program that starts it. */
export const buildHashWorker = (folder) =>
  build({
    ...AS_COMMON_JS,
    entryPoints: ["cli/host/argon2-worker.ts"],
    outfile: `${folder}/argon2-worker.cjs`,
    mainFields: ["module", "main"],
  });
