// Writes the library's type declarations into dist/types.
//
// The compiler's executable is an optional package. `npm install --omit=optional` leaves it out, and
// must still give a program that runs. Only a package that is being packed cannot do without types.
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
