// Loads a test's module as one bundle with the product's code, optionally with a fault put in.
//
// Long runs go several times faster so, since the test runner makes each import a property access.

import { readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

let bundles = 0;

/** A mutation is [file, old text, new text]. The old text must be there. */
export async function importBundled(entry, mutation?) {
  const outfile = resolve(`node_modules/.cache/mx645/bundle-${process.pid}-${bundles++}.mjs`);
  const mutate = ({ path }) => {
    if (path !== resolve(mutation[0])) return undefined;
    const source = readFileSync(path, "utf8");
    if (!source.includes(mutation[1]))
      throw new Error(`${mutation[0]} no longer holds ${mutation[1]}`);
    return { contents: source.replace(mutation[1], mutation[2]), loader: "ts" };
  };
  const plugins = mutation
    ? [{ name: "mutation", setup: (hooks) => hooks.onLoad({ filter: /\.ts$/ }, mutate) }]
    : [];
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins,
  });
  try {
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(outfile);
  }
}
