// Tests backups, repairs, and the copying of whole trees, through the built program.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  bootProgram,
  digestOf,
  mx645,
  PROGRAM,
  scratchFolder,
  telnet,
  writeFiles,
} from "../harness/program.js";

const HOME = ">udd>ProgLing>Smith";

function withImage() {
  const folder = scratchFolder();
  const run = (...words) => mx645(folder, ["image", ...words]);
  run("create", "a.img");
  return { folder, run, image: join(folder, "a.img") };
}

test("a backup of a busy system is intact, and has all that was done before it", async () => {
  const { folder, run } = withImage();
  const { port } = await bootProgram(folder, "a.img", "--ptys", "0");
  const [smith, jones] = [telnet(port), telnet(port)];
  await smith.login("Smith");
  await jones.login("Jones");
  await smith.run("copy >samples>hello.alm just_now");
  let busy = true;
  const committing = (async () => {
    while (busy) await jones.run("add_user Lee ProgLing; remove_user Lee ProgLing");
  })();
  const words = [PROGRAM, "image", "backup", "a.img", "b.img"];
  const backup = spawn(process.execPath, words, { cwd: folder, stdio: "ignore" });
  expect(await once(backup, "exit")).toEqual([0, null]);
  busy = false;
  await committing;
  expect(run("check", "b.img").stdout).toMatch(/is clean/);
  expect(run("get", "b.img", `${HOME}>just_now`).stdout).toMatch(/Hello/);
  expect(run("backup", "a.img", "b.img").stderr).toMatch(/never overwritten/);
});

test("a damaged image is not backed up, and --repair writes a repaired copy beside it", () => {
  const { folder, run, image } = withImage();
  const bytes = readFileSync(image);
  bytes[4608 * 10 + 9] ^= 1;
  writeFileSync(image, bytes);
  const digest = digestOf(image);
  expect(run("backup", "a.img", "b.img")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/No backup was made.*\n.*--repair/),
  });
  expect(run("check", "a.img", "--repair")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/a\.repaired\.img\.\nEverything was saved/),
  });
  expect(run("check", "--repair", "a.img").stderr).toMatch(/a\.repaired\.img exists already/);
  expect(run("check", "a.repaired.img").status).toBe(0);
  expect([digestOf(image), readdirSync(folder).sort()]).toEqual([
    digest,
    ["a.img", "a.repaired.img"],
  ]);
});

test.each([
  ["both labels", () => [0, 1]],
  ["the table of contents", (bytes) => [bytes.readUInt32BE(36)]],
])("--repair does not suggest --repair when it cannot repair %s", (_, recordsIn) => {
  const { run, image } = withImage();
  const bytes = readFileSync(image);
  for (const record of recordsIn(bytes)) bytes.fill(0x55, record * 4608 + 60, record * 4608 + 90);
  writeFileSync(image, bytes);
  expect(run("check", "a.img", "--repair")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/\nIt cannot be repaired\. Restore it from a backup\.\n$/),
  });
});

test("a tree goes in whole or not at all, and comes out the same", () => {
  const { folder, run } = withImage();
  const files = { "a.txt": "one\n", "deep/er/b": "twö\n", empty: "" };
  mkdirSync(join(writeFiles(join(folder, "in"), Object.entries(files)), "bare"));
  expect(run("put", "a.img", "in", `${HOME}>tree`)).toMatchObject({ status: 0, stderr: "" });
  expect(run("get", "a.img", `${HOME}>tree`, "out")).toMatchObject({
    status: 0,
    stdout: "Copied 3 segments into out.\n",
  });
  const tree = (name) => readdirSync(join(folder, name), { recursive: true }).sort();
  expect(tree("out")).toEqual(tree("in"));
  expect(readFileSync(join(folder, "out/deep/er/b"), "utf8")).toBe("twö\n");
  expect(run("get", "a.img", `${HOME}>tree`, "out")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/is there already/),
  });

  writeFileSync(join(folder, "in/zz"), "x".repeat(2 ** 20 + 1));
  expect(run("put", "a.img", "in", `${HOME}>second`).stderr).toMatch(/256K words.*second>zz/);
  expect(run("ls", "a.img", HOME).stdout).not.toMatch(/second/);
});

test("a tree comes out without what is not text, and no guest's name leads out of its folder", async () => {
  const { folder, run } = withImage();
  const smith = telnet((await bootProgram(folder, "a.img", "--ptys", "0")).port);
  await smith.login("Smith");
  await smith.run("alm >samples>hello; link >sc1 way; create_dir d; create d>escaped; rename d ..");
  const { status, stderr } = run("get", "a.img", ">udd>ProgLing", "out/here");
  expect(stderr).toMatch(
    /installed\.pdt\. .*ring brackets[\s\S]*hello\. .*not text[\s\S]*way\. It is a link[\s\S]*>\.\.\. Its name cannot/,
  );
  expect(status).toBe(1);
  expect(readdirSync(folder, { recursive: true }).join()).not.toMatch(/escaped/);
});
