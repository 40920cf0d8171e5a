// A table from a newer release is refused and left unchanged, wherever it is met.

import { describe, expect, test } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { readContents } from "../../hierarchy/segments/contents.js";
import { System } from "../../images/system.js";
import { Volume } from "../../images/volume.js";
import { installPmf, installSmf } from "../harness/administration.js";
import { CheapCryptography, SimulatedClock } from "../harness/simulated-host.js";
import { entries, SMF, testSite } from "../harness/sites.js";
import { buildDisk, problemsOn, TestSystem } from "../harness/test-system.js";
import { repaired } from "./repairing.js";

const LAB_PDT = ">udd>Lab>Lab.installed.pdt";
const VERSION_WORD = 1;
const intact = await buildDisk(testSite());

async function withVersion(path, version, from = intact) {
  const [disk, clock] = [new MemoryDisk([...from.records]), new SimulatedClock()];
  const { hierarchy, machine } = await Volume.open(disk, clock, 64);
  hierarchy.walk().branch(path).words.set(VERSION_WORD, version);
  await clock.finish(machine.storage.commit());
  return disk;
}

const versions = (table) => `${table} is version 2, and this release reads up to version 1`;
const newer = (table) => ({ kind: "newer", message: `the ${versions(table)}` });
const wordsAt = (system, path) =>
  system.inRingZero((hierarchy) => readContents(hierarchy.walk().branch(path)).words);

const NEEDED_AT_BOOT = [
  ["SAT", ">sc1>sat"],
  ["PNT", ">sc1>pnt"],
  ["log", ">sc1>log"],
];

test.each(NEEDED_AT_BOOT)("a newer %s stops the boot before any write", async (table, path) => {
  const disk = await withVersion(path, 2);
  const written = [];
  disk.write = (record) => written.push(record);
  const host = { disk, clock: new SimulatedClock(), cryptography: new CheapCryptography() };
  await expect(System.boot(host, 64)).rejects.toMatchObject(newer(table));
  await host.clock.advance(5000);
  expect(written).toEqual([]);
});

test.each([...NEEDED_AT_BOOT, ["PDT of Lab", LAB_PDT]])(
  "check and repair do not take a newer %s for damage",
  async (table, path) => {
    const disk = await withVersion(path, 2);
    await expect(problemsOn(disk)).rejects.toMatchObject(newer(table));
    await expect(repaired(disk)).rejects.toMatchObject(newer(table));
  },
);

test.each([">sc1>sat", ">sc1>pnt", LAB_PDT])("version 0 in %s is damage", async (path) => {
  const disk = await withVersion(path, 0);
  expect(await problemsOn(disk)).toEqual([expect.stringContaining(`${path}: `)]);
  await (await TestSystem.boot((await repaired(disk)).copy)).login("Admin SysAdmin");
});

describe("one project's newer PDT", () => {
  const REFUSAL = `The ${versions("PDT of Lab")}. Use a newer release of mx645.`;

  async function boot() {
    const system = await TestSystem.boot(await withVersion(LAB_PDT, 2));
    system.expectsTrouble = true;
    return system;
  }

  test("refuses logins on that project, and leaves the other projects working", async () => {
    const system = await boot();
    expect((await system.tryLogin("Smith Lab")).answer).toContain(`Login refused: ${REFUSAL}`);
    expect(await (await system.connect()).attempt("enter Guest Lab")).toContain(REFUSAL);
    const jones = await system.login("Jones ProgLing");
    await jones.run("add_user Green ProgLing");
    await system.login("Green ProgLing");
  });

  test("is not read, replaced, moved or deleted by any command", async () => {
    const system = await boot();
    const admin = await system.login("Admin SysAdmin");
    const before = wordsAt(system, LAB_PDT);
    for (const command of [
      "print_pdt Lab",
      "explain_login Smith Lab",
      "add_user Lee Lab",
      "remove_user Smith Lab",
      "edit_proj Lab -projectdir >udd>Moved",
      "delete_proj Lab",
    ])
      expect(await admin.run(command), command).toContain(REFUSAL);
    for (const controls of ["-check", ""])
      expect(await installPmf(admin, "Lab", entries("Lee"), controls)).toContain(REFUSAL);

    // A project that is dropped from the SAT leaves its PDT behind, where a new one would meet it.
    const withoutLab = SMF.replace(/projectid: Lab;.*end;/s, "end;");
    expect(await installSmf(admin, withoutLab)).toMatch(/installed\.\n {2}Dropped: Lab/);
    system.put(">sc1>site.smf", withoutLab);
    expect(await admin.run("new_proj Lab")).toContain(REFUSAL);
    expect(wordsAt(system, LAB_PDT)).toEqual(before);
    expect(system.log.filter((line) => / bug: /.test(line))).toEqual([]);
  });
});

test.each([
  ["PDT", LAB_PDT],
  ["SAT", ">sc1>sat"],
])("a newer %s that a user submits is not installed", async (table, path) => {
  const system = await TestSystem.boot(new MemoryDisk([...intact.records]));
  const admin = await system.login("Admin SysAdmin");
  const [name, before] = [`x.${table.toLowerCase()}`, wordsAt(system, path)];
  system.putWords(`>udd>SysAdmin>Admin>${name}`, before.with(VERSION_WORD, 2));
  expect(await admin.run(`install ${name}`)).toContain(
    `not installed: It is a ${table} of version 2, not 1: convert it again, or use a newer release`,
  );
  expect(wordsAt(system, path)).toEqual(before);
});

test("a newer approved list approves nothing, and its ratio is not used", async () => {
  const path = ">sc1>approved_commands";
  const site = testSite({ Lab: "personid: Green; initproc: special_listener;" });
  const system = await TestSystem.boot(await buildDisk(site));
  const ratio = () => system.inRingZero(() => system.system.control.context.tables.governorRatio);
  system.putWords(path, wordsAt(system, path).with(8, 7));
  expect(ratio()).toBe(7);
  system.putWords(path, wordsAt(system, path).with(VERSION_WORD, 2));
  expect(ratio()).toBe(45);
  expect((await system.tryLogin("Green Lab")).answer).toMatch(
    /an approved list of version 2, not 1.*newer release[\s\S]*Only logout is available/,
  );
});
