// Tests the limits on entries. All projects share the disk's table of contents, which has a place
// for each segment. A project may hold no more places than remain free.

import { expect, test } from "vitest";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import { installPmf } from "../harness/administration.js";
import { entries } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { numbered } from "./numbered.js";

const SHARE = /limit of 131,072 segments, and a project can add entries only while it holds fewer/;

const entryCount = (system, path) =>
  system.inRingZero((hierarchy) => hierarchy.walk().branch(path).get(ENTRY.entryCount));

/** Runs a test while only a given number of places are free in the table of contents. */
async function withFree(system, free, body) {
  const { vtoc } = system.machine.storage.pack;
  const length = 131_072 - [...vtoc.indexesInUse()].length - free;
  const taken = Array.from({ length }, () => vtoc.create());
  await body();
  for (const { index } of taken) vtoc.free(index);
}

test("a project stops at half of the free segments, and others go on making theirs", async () => {
  const system = await bootSite();
  const [smith, brown] = [await system.login("Smith Lab"), await system.login("Brown ProgLing")];
  const admin = await system.login("Admin SysAdmin");
  // A directory's entries count against its project, even if the directory has its own quota.
  await admin.run("move_quota >udd>Lab>Smith 100; create Lab.pmf Lab.pdt");
  await smith.run("create first");
  const held = entryCount(system, ">udd>Lab");

  await withFree(system, held + 200, async () => {
    expect(await smith.run(`create (${numbered("s", 100).join(" ")})`)).toBe("");
    for (const line of ["create extra", "create_dir extra", "copy s1 extra", "link s1 extra"])
      expect(await smith.run(line)).toMatch(SHARE);
    expect(await smith.run("create [pd]>extra; move [pd]>extra extra")).toMatch(SHARE);
    expect(await smith.run("create_dir [pd]>d; move s1 renamed; list -sm [pd]")).toMatch(/extra/);
    await smith.run("edm renamed", "i kept", "w", "q");
    expect(await smith.run("print renamed")).toBe("kept");
    expect(await brown.run(`create (${numbered("s", 40).join(" ")})`)).toBe("");

    const homes = "personid: Smith; personid: Green; homedir: >udd>Lab>new>home;";
    expect(await installPmf(admin, "Lab", homes)).toMatch(/no home directory made.*131,072/);
    await brown.run("delete s* -force");
    expect(await smith.run("delete s2; create extra")).toBe("");
  });
});

test("with no segment free, users still log in, write and install", async () => {
  const system = await bootSite();
  const [admin, smith] = [await system.login("Admin SysAdmin"), await system.login("Smith Lab")];
  await admin.run("create Lab.pmf Lab.pdt");
  await smith.run("create last");
  await withFree(system, 0, async () => {
    expect(await smith.run("create extra")).toMatch(SHARE);
    expect(() => system.put(">udd>Lab>Smith>extra", "")).toThrow(/limit of 131,072 segments/);
    await smith.run("edm last", "i kept", "w", "q");
    expect(await smith.run("print last")).toBe("kept");
    await installPmf(admin, "Lab", entries("Smith", "Green"));
    await system.login("Green Lab");
    expect((await system.tryLogin("White Lab")).answer).toMatch(/does not list White/);
  });
});

test("a process directory holds 1,000 entries, however they are nested", async () => {
  const smith = await (await bootSite()).login("Smith Lab");
  await smith.run("cwd [pd]; create_dir a a>b; link a c");
  for (const [directory, count] of [
    ["a", 500],
    ["a>b", 497],
  ])
    expect(await smith.run(`create ${directory}>(${numbered("s", count).join(" ")})`)).toBe("");
  expect(await smith.run("create extra")).toMatch(/at most 1,000 entries/);
  expect(await smith.run("unlink c; create extra")).toBe("");
});

test("the count follows trees that are moved, deleted and made into projects", async () => {
  const system = await bootSite();
  const admin = await system.login("Admin SysAdmin");
  await admin.run(
    "cwd >udd; create_dir >tree >tree>(a b) Lab>in ProgLing>in; create >tree>a>(x y)",
  );
  const counts = () => [">", ">udd>Lab", ">udd>ProgLing"].map((path) => entryCount(system, path));
  const [root, lab, progLing] = counts();

  await admin.run("move >tree>a Lab>in>a");
  expect(counts()).toEqual([root - 3, lab + 3, progLing]);
  await admin.run("move Lab>in ProgLing>in>in");
  expect(counts()).toEqual([root - 3, lab - 1, progLing + 4]);
  await admin.run("delete_dir ProgLing>in -force");
  expect(counts()).toEqual([root - 3, lab - 1, progLing - 1]);
  await admin.run("new_proj Tree -projectdir >tree");
  expect(counts()).toEqual([root - 4, lab - 1, progLing - 1]);
});
