// Tests the rescue of an image that is larger than the copy kept in memory.

import { readFileSync, truncateSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { decodeText, encodeText } from "../../base/utf8.js";
import { hostClock } from "../../cli/host/host.js";
import { FileDisk } from "../../cli/image/file-disk.js";
import { GuardedDisk } from "../../cli/image/guarded-disk.js";
import { BLOCK_RECORDS } from "../../cli/image/image-mirror.js";
import { createImageFile } from "../../cli/image/new-file.js";
import { checkVolume } from "../../images/check.js";
import { getSegment, putSegment } from "../../images/copying.js";
import { Volume } from "../../images/volume.js";
import { HOME, IMAGE, starterImage, TEXTS } from "../harness/lines.js";
import { needs } from "../harness/needs.js";
import { mx645 } from "../harness/program.js";

/** The mirror holds one block. `>read`, `>unread` and the directories above them lie beyond it. */
async function spoilAndWrite(spoil) {
  const folder = starterImage();
  const [path, rescued] = [join(folder, IMAGE), join(folder, "rescued")];
  for (const name of ["read", "unread"])
    mx645(folder, ["image", "put", IMAGE, "-", `${HOME}>${name}`], TEXTS.long);
  const rehouse = (_mishap, fill) => createImageFile(rescued, fill).then(() => rescued);
  const disk = new GuardedDisk(path, new FileDisk(path, "write"), rehouse, BLOCK_RECORDS);
  onTestFinished(() => disk.close());
  const { hierarchy, machine } = await Volume.open(disk, hostClock);
  machine.storage.stop();
  getSegment(hierarchy, `${HOME}>read`);
  putSegment(hierarchy, `${HOME}>new`, encodeText("first\n"));
  await machine.storage.commit();

  spoil(path);
  putSegment(hierarchy, `${HOME}>new`, encodeText("second\n"));
  await machine.storage.commit();
  const file = new FileDisk(rescued, "read");
  onTestFinished(() => file.close());
  const volume = await Volume.open(file, hostClock);
  const text = (name) => decodeText(getSegment(volume.hierarchy, `${HOME}>${name}`));
  expect(text("new")).toBe("second\n");
  expect(text("read") === TEXTS.long).toBe(true);
  return checkVolume(volume).problems;
}

test("a deleted image is recovered whole from the file that is still open", async () => {
  needs("no Wine");
  expect(await spoilAndWrite(unlinkSync)).toEqual([]);
});

test.each([
  ["emptied", (path) => truncateSync(path)],
  ["filled with other bytes", (path) => writeFileSync(path, readFileSync(path).fill(7))],
])(
  "of an image that is %s, what is in core is saved, and the check names the rest",
  async (_, spoil) => {
    const problems = await spoilAndWrite(spoil);
    expect(problems).toContainEqual(expect.stringMatching(/>Brown>unread: .*damaged/));
    expect(problems.join()).not.toMatch(/>Brown>(read|new)/);
  },
);
