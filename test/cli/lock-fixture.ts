// Runs the lock or `attach` in a process of its own, on a scratch file that stands for an image.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";
import { EXTERNAL } from "../../scripts/bundling.mjs";

export function scratchImage() {
  const folder = mkdtempSync(join(tmpdir(), "mx645-lock-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const image = join(folder, "site.img");
  writeFileSync(image, "");
  return image;
}

let programs = 0;

/**
 * Node's arguments to run some source text, which imports from the project's root.
 * The text goes into a file, because Windows allows a command line only 32,767 characters.
 */
export function program(contents: string) {
  const outfile = resolve(`node_modules/.cache/mx645/program-${process.pid}-${programs++}.mjs`);
  buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    platform: "node",
    format: "esm",
    external: EXTERNAL,
    outfile,
  });
  onTestFinished(() => rmSync(outfile));
  return [outfile];
}

export function start(nodeArguments: string[]) {
  const child = spawn(process.execPath, nodeArguments);
  onTestFinished(() => void child.kill("SIGKILL"));
  const run = { child, stdout: "", stderr: "", ended: once(child, "close") };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (text) => {
      run[name] += text;
    });
  }
  return run;
}
