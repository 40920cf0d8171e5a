// Tests the lock that lets only one host process at a time write an image.

import { linkSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { Failure } from "../../cli/failure.js";
import { lockImage } from "../../cli/image/image-lock.js";
import { needs } from "../harness/needs.js";
import { addName } from "../harness/program.js";
import { until } from "../terminals/host/switchboard.js";
import { program, scratchImage, start } from "./lock-fixture.js";

describe.each([process.platform, "freebsd"] as const)("the lock as on %s", (platform) => {
  if (platform === "freebsd") beforeEach(() => needs("unix"));
  const lock = (path: string) => lockImage(path, platform);

  async function holdElsewhere(image: string) {
    const holder = start(
      program(`import { lockImage } from "./cli/image/image-lock.js";
        await lockImage(${JSON.stringify(image)}, "${platform}");
        console.log("locked");
        process.stdin.resume();`),
    );
    await until(() => holder.stdout);
    return holder;
  }

  test("covers every path to the image, and no other image", async () => {
    const image = scratchImage();
    const held = await lock(image);
    expect(readdirSync(dirname(image))).toEqual(["site.img"]);
    addName(image, `${image}.soft`);
    linkSync(image, `${image}.hard`);
    for (const path of [image, `${image}.soft`, `${image}.hard`]) {
      await expect(lock(path)).rejects.toThrow(`${path} is in use by process ${process.pid}.`);
    }
    await (await lock(scratchImage())).release();
    await held.release();
    await (await lock(`${image}.hard`)).release();
  });

  test("names its holder, and goes when that is killed", async () => {
    const image = scratchImage();
    const { child, ended } = await holdElsewhere(image);
    await expect(lock(image)).rejects.toThrow(`in use by process ${child.pid}.`);
    child.kill("SIGKILL");
    await ended;
    await (await lock(image)).release();
  });

  test("holds while its holder is stopped, and goes when that is killed", async () => {
    needs("unix");
    const image = scratchImage();
    const { child, ended } = await holdElsewhere(image);
    child.kill("SIGSTOP");
    await expect(lock(image)).rejects.toThrow("does not answer");
    child.kill("SIGKILL");
    await ended;
    await (await lock(image)).release();
  });

  test("goes to exactly one of many who ask together", async () => {
    needs("no Wine");
    const image = scratchImage();
    const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => lock(image)));
    const winners = outcomes.filter((outcome) => outcome.status === "fulfilled");
    expect(winners).toHaveLength(1);
    await winners[0].value.release();
  });

  test("fails clearly for a file that is not there", async () => {
    const missing = lock(`${scratchImage()}.missing`);
    await expect(missing).rejects.toThrow(Failure);
    await expect(missing).rejects.toThrow("There is no image");
  });
});
