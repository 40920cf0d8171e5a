// Writes the library's type declarations into dist/types.
//
// The TypeScript compiler's executable is an optional package, which `npm install --omit=optional`
// leaves out. Such an install must still produce a working program, so the declarations are then
// skipped. They are never skipped when the package is being packed or published.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const packing = ["pack", "publish"].includes(process.env.npm_command);

if (
  existsSync(`node_modules/@typescript/typescript-${process.platform}-${process.arch}`) ||
  packing
) {
  const words = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"];
  process.exitCode = spawnSync(process.execPath, words, { stdio: "inherit" }).status ?? 1;
} else {
  console.error("The library gets no type declarations, because optional packages were left out.");
}
