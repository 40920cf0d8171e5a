// Bundles the benchmarks and runs them.
//
//   npm run bench -- --help
import { spawnSync } from "node:child_process";
import { build } from "esbuild";
import { AS_COMMON_JS, buildHashWorker, EXTERNAL } from "./bundling.mjs";

const folder = "node_modules/.cache/mx645";
const outfile = `${folder}/bench.cjs`;
await buildHashWorker(folder);
await build({
  ...AS_COMMON_JS,
  entryPoints: ["bench/main.ts"],
  outfile,
  external: [...EXTERNAL, "benny"],
});
const { status } = spawnSync(process.execPath, ["--expose-gc", outfile, ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exitCode = status ?? 1;
