// Installs the locked dependencies when they are absent or older than the lock file, so that
// `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  console.error("Installing dependencies (once).");
  const { status } = spawnSync("npm ci --include=dev", { shell: true, stdio: ["ignore", 2, 2] });
  process.exit(status ?? 1);
}
