// Tests images whose contents are wrong but whose checksums are right, which only a bug or a forger
// could write. Check, repair and boot must each either work or refuse the image with a clear error.

import { expect, test } from "vitest";
import { isRefusal } from "../../base/refusal.js";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { UnusableDisk } from "../../emu/disk/label.js";
import { Pack } from "../../emu/disk/pack.js";
import { Page } from "../../emu/disk/page.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import { inferiors } from "../../hierarchy/directories/entry.js";
import { Volume } from "../../images/volume.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../harness/fuzz.js";
import { SimulatedClock } from "../harness/simulated-host.js";
import { testSite } from "../harness/sites.js";
import { buildDisk, problemsOn, snapshot, TestSystem } from "../harness/test-system.js";
import { relabel, repaired } from "../images/repairing.js";

const intact = await buildDisk(testSite({ files: { ">udd>Lab>long": "text\n".repeat(2000) } }));

/** Returns the keys of the directories and tables, whose words the system must interpret. */
async function structures() {
  const { hierarchy } = await Volume.open(snapshot(intact), new SimulatedClock());
  return [hierarchy.root, ...inferiors(hierarchy.root)]
    .filter((entry) => !entry.get(ENTRY.temporary) && entry.pages > 0)
    .filter((entry) => entry.kind === "directory" || entry.brackets.call === 0)
    .map((entry) => ({ index: entry.get(ENTRY.vtocIndex), uid: entry.get(ENTRY.uid) || 1 }));
}

function forgeWords(file, { below, pick }) {
  const [page, number] = [new Page(), below(file.length)];
  file.read(number, page);
  const filled = [0, ...Array(1024).keys()].filter(
    (at, index) => index === 0 || page.get(at) !== 0,
  );
  for (let count = 1 + below(3); count > 0; count--) {
    const at = Math.min(1023, pick(filled) + below(2));
    const near = 272 + below(200);
    const flipped = Number(BigInt(page.get(at)) ^ (1n << BigInt(below(36))));
    const values = [0, 2 ** 36 - 1, flipped, flipped, page.get(pick(filled))];
    page.set(at, pick([...values, near * 2 ** 18 + near, below(2 ** 36)]));
  }
  file.write(number, page);
}

async function forged(keys, random) {
  const disk = new MemoryDisk([...intact.records]);
  const part = random.below(10);
  if (part === 0) {
    const value = random.pick([0, 1, random.below(60), 513, 2 ** 32 - 1]);
    relabel(disk, 8 + 4 * random.below(12), value);
  } else {
    const pack = await Pack.open(disk);
    forgeWords(part === 1 ? pack.vtoc.file : pack.vtoc.open(random.pick(keys)), random);
    await pack.commit();
  }
  return disk;
}

/** Returns the work's result, or undefined if the work properly refuses the image as unusable. */
const unlessRefused = (work, codes = ["damaged"]) =>
  work.catch((error) => {
    if (!(error instanceof UnusableDisk || isRefusal(error, ...codes))) throw error;
  });

async function visit(disk, expectsTrouble) {
  const system = await TestSystem.boot(disk, 64);
  system.expectsTrouble = expectsTrouble;
  const { terminal, answer } = await system.tryLogin("Admin.SysAdmin");
  if (answer.includes("\nr ")) await terminal.run("list >udd>Lab; list_persons; print_log");
  await system.shutdown();
  return system.log;
}

test(
  "a forged image is checked, repaired and booted without a crash",
  async () => {
    const keys = await structures();
    let damagedCount = 0;
    for (let seed = SEED; seed < SEED + cases(60); seed++) {
      const random = randomFrom(Math.imul(seed, 0x9e3779b1));
      const disk = await forged(keys, random);
      try {
        const problems = await unlessRefused(problemsOn(disk));
        if (problems?.length !== 0) damagedCount++;
        await unlessRefused(repaired(disk));
        // An image in which the check found problems may be refused for any reason.
        const hasProblems = problems?.length !== 0;
        const log = await (hasProblems ? unlessRefused(visit(disk, true), []) : visit(disk, false));
        expect(log?.filter((line) => / bug: /.test(line)) ?? []).toEqual([]);
      } catch (error) {
        throw new Error(`with seed ${seed}`, { cause: error });
      }
    }
    expect(damagedCount).toBeGreaterThan(cases(60) / 4);
  },
  FUZZ_TIME_LIMIT,
);
