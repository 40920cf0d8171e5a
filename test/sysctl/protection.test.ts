import { describe, expect, test } from "vitest";
import { DirectedFault } from "../../emu/memory/descriptors.js";
import { hcs } from "../../hierarchy/gates.js";
import { Mode } from "../../rings/brackets.js";
import { tty } from "../../terminals/gates.js";
import { SMF, testSite } from "../harness/sites.js";
import { bootSite, CORE_KWORDS } from "../harness/test-system.js";

const PDT = ">udd>ProgLing>ProgLing.installed.pdt";
const STOPPED = /^\w+: .*ring brackets \(0,0,0\).*\. >\S+$/;

describe("the installed PDT", () => {
  test("is a ring 0 segment in a directory where its administrator has rewa", async () => {
    const jones = await (await bootSite()).login("Jones ProgLing");
    expect(await jones.run(`status ${PDT}`)).toMatch(
      /type: +segment[\s\S]*ring brackets: +\(0,0,0\)/,
    );
    expect(await jones.run("status >udd>ProgLing")).toMatch(/your mode: +rewa/);
  });

  test.each(["Jones ProgLing", "Admin SysAdmin"])("is out of the reach of %s", async (user) => {
    const system = await bootSite();
    const terminal = await system.login(user);
    await terminal.run(`link ${PDT} way_in; link >udd>ProgLing side_door`);
    const before = await terminal.run(`status ${PDT}; list_acl ${PDT}`);
    for (const line of [
      ...[PDT, "way_in", "side_door>ProgLing.installed.pdt"].flatMap((path) => [
        `print ${path}`,
        `dump_segment ${path}`,
        `dump_segment ${path} 100 1`,
        `copy ${path} mine`,
        `truncate ${path}`,
        `set_acl ${path} rewa *`,
        `delete_acl ${path} *.SysAdmin`,
        `set_ring_brackets ${path} 4 4 4`,
      ]),
      `delete ${PDT}`,
      `rename ${PDT} old`,
      `move ${PDT} mine`,
      "delete side_door>ProgLing.installed.pdt",
    ]) {
      expect(await terminal.run(line), line).toMatch(STOPPED);
    }
    expect(await terminal.run(`status ${PDT}; list_acl ${PDT}`)).toBe(before);
    await system.login("Smith ProgLing");
  });

  test("keeps every directory above it from being deleted, renamed or moved", async () => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    for (const directory of [">udd>ProgLing", ">udd", ">user_dir_dir", ">sc1"]) {
      for (const line of [
        `delete_dir ${directory} -force`,
        `rename ${directory} x`,
        `move ${directory} >x`,
      ]) {
        expect(await admin.run(line), line).toMatch(STOPPED);
      }
    }
    expect(await admin.run("list >udd>ProgLing")).toMatch(/Smith/);
  });

  test("is stopped by the descriptor, even when its ACL gives rewa to everyone", async () => {
    const system = await bootSite();
    system.inRingZero((hierarchy) => {
      hierarchy.walk().branch(PDT).acl = [{ name: "*.*.*", mode: Mode.rewa }];
    });
    let seen;
    system.addCommand("peek", function* ({ call, memory }) {
      const { segment } = yield* call(hcs.initiate, PDT);
      const { unit, core } = system.machine;
      unit.control(segment);
      seen = core.get(system.system.volume.supervisor.descriptorSegments.loaded.address + segment);
      memory.read(segment, 0, 1);
    });
    const jones = await system.login("Jones ProgLing");
    expect(await jones.run(`status ${PDT}`)).toMatch(/your mode: +rewa/);
    expect(await jones.run("peek")).toBe(
      `peek: The ring brackets (0,0,0) do not let ring 4 read it. ${PDT}`,
    );
    expect(seen).toBe(DirectedFault.noAccess);
    expect(system.log.at(-1)).toMatch(/violation: Jones\.ProgLing.*\(0,0,0\)/);
  });

  test("cannot be read by the number that the supervisor knows it by", async () => {
    const jones = await (await bootSite()).login("Jones ProgLing");
    for (let number = 1; number < 0o200; number += 7) {
      expect(await jones.run(`dump_segment ${number.toString(8)}`)).toMatch(
        /ring brackets \(0,0,0\)/,
      );
    }
  });

  test("is not the only one: the SAT, the PNT and the log are in ring 0 too", async () => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    for (const name of ["sat", "pnt", "log"]) {
      for (const verb of ["print", "delete", "truncate"])
        expect(await admin.run(`${verb} >sc1>${name}`)).toMatch(STOPPED);
    }
  });
});

