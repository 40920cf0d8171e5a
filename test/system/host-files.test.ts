// Tests the built program with full disks, odd paths, stale images and interruptions.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { canNameFile } from "../../cli/subcommands/image-export.js";
import { eventually, HOME, IMAGE, starterImage, TEXTS } from "../harness/lines.js";
import { needs, unprivileged } from "../harness/needs.js";
import {
  bootProgram,
  mx645,
  PROGRAM,
  scratchFolder,
  telnet,
  writeFiles,
} from "../harness/program.js";

/** Runs a line of the shell, in which "$@" is the program. */
function inShell(folder, line, before = []) {
  needs("unix");
  const words = ["-c", line, "sh", ...before, process.execPath, PROGRAM];
  return spawnSync("sh", words, { cwd: folder, encoding: "utf8" });
}

const GET_LONG = `"$@" image get ${IMAGE} "${HOME}>long"`;

test("output that a file takes only in part is a failure", () => {
  const { status, stderr } = inShell(starterImage(), `ulimit -f 50; ${GET_LONG} > out`);
  expect(stderr).toMatch(/^mx645: Cannot write all of the output: the file would be larger/);
  expect(status).toBe(1);
});

test("a file that get could not finish is not left behind", () => {
  const folder = starterImage();
  expect(inShell(folder, `ulimit -f 50; ${GET_LONG} out`).status).toBe(1);
  expect(fs.readdirSync(folder)).toEqual([IMAGE]);
});

test.each([
  `image ls ${IMAGE}`,
  `image check ${IMAGE}`,
  `image get ${IMAGE} /samples/hello.alm`,
  `image get ${IMAGE} /udd/Class/Class.pmf | "$@" cv_pmf - --print`,
  "--help",
  "--version",
  "boot --port 0 --ptys 0",
])("%s fails when its output goes to a full disk", (line) => {
  needs("linux");
  const { status, stderr } = inShell(starterImage(), `echo shutdown | "$@" ${line} > /dev/full`);
  expect(stderr.match(/Cannot write all of the output: the disk is full/g)).toHaveLength(1);
  expect(status).toBe(1);
});

test("a pipe that its reader closes is no failure", () => {
  const { stderr } = inShell(starterImage(), `{ ${GET_LONG}; echo "status $?" >&2; } | head -n 1`);
  expect(stderr).toBe("status 0\n");
});

