// Tests the built program when a package is missing, or Node is too old or lacks a feature.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { IMAGE, starterImage } from "../harness/lines.js";
import { needs } from "../harness/needs.js";
import {
  bootProgram,
  mx645,
  Peer,
  PROGRAM,
  scratchFolder,
  telnet,
  writeFiles,
} from "../harness/program.js";

/** Installs the built program in a folder of its own, with every package but one. */
function installationWithout(missing) {
  needs("no Wine");
  const folder = starterImage();
  for (const name of ["dist", "package.json"])
    cpSync(name, join(folder, name), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync("node_modules").filter(
    (name) => name !== missing && name[0] !== ".",
  ))
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name), "junction");
  return folder;
}

async function bootInstallation(folder) {
  const child = spawn(process.execPath, ["dist/mx645.js", "boot", "--port", "0"], { cwd: folder });
  const exit = once(child, "close");
  // Windows cannot delete the folder until the process that works in it has ended.
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exit;
  });
  const [output, errors] = [child.stdout, child.stderr].map((stream) => {
    const peer = new Peer((text) => child.stdin.write(text));
    stream.on("data", (bytes) => peer.hear(String(bytes))).on("end", () => peer.end());
    return peer;
  });
  const heading = await output.expect(/^ready\n/m);
  return { output, errors, heading, port: Number(/^telnet: \S+ (\d+)/.exec(heading)[1]) };
}

function addUnbuiltPackage(folder) {
  needs("ptys");
  const filter = (path) => !["build", "prebuilds"].includes(basename(path));
  const source = resolve("node_modules/node-pty");
  cpSync(source, join(folder, "node_modules/node-pty"), { recursive: true, filter });
}

test.each([
  ["is not installed", () => needs("unix")],
  ["has no native module", addUnbuiltPackage],
])("when node-pty %s, one line says why, and telnet works", async (_what, prepare) => {
  const folder = installationWithout("node-pty");
  prepare(folder);
  const { errors, heading, port } = await bootInstallation(folder);
  expect(heading).toMatch(/^telnet: \S+ \d+\nready\n/);
  const remarks = (await errors.expect(/To stop/)).split("\n");
  expect(remarks.filter((line) => /pty|attach|^\s+at /.test(line))).toEqual([
    expect.stringMatching(/^There are no pty lines, because node-pty .*compiler\. Telnet still/),
  ]);
  expect(await telnet(port).login("Smith")).toMatch(/logged in/);
  expect(mx645(folder, ["attach"]).stderr).toMatch(/no pty lines.*\n.*connect by telnet/);
});

test("the project's types compile without node-pty", () => {
  const folder = installationWithout("node-pty");
  for (const name of [
    ...JSON.parse(readFileSync("tsconfig.json", "utf8")).include,
    "tsconfig.json",
    "tsconfig.types.json",
  ])
    cpSync(name, join(folder, name), { recursive: true });
  const words = [resolve("scripts/declarations.mjs")];
  expect(spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8" })).toMatchObject({
    stdout: "",
    stderr: "",
    status: 0,
  });
  expect(existsSync(join(folder, "dist/types/cli/library.d.ts"))).toBe(true);
});

test("without the native argon2 module, passwords work, and are the same passwords", async () => {
  const folder = installationWithout("@node-rs");
  const { output, port } = await bootInstallation(folder);
  const smith = telnet(port);
  await smith.expect(/^Load = .*\n/m);
  for (const wrong of ["", "wrong"]) {
    smith.write(`login Smith\r${wrong}\r`);
    await smith.expect(/Login incorrect/);
  }
  smith.write("login Smith -change_password\rsmith\rzwölf\rzwölf\r");
  await smith.expect(/logged in/);
  output.write("shutdown\n");
  await output.closed();

  const native = await bootProgram(folder, "--ptys", "0");
  expect(await telnet(native.port).login("Smith", "zwölf")).toMatch(/logged in/);
});

test("with no way to hash a password, boot refuses before it is ready", () => {
  const folder = installationWithout("@node-rs");
  writeFiles(folder, [["plain.cjs", "delete globalThis.WebAssembly;"]]);
  const words = ["-r", "./plain.cjs", "dist/mx645.js", "boot", "--port", "0"];
  expect(spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8" })).toMatchObject({
    stdout: "",
    stderr: expect.stringMatching(/^mx645: Passwords cannot be hashed.*\n.*\n$/),
    status: 1,
  });
});

/** Runs a script under a Node that claims another version. scripts/try-hosts.mjs uses real ones. */
function asVersion(version, ...words) {
  const pretence = `Object.defineProperty(process.versions, "node", { value: "${version}" });`;
  const folder = writeFiles(scratchFolder(), [["pretend.cjs", pretence]]);
  return spawnSync(process.execPath, ["-r", join(folder, "pretend.cjs"), ...words], {
    encoding: "utf8",
  });
}

test("the command runs on the oldest Node that the package names, and refuses the one before", () => {
  expect(JSON.parse(readFileSync("package.json", "utf8")).engines.node).toBe(">=20.8");
  expect(asVersion("20.8.0", PROGRAM, "--version").status).toBe(0);
  expect(asVersion("20.7.0", PROGRAM, "boot", IMAGE)).toMatchObject({
    stderr: "mx645 needs Node 20.8 or later, and this is Node 20.7.0.\n",
    status: 1,
  });
});

test.each(["20.18.3", "21.7.0", "22.11.0"])("a clone refuses Node %s in one line", (version) => {
  expect(asVersion(version, "scripts/install-missing.mjs")).toMatchObject({
    stderr: expect.stringMatching(/^A clone of mx645 needs Node 20\.19, .*\n$/),
    status: 1,
  });
});
