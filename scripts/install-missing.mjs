// Prepares a clone of the repository, so that `npm start` and `npm test` work with no other step.
// The script stops if Node is too old for the build tools. It installs the packages in the lock
// file if any is missing, or if the lock file has changed.
//
// An old Node must be able to read this file, so it uses only old JavaScript.

// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node does not know the node: prefix.
import { spawnSync } from "child_process";
import { existsSync, readFileSync, statSync } from "fs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(
    `A clone of mx645 needs Node 20.19, or 22.12 or later, and this is Node ${process.versions.node}.`,
  );
  process.exit(1);
}

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const needed = Object.keys({ ...dependencies, ...devDependencies });

// The tests also need the tools' executables, which `npm install --omit=optional` leaves out. If
// esbuild's executable is installed, the script assumes that the others are too.
if (process.argv.includes("--all")) needed.push(`@esbuild/${process.platform}-${process.arch}`);

if (
  modified("node_modules/.package-lock.json") < modified("package-lock.json") ||
  needed.some((name) => !existsSync(`node_modules/${name}`))
) {
  console.error("Installing dependencies (once).");
  const options = { shell: true, stdio: ["ignore", 2, 2] };
  process.exit(spawnSync("npm ci --include=dev --include=optional", options).status === 0 ? 0 : 1);
}
