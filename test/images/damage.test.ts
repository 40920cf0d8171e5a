// Tests what is lost when the disk is damaged, both before and after repair.

import { describe, expect, test } from "vitest";
import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { LABEL_RECORDS } from "../../emu/disk/label.js";
import { randomFrom, SEED } from "../harness/fuzz.js";
import { testSite } from "../harness/sites.js";
import { buildDisk, problemsOn, TestSystem } from "../harness/test-system.js";
import { readImage } from "./plain-reader.js";
import { repaired } from "./repairing.js";

const HOME = ">udd>ProgLing>Smith";
const ESSAY = "All work and no play.\n".repeat(500);
const NOTES = Array.from({ length: 60 }, (_, index) => [`>udd>Lab>notes>n${index}`, `${index}\n`]);
const files = { [`${HOME}>essay`]: ESSAY, [`${HOME}>other`]: "safe\n" };

const intact = await buildDisk(testSite({ files: { ...files, ...Object.fromEntries(NOTES) } }));
const read = (disk) => readImage(Buffer.concat(disk.records));
const original = read(intact);
const inUse = [0, 1, ...original.records];
const recordOf = (path, page = 0) => original.entries.get(path).records[page];
/** Returns everything that an image holds, whichever records it is stored in. */
const lasting = (image) =>
  JSON.stringify([...image.entries], (key, value) => (key === "records" ? undefined : value));

function altered(record, change) {
  const disk = new MemoryDisk([...intact.records]);
  const bytes = disk.records[record].slice();
  change(bytes);
  disk.write(record, bytes);
  return disk;
}

const flipped = (record, bit) =>
  altered(record, (bytes) => {
    bytes[bit >> 3] ^= 1 << (bit & 7);
  });
const scribbled = (record) => altered(record, (bytes) => bytes.fill(0x5a, 40, 300));

async function bootDamaged(disk) {
  const system = await TestSystem.boot(disk);
  system.expectsTrouble = true;
  return system;
}

describe("a flipped bit", () => {
  test("in any record is found, lets the site boot, and is fixed by repair", async () => {
    const random = randomFrom(SEED);
    for (const record of inUse) {
      const disk = flipped(record, random.below(RECORD_BYTES * 8));
      expect(await problemsOn(disk), `record ${record}`).toHaveLength(1);
      const { copy, losses } = await repaired(disk);
      expect(losses).toEqual([]);
      expect(lasting(read(copy)) === lasting(original), `record ${record}`).toBe(true);

      const system = await bootDamaged(disk);
      await system.login("Smith.ProgLing");
      await system.shutdown();
    }
  });

  test("in a segment is named by pathname, and costs that segment alone", async () => {
    const disk = flipped(recordOf(`${HOME}>essay`, 1), 77);
    expect(await problemsOn(disk)).toEqual([expect.stringContaining(`${HOME}>essay: Record`)]);
    const system = await TestSystem.boot(disk);
    const smith = await system.login("Smith.ProgLing");
    expect(await smith.run("print essay")).toMatch(/print: .*checksum.*>Smith>essay/);
    expect(await smith.run("print other")).toContain("safe");
    expect(await smith.run("delete essay")).toBe("");
  });
});

describe("worse damage", () => {
  test("to any record leaves a clean copy, unless the site's own root is gone", async () => {
    const fatal = [];
    for (const record of inUse) {
      const disk = scribbled(record);
      try {
        expect(await problemsOn(disk), `record ${record}`).not.toEqual([]);
        const { copy, losses } = await repaired(disk);
        const changed = lasting(read(copy)) !== lasting(original);
        if (changed) expect(losses, `record ${record}`).not.toEqual([]);
        await (await bootDamaged(copy)).shutdown();
      } catch (error) {
        if (error.code !== "damaged") throw error;
        fatal.push(record);
      }
    }
    const expected = [recordOf(">"), recordOf(">sc1"), ...original.vtocRecords];
    expect(new Set(fatal)).toEqual(new Set(expected));
    expect(Math.min(...fatal)).toBeGreaterThanOrEqual(LABEL_RECORDS);
  });

  test("to a page of a segment costs that page", async () => {
    const { copy, losses } = await repaired(scribbled(recordOf(`${HOME}>essay`, 1)));
    expect(losses).toEqual([`${HOME}>essay: Page 1 is lost, and now holds zeros.`]);
    expect((await TestSystem.boot(copy)).get(`${HOME}>essay`)).toBe(
      ESSAY.slice(0, 4096) + "\0".repeat(4096) + ESSAY.slice(8192),
    );
  });

  test("to a page of a directory spares the entries on either side of it", async () => {
    const { copy, losses } = await repaired(scribbled(recordOf(">udd>Lab>notes", 1)));
    expect(losses.join("\n")).toMatch(/>udd>Lab>notes: Some.*No directory names \d+ segments/s);
    const system = await TestSystem.boot(copy);
    expect(system.get(">udd>Lab>notes>n0")).toBe("0\n");
    expect(system.get(">udd>Lab>notes>n59")).toBe("59\n");
  });

  test("to a PDT shuts that project alone, until it is installed again", async () => {
    const disk = scribbled(recordOf(">udd>Lab>Lab.installed.pdt"));
    const { copy, losses } = await repaired(disk);
    expect(losses.at(-1)).toContain("Nobody can log in on Lab");

    const unrepaired = await bootDamaged(disk);
    expect((await unrepaired.tryLogin("Green.Lab")).answer).toContain("Login refused");
    await unrepaired.login("Smith.ProgLing");

    const system = await TestSystem.boot(copy);
    const admin = await system.login("Admin.SysAdmin");
    await admin.run("cv_pmf >udd>Lab>Lab.pmf");
    expect(await admin.run("install Lab.pdt")).toContain("Lab.pdt installed.");
    await system.login("Green.Lab");
  });

  test("to the SAT is rebuilt from its source", async () => {
    const { copy, losses } = await repaired(scribbled(recordOf(">sc1>sat")));
    expect(losses.at(-1)).toContain("made again from site.smf");
    expect(read(copy).entries.get(">sc1>sat").words).toEqual(
      original.entries.get(">sc1>sat").words,
    );
  });

  test("to a project's directory is said to have cost its PDT", async () => {
    const { losses } = await repaired(scribbled(recordOf(">udd>Lab")));
    expect(losses.at(-1)).toContain("Nobody can log in on Lab");
  });

  test("to the PNT's persons leaves the operator a way to let an administrator in", async () => {
    const { copy, losses } = await repaired(scribbled(recordOf(">sc1>pnt", 8)));
    expect(losses.at(-1)).toContain("10 persons must be registered again");
    const system = await TestSystem.boot(copy);
    expect(await system.operator("set_password Smith smith")).toContain("not registered");
    await system.operator("set_password Admin anew");
    const admin = await system.login("Admin", "anew");
    await admin.run("register Smith ProgLing", "smith", "smith");
    await system.login("Smith");
  });

  test("to the PNT's header or buckets costs no person", async () => {
    const pages = original.entries.get(">sc1>pnt").records.slice(0, 8);
    for (const record of pages.filter((one) => one !== 0)) {
      const system = await TestSystem.boot((await repaired(scribbled(record))).copy);
      for (const user of ["Admin.SysAdmin", "Smith.ProgLing", "Green.Lab"])
        await system.login(user);
    }
  });
});