describe("a descriptor segment is a cache", () => {
  test.each([
    ["delete_acl shared Brown.ProgLing", /No access to read/],
    ["set_ring_brackets shared 4 4 4", /ring brackets \(4,4,4\)/],
    ["truncate shared", /out of bounds/],
    ["delete shared", /has been deleted/],
  ])("%s stops another process's very next reference", async (revocation, reason) => {
    const system = await bootSite(testSite({ files: { ">udd>ProgLing>Smith>shared": "text" } }));
    system.addCommand("watch", function* ({ call, memory }) {
      const { segment } = yield* call(hcs.initiate, ">udd>ProgLing>Smith>shared");
      for (;;)
        yield* call(tty.read_line, `read ${memory.read(segment, 0, 1)[0].toString(8)}\n`, false);
    });
    const jones = await system.login("Jones ProgLing");
    await jones.run("set_acl <Smith re Brown.ProgLing");
    const smith = await system.login("Smith ProgLing");
    await smith.run("set_acl shared r Brown.ProgLing; set_ring_brackets shared 4 5 5");
    const brown = await system.login("Brown ProgLing -ring 5");
    expect(await brown.type("watch", "")).toMatch(/(read 164145170164\n+){2}/);
    expect(await smith.run(revocation)).toBe("");
    expect(await brown.type("")).toMatch(reason);
  });

  test("so in a small core, descriptors, tables and directories all go out and come back", async () => {
    const system = await bootSite(testSite({ files: { ">big": "x".repeat(200_000) } }));
    const terminals = [];
    for (let count = 0; count < 12; count++) terminals.push(await system.login("Admin SysAdmin"));
    await system.login("Green Lab");
    const segments = system.inRingZero((hierarchy) =>
      [">sc1>sat", ">sc1>pnt", ">udd>Lab", ">udd>Lab>Lab.installed.pdt"].map(
        (path) => hierarchy.walk().branch(path).segment,
      ),
    );
    await terminals[0].run("copy >big");
    const inCore = segments.map(
      (segment) => system.machine.paging.residentPages(segment, 0).length > 0,
    );
    expect(inCore).toEqual(Array(4).fill(CORE_KWORDS > 16));
    await system.login("Smith Lab");
    for (const terminal of terminals)
      expect(await terminal.run("print >sc1>site.smf")).toBe(SMF.trimEnd());
  });
});

describe("the gatekeeper", () => {
  test.each([
    [[42], /pathname must be text/],
    [["x".repeat(5000)], /at most 4,096/],
    [["x", Float64Array.of(2 ** 36), 4], /contents must be/],
    [["x", Float64Array.of(0.5), 4], /contents must be/],
    [["x", new Float64Array(1), -1], /length must be a whole number/],
    [["x", new Float64Array(1), 5], /more than the contents hold/],
    [["x", { segment: 1, count: 1 }, 4], /ring brackets \(0,0,0\)/],
    [["x", { segment: 0o700, count: 1 }, 4], /No segment is known/],
    [["x", { segment: 0o200, count: 2 ** 20 }, 4], /at most 256K/],
  ])("refuses bad arguments (%#), and returns the caller to their ring", async (values, reason) => {
    const system = await bootSite();
    system.addCommand("misuse", ({ call }) => call(hcs.create_segment, ...values));
    const smith = await system.login("Smith ProgLing");
    expect(await smith.run("misuse")).toMatch(reason);
    expect(await smith.run("list")).toBe("There are no entries.");
    expect(await smith.run(`print ${PDT}`)).toMatch(/do not let ring 4 read/);
  });

  test("runs a copy of a command as that command, and a copy of nothing else", async () => {
    const smith = await (await bootSite()).login("Smith ProgLing");
    await smith.run("copy >sss>print_wdir here; create empty");
    expect(await smith.run("here")).toBe(">udd>ProgLing>Smith");
    expect(await smith.run("empty")).toMatch(/not a program/);
    expect(await smith.run("set_acl here r; here")).toMatch(/No access to execute/);
    expect(await smith.run("copy >sss>hcs_ mine")).toMatch(/ring brackets \(0,0,63\)/);
    expect(await smith.run("hcs_")).toMatch(/ring brackets \(0,0,63\)/);
  });

  test("lets a bug in a command cost that one command, and logs it", async () => {
    const system = await bootSite();
    system.expectsTrouble = true;
    system.addCommand("faulty", function* () {
      JSON.parse("{");
    });
    system.addCommand("recursive", function* recurse() {
      yield* recurse();
    });
    const smith = await system.login("Smith ProgLing");
    await smith.run(`print${" >sc1>sat".repeat(70)}`);
    for (const name of ["faulty", "recursive"]) {
      expect(await smith.run(`${name}; pwd`)).toMatch(
        new RegExp(`^${name}: A bug .* log\\.\\n>udd>ProgLing>Smith$`),
      );
      expect(system.log.at(-1)).toMatch(`bug: in ${name}, run by Smith.ProgLing`);
    }
  });
});
