// Tests the limits on directory trees. A change to a whole tree is made in one step, so the size of
// such a tree is limited. A larger tree can still be deleted.

import { expect, test } from "vitest";
import { createBranch, createLink } from "../../hierarchy/directories/changes.js";
import { setQuota } from "../../hierarchy/quota/quota.js";
import { bracketsOf } from "../../rings/brackets.js";
import { INITIALIZER } from "../../rings/user.js";
import { bootSite } from "../harness/test-system.js";

const TOO_LARGE = /at most 32,768 entries, and 4,096 directories that hold any/;

/**
 * Builds a tree `t` in Smith's home, with the given numbers of directories and of links in each.
 */
async function withTree(directories, links) {
  const system = await bootSite();
  const smith = await system.login("Smith Lab");
  await smith.run("create_dir t");
  system.inRingZero((hierarchy) => {
    setQuota(hierarchy.walk().branch(">udd>Lab"), 10_000);
    const top = hierarchy.walk().branch(">udd>Lab>Smith>t");
    const branch = { kind: "directory", acl: top.acl, brackets: bracketsOf(4) };
    for (let index = 0; index < directories; index++) {
      const directory = createBranch(top, `d${index}`, branch);
      for (let link = 0; link < links; link++) createLink(directory, `l${link}`, ">", INITIALIZER);
    }
  });
  return { system, smith };
}

test("a tree of 32,768 entries is renamed, and one with another is not", async () => {
  const { smith } = await withTree(16, 2047);
  expect(await smith.run("rename t u; create u>extra")).toBe("");
  for (const line of ["rename u t", "move u [pd]>t"])
    expect(await smith.run(line)).toMatch(TOO_LARGE);
  expect(await smith.run("move u>d0 d0; rename u t")).toBe("");
});

test("a tree of 4,096 directories that hold anything is renamed, and a larger is deleted in parts", async () => {
  const { system, smith } = await withTree(4096, 1);
  expect(await smith.run("create_dir t>extra; rename t u; create u>extra>one")).toBe("");
  const admin = await system.login("Admin SysAdmin");
  expect(await smith.run("rename u t")).toMatch(TOO_LARGE);
  expect(await admin.run("move_quota >udd>Lab>Smith 5000")).toMatch(TOO_LARGE);

  const last = (hierarchy) => hierarchy.walk().branch(">udd>Lab>Smith>u>extra>one");
  system.inRingZero((hierarchy) => Object.assign(last(hierarchy), { brackets: bracketsOf(1) }));
  expect(await smith.run("delete_dir u -force")).toMatch(/ring brackets \(1,1,1\)/);
  expect(await smith.run("list u")).toMatch(/^Directories = 4,097/);

  system.inRingZero((hierarchy) => Object.assign(last(hierarchy), { brackets: bracketsOf(4) }));
  const { meters } = system.machine.traffic;
  const before = meters.dispatches;
  expect(await smith.run("delete_dir u -force; exists entry u")).toBe("false");
  expect(meters.dispatches - before).toBeGreaterThan(4096);
});

test("a directory that is protected while its tree is being deleted keeps what it holds", async () => {
  const { system, smith } = await withTree(4097, 1);
  const at = (hierarchy, path) => hierarchy.walk().place(`>udd>Lab>Smith>t>${path}`).entry;
  smith.send("delete_dir t -force\r");
  await system.clock.until(() => !system.inRingZero((hierarchy) => at(hierarchy, "d4096>l0")));
  system.inRingZero((hierarchy) => Object.assign(at(hierarchy, "d0"), { brackets: bracketsOf(1) }));
  expect(await smith.expect(/^r \d/m)).toMatch(/ring brackets \(1,1,1\)/);
  expect(await smith.run("exists link t>d0>l0")).toBe("true");
});
