// The image is deleted, moved or overwritten while the built program is running on it.

import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOME, IMAGE, starterImage, TEXTS } from "../harness/lines.js";
import { needs } from "../harness/needs.js";
import { bootProgram, digestOf, mx645, telnet } from "../harness/program.js";

const RESCUED = `${IMAGE}.rescued-1.img`;

async function bootWithBrown(folder, image = IMAGE) {
  const system = await bootProgram(folder, image, "--ptys", "0");
  const brown = telnet(system.port);
  await brown.login("Brown");
  const write = (name) => brown.run(`edm ${name}\r${name} text\r.\rw\rq`);
  async function stop() {
    system.operator.write("shutdown\n");
    expect(await system.exit).toBe(0);
  }
  return { ...system, write, stop };
}

function expectWhole(folder, image, names) {
  expect(mx645(folder, ["image", "check", image]).stdout).toMatch(/is clean/);
  const get = (name) => mx645(folder, ["image", "get", image, `${HOME}>${name}`]).stdout;
  for (const name of names) expect(get(name)).toBe(`${name} text\n`);
  expect(get("long") === TEXTS.long).toBe(true);
}

function overwriteMiddle(image) {
  const descriptor = fs.openSync(image, "r+");
  fs.writeSync(descriptor, Buffer.alloc(100_000, 1), 0, 100_000, 50_000);
  fs.closeSync(descriptor);
}

test.each([
  ["deleted", (image) => fs.rmSync(image)],
  ["moved", (image) => fs.renameSync(image, `${image}.away`)],
  ["replaced", (image, backup) => fs.renameSync(backup, image)],
  ["overwritten", (image, backup) => fs.writeFileSync(image, fs.readFileSync(backup))],
  ["cut short", (image) => fs.truncateSync(image)],
  ["overwritten", overwriteMiddle],
])(
  "an image that is %s (%#) is left alone, and the work goes on in a new one",
  async (event, spoil) => {
    // Windows refuses to rename a file over one that is open.
    if (event === "replaced") needs("unix");
    if (event === "deleted") needs("no Wine");
    const folder = starterImage();
    const [image, backup] = [join(folder, IMAGE), join(folder, "backup")];
    fs.copyFileSync(image, backup);
    const system = await bootWithBrown(folder);
    await system.write("before");
    spoil(image, backup);
    const digest = () => fs.existsSync(image) && digestOf(image);
    const left = digest();

    await system.write("after");
    expect(await system.operator.expect(/Everything was recovered/)).toMatch(
      new RegExp(`disk: ${IMAGE} was .*${event}.*a new image, .*${RESCUED}`),
    );
    expect(mx645(folder, ["boot", RESCUED]).stderr).toContain(`by process ${system.child.pid}`);
    // The editor has acknowledged its write, so not even a kill may lose it.
    system.child.kill("SIGKILL");
    await system.exit;
    expect(digest()).toBe(left);
    expectWhole(folder, RESCUED, ["before", "after"]);
  },
);

test("a change first noticed at shutdown is reported, and the next boot points to the new image", async () => {
  needs("no Wine");
  const folder = starterImage();
  const system = await bootWithBrown(folder);
  await system.write("before");
  fs.rmSync(join(folder, IMAGE));
  await system.stop();
  expect(system.errors.text).toMatch(/was deleted .*rescued-1\.img[\s\S]*Everything was recovered/);
  expectWhole(folder, RESCUED, ["before"]);
  const next = await bootProgram(folder, "--ptys", "0");
  await next.errors.expect(/rescued-1\.img holds the work that was rescued/);
});

test("the system outlives its image's folder, and then its rescued image too", async () => {
  needs("unix");
  const folder = starterImage();
  fs.mkdirSync(join(folder, "inner"));
  fs.renameSync(join(folder, IMAGE), join(folder, "inner", IMAGE));
  const system = await bootWithBrown(folder, `inner/${IMAGE}`);
  fs.rmSync(join(folder, "inner"), { recursive: true });
  await system.write("first");
  await system.operator.expect(/Everything was recovered/);
  fs.truncateSync(join(folder, "inner", RESCUED));
  await system.write("second");
  await system.stop();
  expectWhole(folder, `inner/${IMAGE}.rescued-2.img`, ["first", "second"]);
});

test("while no new image can be made, nothing is acknowledged, and then it is saved", async () => {
  needs("unix");
  const folder = starterImage();
  const inner = join(folder, "inner");
  fs.mkdirSync(inner);
  fs.renameSync(join(folder, IMAGE), join(inner, IMAGE));
  const system = await bootWithBrown(folder, `inner/${IMAGE}`);
  fs.rmSync(inner, { recursive: true });
  fs.writeFileSync(inner, "");
  const writing = telnet(system.port);
  await writing.login("Brown");
  writing.write("edm first\rfirst text\r.\rw\r");
  await writing.expect(/no new image could be made.*lost if the system stops now/);
  fs.rmSync(inner);
  await system.operator.expect(/all changes are saved again/);
  await system.stop();
  expectWhole(folder, `inner/${RESCUED}`, ["first"]);
});

test("touch, chmod and a second name change nothing", async () => {
  const folder = starterImage();
  const image = join(folder, IMAGE);
  const system = await bootWithBrown(folder);
  fs.utimesSync(image, 1e9, 1e9);
  fs.chmodSync(image, 0o640);
  fs.linkSync(image, join(folder, "other"));
  await system.write("after");
  await system.stop();
  expect(fs.readdirSync(folder).sort()).toEqual([IMAGE, "other"]);
  expectWhole(folder, IMAGE, ["after"]);
});