test("while commits fail, every reader says what it lacks, and fails", async () => {
  needs("linux");
  const folder = starterImage();
  const system = await bootProgram(folder, "--ptys", "0");
  const limit = (size) => spawnSync("prlimit", [`--pid=${system.child.pid}`, `--fsize=${size}:`]);
  const brown = telnet(system.port);
  await brown.login("Brown");
  expect(limit(10_000).status).toBe(0);
  await brown.run("create unsaved");

  for (const line of ["backup copy.img", `ls ${HOME}`, `get ${HOME}>short`, "check"]) {
    const [command, ...words] = line.split(" ");
    const { status, stdout, stderr } = mx645(folder, ["image", command, IMAGE, ...words]);
    expect(stderr).toMatch(/lacks all changes since \d{4}-.*could not be written \(EFBIG/);
    expect(stdout).not.toMatch(/Copied|unsaved/);
    expect(status).toBe(1);
  }
  expect(mx645(folder, ["image", "check", "copy.img"]).status).toBe(0);
  limit("unlimited");
  expect(mx645(folder, ["image", "backup", IMAGE, "later.img"]).status).toBe(0);
  expect(mx645(folder, ["image", "ls", "later.img", HOME]).stdout).toContain("unsaved");
});

test("a backup of a system that does not answer is not passed off as complete", async () => {
  needs("unix");
  const folder = starterImage();
  (await bootProgram(folder, "--ptys", "0")).child.kill("SIGSTOP");
  const { status, stderr } = mx645(folder, ["image", "backup", IMAGE, "copy.img"]);
  expect(stderr).toMatch(/may lack the latest changes/);
  expect(status).toBe(1);
});

test("every use of a bad host path names the cause", () => {
  needs("unix");
  const folder = starterImage();
  writeFiles(folder, [["afile", ""]]);
  fs.symlinkSync("loop", join(folder, "loop"));
  const causes = { "afile/x": /not a folder/, "loop/x": /circle/, ["x".repeat(300)]: /too long/ };
  const uses = [
    `image get ${IMAGE} /samples/hello.alm @`,
    `image get ${IMAGE} /samples @`,
    `image put ${IMAGE} @ /x`,
    `image backup ${IMAGE} @`,
    "image create new.img --site @",
    "image ls @",
    "boot @",
    "attach @",
    "cv_pmf @",
  ];
  const paths = Object.keys(causes);
  // Each use meets one bad path, and the first use meets all of them.
  const trials = uses.flatMap((use, index) =>
    (index === 0 ? paths : [paths[index % paths.length]]).map((path) => [use, path]),
  );
  for (const [use, path] of trials) {
    const { status, stderr } = mx645(folder, use.replace("@", path).split(" "));
    expect(stderr, use).toMatch(/^mx645: Cannot .*\n.*\n$/);
    expect(stderr, use).toMatch(causes[path]);
    expect(stderr, use).not.toContain("rescued");
    expect(status).toBe(1);
  }
});

test("an entry name is no file name if it means something else to the host", () => {
  const fit = (platform) =>
    ["a.b", "..", "a/b", "a\\b", "a:b", "con", "NUL.txt", "a.", "console"].filter((name) =>
      canNameFile(name, platform),
    );
  expect(fit("linux")).toEqual(["a.b", "a:b", "con", "NUL.txt", "a.", "console"]);
  expect(fit("win32")).toEqual(["a.b", "console"]);
});

/** Starts to build a site whose many passwords take seconds to hash. */
async function startSlowBuild() {
  needs("unix");
  const folder = scratchFolder();
  fs.cpSync("images/starter", join(folder, "site"), { recursive: true });
  const persmf = join(folder, "site/site.persmf");
  const persons = Array.from({ length: 5000 }, (_, n) => `personid: P${n}x; password: p;\n`);
  fs.writeFileSync(persmf, persons.join("") + fs.readFileSync(persmf, "utf8"));
  const words = [PROGRAM, "image", "create", IMAGE, "--site", "site"];
  const child = spawn(process.execPath, words, { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = once(child, "exit");
  await eventually(() => expect(fs.readdirSync(folder).join()).toContain(".partial"));
  return { folder, child, ended };
}

test.each(["SIGINT", "SIGTERM"])("%s during image create leaves nothing", async (signal) => {
  const { folder, child, ended } = await startSlowBuild();
  child.kill(signal);
  expect(await ended).toEqual([null, signal]);
  expect(fs.readdirSync(folder)).toEqual(["site"]);
});

test("what a killed image create left is removed by the next", async () => {
  const { folder, child, ended } = await startSlowBuild();
  child.kill("SIGKILL");
  await ended;
  mx645(folder, ["image", "create", IMAGE]);
  expect(fs.readdirSync(folder).sort()).toEqual([IMAGE, "site"]);
});

test("a backup into a folder that cannot be listed succeeds, and says so", () => {
  const folder = starterImage();
  const line = `mkdir -m 333 drop; "$@" image backup ${IMAGE} drop/copy.img; echo $?; chmod 700 drop`;
  expect(inShell(folder, line, unprivileged()).stdout).toMatch(/^Copied .*\n0\n$/);
  expect(fs.readdirSync(join(folder, "drop"))).toEqual(["copy.img"]);
});

test("put waits for an input that is non-blocking", async () => {
  needs("unix");
  const folder = starterImage();
  // Touching process.stdin makes a pipe non-blocking, as another program that shares it might.
  writeFiles(folder, [["unblock.cjs", "process.stdin;"]]);
  const words = ["-r", "./unblock.cjs", PROGRAM, "image", "put", IMAGE, "-", "/text"];
  const child = spawn(process.execPath, words, { cwd: folder });
  const ended = once(child, "exit");
  child.stdin.on("error", () => {});
  // The first part is more than a pipe holds, so the program has begun to read when it is gone.
  await new Promise((resolve) => child.stdin.write(TEXTS.long.repeat(3), resolve));
  await new Promise((resolve) => setTimeout(resolve, 100));
  child.stdin.end("the end\n");
  expect(await ended).toEqual([0, null]);
  expect(mx645(folder, ["image", "get", IMAGE, "/text"]).stdout).toMatch(/19999\nthe end\n$/);
});

test.each([
  ["--port 0", 'Type "mx645 boot" before it'],
  ["--site=x", 'Type "mx645 image create" before it'],
  ["ls site.img", 'Type "mx645 image ls"'],
  ["site.img", '"mx645 boot IMAGE"'],
])("mx645 %s names the subcommand that is missing", (line, advice) => {
  expect(mx645(".", line.split(" "))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(advice),
  });
});
