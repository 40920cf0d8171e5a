// Invalid structures that have valid checksums. The check names each one, and repair fixes it.

import { expect, test } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { Pack } from "../../emu/disk/pack.js";
import { ENTRY, HEADER } from "../../hierarchy/directories/directory-layout.js";
import { Volume } from "../../images/volume.js";
import { PREAMBLE } from "../../sysctl/tables/hashed-table.js";
import { SimulatedClock } from "../harness/simulated-host.js";
import { testSite } from "../harness/sites.js";
import { buildDisk, problemsOn, TestSystem } from "../harness/test-system.js";
import { relabel, repaired } from "./repairing.js";

const NOTE = ">udd>Lab>note";
const intact = await buildDisk(testSite({ files: { [NOTE]: "kept\n" } }));

async function forged(path, change) {
  const [disk, clock] = [new MemoryDisk([...intact.records]), new SimulatedClock()];
  const { hierarchy, machine } = await Volume.open(disk, clock, 64);
  change(hierarchy.walk().branch(path));
  await clock.finish(machine.storage.commit());
  return disk;
}

test.each([
  [
    NOTE,
    "Its ACL has a name that is not a valid access name",
    (entry) => Object.assign(entry, { acl: [{ name: "a.b.c.d", mode: 15 }] }),
  ],
  [NOTE, "Its ring brackets are out of order", (entry) => entry.set(ENTRY.writeBracket, 9)],
  [
    ">udd>Lab",
    "Its cells run past its last page",
    (entry) => HEADER.extent.set(entry.words, 0, 5000),
  ],
  [">udd>Lab", "Its count of 99 entries is wrong", (entry) => entry.set(ENTRY.entryCount, 99)],
])("%s: %s", async (path, problem, change) => {
  const disk = await forged(path, change);
  expect(await problemsOn(disk)).toEqual([`${path}: ${problem}.`]);
  const system = await TestSystem.boot((await repaired(disk)).copy);
  expect(system.get(NOTE)).toBe("kept\n");
});

test.each([
  ["entries", 24],
  ["first free entry", 28],
  ["pages", 32],
  ["free map's pages", 44],
])("a label with an impossible count of %s is refused at once", async (_, byte) => {
  const disk = new MemoryDisk([...intact.records]);
  relabel(disk, byte, 2 ** 32 - 1);
  await expect(Pack.open(disk)).rejects.toThrow(/counts in its label are impossible/);
});

test.each([
  ["cannot even be emptied", (log) => log.set(ENTRY.uid, 7777)],
  [
    "has filled its count",
    (log) => {
      log.resize(256);
      PREAMBLE.count.set(log.words, 0, 2 ** 36 - 1);
    },
  ],
  [
    "is charged to a full quota",
    (log) => {
      log.resize(0);
      log.set(ENTRY.systemCharged, false);
      log.parent.account.set(ENTRY.quota, 1);
      log.parent.account.set(ENTRY.quotaUsed, 1);
    },
  ],
])("a log that %s stops no login, and the operator still sees it", async (_, change) => {
  const system = await TestSystem.boot(await forged(">sc1>log", change));
  system.expectsTrouble = true;
  await system.login("Smith Lab");
  expect(system.log.at(-1)).toMatch(/login: Smith\.Lab/);
});
