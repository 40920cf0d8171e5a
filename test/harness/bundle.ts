// Loads a test's module as one bundle, together with the product's code.
//
// Long runs are several times faster in a bundle, because the test runner turns each import into a
// property access. Each call loads a separate copy of the code, which shares no state with any
// other.

import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

let bundles = 0;

export async function importBundled(entry) {
  const outfile = resolve(`node_modules/.cache/mx645/bundle-${process.pid}-${bundles++}.mjs`);
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  try {
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(outfile);
  }
}
