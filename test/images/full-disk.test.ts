// Tests running out of host disk space or of quota. Users must be told, and the last commit must
// stay intact.

import { describe, expect, test } from "vitest";
import { SECOND } from "../../emu/clock.js";
import { bootOnFailingDisk, FATES } from "../harness/failing-disk.js";
import { randomFrom, SEED } from "../harness/fuzz.js";
import { SMF, testSite } from "../harness/sites.js";
import { bootSite, problemsOn, TestSystem } from "../harness/test-system.js";

const NOTES = ">udd>ProgLing>Jones>notes";
const FULL = "ENOSPC: no space left on device";
const UNSAFE = /could not be written \(ENOSPC.*in effect, but is lost if the system stops now/s;

const diskNews = (system) => system.log.filter((line) => / {2}disk: /.test(line));
const afterCut = ({ disk }, fate = FATES.lost, moment = disk.now, random?) =>
  TestSystem.boot(disk.cutAt(moment, fate, random));

async function withNotes() {
  const system = await bootOnFailingDisk(testSite({ files: { [NOTES]: "old\n" } }));
  const jones = await system.login("Jones ProgLing");
  await system.clock.advance(2 * SECOND);
  return { system, disk: system.disk, jones };
}

const rewrite = (terminal, text) => terminal.run("edm notes", "b", `r ${text}`, "w", "qf");

async function makeRoom(system) {
  system.disk.writeFailure = () => undefined;
  await system.clock.advance(2 * SECOND);
}

describe("a full disk", () => {
  test("acknowledges nothing, says why to each user who waits, and saves it all once there is room", async () => {
    const { system, disk, jones } = await withNotes();
    const admin = await system.login("Admin SysAdmin");
    disk.writeFailure = () => FULL;

    expect(await rewrite(jones, "new")).toMatch(UNSAFE);
    for (const lines of [["register Ada", "ada", "ada"], ["add_user Ada Lab"]]) {
      const answer = await admin.run(...lines);
      expect(answer).toMatch(UNSAFE);
      expect(answer).not.toMatch(/Ada is/);
    }
    expect(await system.operator("set_password Green grass")).toMatch(UNSAFE);
    const smith = await system.connect();
    const changing = await smith.type("login Smith Lab -cpw", "smith", "anvil", "anvil");
    expect(changing).toMatch(UNSAFE);
    expect(changing).not.toMatch(/Password changed/);
    jones.send("logout\r");
    expect(await jones.expect(/logged out/)).toMatch(/not safe yet.*ENOSPC/s);
    await system.login("Brown ProgLing");

    await system.clock.advance(10 * SECOND);
    expect(diskNews(system)).toEqual([expect.stringMatching(/ENOSPC.*Make room/)]);
    expect(system.log.join("\n")).not.toMatch(/add_user.*refused/);
    const before = await afterCut(system, FATES.kept);
    expect(before.get(NOTES)).toBe("old\n");
    await before.login("Smith Lab", "smith");

    await makeRoom(system);
    const after = await afterCut(system);
    expect(after.get(NOTES)).toBe("new\n");
    await after.login("Smith Lab", "anvil");
    await after.login("Green Lab", "grass");
    await after.login("Ada Lab");
  });

  test("is in the log each time that it happens, however briefly, and so is its end", async () => {
    const { system, disk, jones } = await withNotes();
    for (const text of ["one", "two"]) {
      disk.writeFailure = () => FULL;
      await rewrite(jones, text);
      await makeRoom(system);
    }
    const episode = [expect.stringMatching(/ENOSPC/), expect.stringMatching(/saved again/)];
    expect(diskNews(system)).toEqual([...episode, ...episode]);
  });

  test("leaves the editor able to write again, without blaming someone else for the change", async () => {
    const { system, disk, jones } = await withNotes();
    disk.writeFailure = () => FULL;
    expect(await jones.type("edm notes", "b", "r new", "w")).toMatch(UNSAFE);
    await makeRoom(system);
    expect(await jones.run("w", "q")).not.toMatch(/edm:/);
  });

  test("fails the shutdown", async () => {
    const { system, disk } = await withNotes();
    disk.writeFailure = () => FULL;
    await expect(system.shutdown()).rejects.toThrow(/ENOSPC/);
    expect(await problemsOn(disk)).toEqual([]);
  });
});

test("whichever write of a commit fails, and again at the next try, the system recovers", async () => {
  const random = randomFrom(SEED);
  const failedRecords = new Set();
  for (let failing = 0; failedRecords.size < 2; failing++) {
    const { system, disk, jones } = await withNotes();
    const [start, firstWrite] = [disk.now, disk.writes.length];
    let badRecord: number | undefined;
    disk.writeFailure = (record) => {
      if (disk.writes.length === firstWrite + failing) badRecord = record;
      return record === badRecord ? "EIO: i/o error" : undefined;
    };
    expect(await rewrite(jones, "new")).toMatch(/could not be written \(EIO/);
    if (badRecord < 2) failedRecords.add(badRecord);
    await system.clock.advance(1.5 * SECOND);
    await makeRoom(system);
    const end = disk.now;
    expect((await afterCut(system)).get(NOTES)).toBe("new\n");
    await system.shutdown();

    // A second attempt could damage the labels, so for them the power is cut at every point.
    for (let moment = start; badRecord < 2 && moment <= end; moment++) {
      const later = await afterCut(system, FATES.torn, moment, random);
      expect(["old\n", "new\n"]).toContain(later.get(NOTES));
      await later.shutdown();
    }
  }
});

test.each([1, 2])(
  "after sync %i of a commit fails, nothing more is acknowledged",
  async (failing) => {
    const { system, disk, jones } = await withNotes();
    let syncs = 0;
    disk.syncFailure = () => (++syncs === failing ? "EIO: i/o error" : undefined);
    for (const text of ["one", "two"])
      expect(await rewrite(jones, text)).toMatch(/EIO.*until the system is booted again/s);
    await system.clock.advance(5 * SECOND);
    expect(diskNews(system)).toEqual([expect.stringMatching(/EIO.*shut down and boot/)]);
    await expect(system.shutdown()).rejects.toThrow(/EIO/);

    const later = await afterCut(system);
    expect(later.get(NOTES)).toBe("old\n");
    expect(await rewrite(await later.login("Jones ProgLing"), "three")).not.toMatch(/edm:/);
  },
);

test("exhausted quota refuses a write whole, and takes it once there is room", async () => {
  const smf = SMF.replace("maxprim: 1;", "maxprim: 1; quota: 20;");
  const system = await bootSite(testSite({ smf, files: { [NOTES]: "old\n" } }));
  const jones = await system.login("Jones ProgLing");
  const copies = Array.from({ length: 20 }, (_, number) => `copy${number}`);
  expect(await jones.run(`copy notes (${copies.join(" ")})`)).toMatch(/quota/);

  const longer = `i ${"word ".repeat(40)}`;
  await jones.type("edm notes", ...Array(25).fill(longer));
  expect(await jones.type("w")).toMatch(/edm: .*quota/);
  await system.clock.advance(2 * SECOND);
  expect(system.get(NOTES)).toBe("old\n");
  expect((await system.afterPowerCut()).get(NOTES)).toBe("old\n");

  await (await system.login("Admin SysAdmin")).run("edit_proj ProgLing quota 30");
  expect(await jones.run("w", "q")).not.toMatch(/edm:/);
  expect((await system.afterPowerCut()).get(NOTES)).toBe(system.get(NOTES));
  expect(system.get(NOTES)).toContain("word word");
});
