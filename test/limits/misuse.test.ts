// Tests abuse by one user. Other users must still be served, and the host's heap must stay bounded.

import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Refusal } from "../../base/refusal.js";
import { Shell } from "../../commands/shell.js";
import { Directory } from "../../hierarchy/directories/directory.js";
import { assembleAt, runProgram } from "../harness/programs.js";
import { testSite } from "../harness/sites.js";
import { bootSite, buildDisk, TestSystem } from "../harness/test-system.js";
import { heap, holdings } from "./holdings.js";

const HOME = ">udd>Lab>Smith";
const MIB = 2 ** 20;
/** The most host memory that one user may cause to be used in any of these tests. */
const HEAP_SHARE = 64 * MIB;
const HOST_MEMORY_REFUSAL = /can hold at most 4,194,304 characters/;

/** Smith misbehaves, while Brown, on another project, checks that the system still answers. */
async function scene(files = {}) {
  const system = await bootSite();
  for (const [name, text] of Object.entries(files)) system.put(`${HOME}>${name}`, text);
  const [smith, brown] = [await system.login("Smith Lab"), await system.login("Brown ProgLing")];
  const heapBefore = heap();
  async function expectOthersServed() {
    smith.screen = "";
    smith.seen = 0;
    expect(heap() - heapBefore).toBeLessThan(HEAP_SHARE);
    await brown.run("edm [pd]>note", "still here", ".", "w", "q");
    expect(await brown.run("copy [pd]>note note; print note")).toBe("still here");
    const jones = await system.login("Jones ProgLing");
    expect(await jones.run("pwd")).toBe(">udd>ProgLing>Jones");
  }
  return { system, smith, brown, expectOthersServed };
}

/** Returns an iteration list with the given count of numbers. */
const batch = (count) => `(${Array.from({ length: count }, (_, at) => at).join(" ")})`;

describe("others are served while a user", () => {
  test("loops in machine code", async () => {
    const { system, smith, expectOthersServed } = await scene();
    await assembleAt(smith, "p", "again: tra again");
    smith.send("p\r");
    await system.clock.settle(20);
    await expectOthersServed();
  });

  test("recurses in machine code", async () => {
    const { smith, expectOthersServed } = await scene();
    expect(await runProgram(smith, "invoke p$main")).toMatch(/stack/i);
    await expectOthersServed();
  });

  test("recurses in an exec_com as long as a segment", async () => {
    const text = "&command_line off\nec deep\nstring [response Deepest?]\n";
    const { smith, expectOthersServed } = await scene({
      "deep.ec": text.padEnd(MIB, `${"x".repeat(31)}\n`),
    });
    smith.send("ec deep\r");
    expect(await smith.expect(/Deepest\?/)).toMatch(HOST_MEMORY_REFUSAL);
    await expectOthersServed();
  });

  test("recurses in an exec_com with ever more arguments", async () => {
    const { smith, expectOthersServed } = await scene({
      "wide.ec": "&command_line off\nec wide &f1 &1\n",
    });
    const word = "x".repeat(4000);
    smith.system.put(`${HOME}>go.ec`, `&command_line off\nec wide${" &1".repeat(100)}\n`);
    expect(await smith.run(`ec go ${word}`)).toMatch(HOST_MEMORY_REFUSAL);
    await expectOthersServed();
  });

  test("suspends editors of a million lines, and can go on after releasing them", async () => {
    const { smith, expectOthersServed } = await scene({ big: "\n".repeat(MIB) });
    for (let level = 1; level <= 4; level++)
      expect(await smith.type("edm big", "\x03")).toContain("Edit.");
    expect(await smith.run("edm big")).toMatch(HOST_MEMORY_REFUSAL);
    expect(await smith.type("edm typed", "x".repeat(4000), "x".repeat(4000))).toMatch(
      HOST_MEMORY_REFUSAL,
    );
    await expectOthersServed();
    await smith.type(".", "qf");
    const remarks = Array.from({ length: 10 }, (_, at) => `${at + 1} REM ${"x".repeat(490)}`);
    expect(await smith.type("basic", ...remarks, "\x03")).toMatch(HOST_MEMORY_REFUSAL);
    await smith.run("release -all");
    expect(await smith.run("edm big", "q")).toContain("Edit.");
  });

  test("fills their quota and their process directory", async () => {
    const { system, smith, expectOthersServed } = await scene({
      big: "x".repeat(200 * 4096),
      page: "x",
    });
    const records = (await holdings(system)).records;
    expect(await smith.run(`copy big b${batch(4)}; copy page p${batch(200)}`)).toMatch(
      /quota of 1000, with 1000 used/,
    );
    expect(await smith.run(`copy big [pd]>b${batch(2)}; copy page [pd]>p${batch(201)}`)).toMatch(
      /quota of 600, with 600 used/,
    );
    expect((await holdings(system)).records - records).toBeLessThan(1600);
    await expectOthersServed();
  });

  test("makes entries without end", async () => {
    const { smith, expectOthersServed } = await scene({
      "fill.ec": `&command_line off\ncreate &1${batch(500)}\n`,
    });
    await smith.run("create_dir a");
    expect(await smith.run(`ec fill a>${batch(14)}_`)).toMatch(/directory is full.*256K words/);
    expect(await smith.run("list a")).toMatch(/^Segments = 6,5\d\d,/);
    expect(await smith.run(`ec fill [pd]>${batch(3)}_`)).toMatch(/at most 1,000 entries/);
    await expectOthersServed();
  });

  test("makes segments known without end", async () => {
    const { smith, expectOthersServed } = await scene();
    await smith.run(`create s${batch(400)}`);
    const calls = Array.from({ length: 400 }, (_, at) => `invoke hcs_$initiate, =s/s${at}/, known`);
    expect(await runProgram(smith, `temp known(4)\n${calls.join("\n")}`)).toMatch(
      /at most 384 segments/,
    );
    await expectOthersServed();
    expect(await smith.type("new_proc", "pwd")).toContain(HOME);
  });

  test("presses QUIT without end on a stalled connection", async () => {
    const { system, smith, expectOthersServed } = await scene();
    smith.stalled = true;
    await smith.type("help");
    for (let count = 0; count < 500; count++) {
      smith.send("\x03");
      await system.clock.settle();
    }
    expect(system.system.control.sessions.all[0].process.interrupted).toHaveLength(1);
    await expectOthersServed();
    smith.stalled = false;
    smith.listener.drained();
    expect(await smith.expect(/^r .*\n\n/m)).toMatch(/^\s*QUIT\nr .* level 2\n\n$/);
  });

  test("stalls their connection at each start, and presses QUIT there", async () => {
    const { system, smith, expectOthersServed } = await scene();
    const { process } = system.system.control.sessions.all[0];
    let deepest = 0;
    await smith.type("\x03");
    for (let count = 0; count < 300; count++) {
      smith.stalled = true;
      await smith.type("start");
      smith.send("\x03");
      await system.clock.settle();
      smith.stalled = false;
      smith.listener.drained();
      await system.clock.settle();
      deepest = Math.max(deepest, process.interrupted.length);
    }
    expect(deepest).toBe(256);
    await expectOthersServed();
    expect(await smith.run("pwd")).toContain(HOME);
  });

  test("gives a command tens of thousands of arguments, or one of a segment's length", async () => {
    const { system, smith, expectOthersServed } = await scene({
      a: "",
      "controls.ec": `&command_line off\nlist a${" &f1".repeat(100)}\n`,
      "equal.ec": `&command_line off\nrename a ${"&1".repeat(225)}\n`,
    });
    expect(await smith.run(`ec controls${" -a".repeat(1000)}`)).toMatch(/^Segments = 1,/);
    expect(await smith.run(`ec equal ${"%".repeat(4000)}`)).toMatch(/wants a character/);
    expect(await smith.run(`list_acl a${" Smith".repeat(256)}`)).toMatch(/Smith\.Lab/);
    expect(await smith.run(`list_acl a${" Smith".repeat(257)}`)).toMatch(/at most 256 users/);
    const { meters } = system.machine.traffic;
    const before = meters.dispatches;
    expect(await smith.run(`exists entry${" x".repeat(1000)}`)).toBe("false");
    expect(meters.dispatches - before).toBeGreaterThan(1000);
    await expectOthersServed();
  });

  test("numbers a million lines at each command level", async () => {
    const { smith, expectOthersServed } = await scene({ big: "\n".repeat(MIB) });
    for (let level = 1; level <= 4; level++) {
      smith.send("print big -number\r");
      await smith.expect(/^ +100 +$/m);
      smith.send("\x03");
      await smith.expect(/ level \d\n\n/);
    }
    await expectOthersServed();
  });

  test("has edm look for a long text", async () => {
    const sought = "x".repeat(250);
    const { smith } = await scene({ text: `${sought}x\n` });
    await smith.type("edm text", "k");
    for (const request of [`l ${sought}x`, `f ${sought}x`, `c /${sought}x/y/`])
      expect(await smith.type(request)).toMatch(/at most 250 characters/);
    expect(await smith.type(`l ${sought}`, `c /${sought}/y/`, "p")).toMatch(/\nyx\n$/);
  });

  test("hands a gate a list as long as a segment", async () => {
    const { smith } = await scene();
    const program = "invoke hcs_$set_search_rules, =262143";
    expect(await runProgram(smith, program)).toMatch(/count of 262143 is more than 256/);
  });

  test("is refused at every prompt, without end", async () => {
    const { system, smith, expectOthersServed } = await scene();
    system.addCommand("spoil", function* (context) {
      Object.defineProperty(Shell.of(context), "readyMessages", {
        get() {
          throw new Refusal("not_done", "No prompt");
        },
      });
    });
    smith.send("spoil\r");
    await smith.expect(/(listener: No prompt\.\n){3}/);
    await expectOthersServed();
  });

  test("floods another's stalled connection with messages", async () => {
    const { system, smith, expectOthersServed } = await scene();
    const green = await system.login("Green Lab");
    await green.run("accept_messages");
    green.stalled = true;
    for (let minute = 0; minute < 20; minute++) {
      await smith.run(`sm Green.Lab ${"x".repeat(900)}${batch(40)}`);
      await system.clock.advance(60_000);
    }
    await expectOthersServed();
    green.stalled = false;
    green.listener.drained();
    expect(green.news().match(/^From Smith/gm).length).toBeLessThan(70);
    expect(await green.run("pwd")).toBe(">udd>Lab>Green");
  });
});

test("a sender's ration of messages is not renewed by logging in again", async () => {
  const { system, smith, brown } = await scene();
  await brown.run("accept_messages");
  await smith.type(`sm Brown.ProgLing ${batch(30)}`, "logout");
  const again = await system.login("Smith Lab");
  expect(await again.run("sm Brown.ProgLing more")).toMatch(/at most 30 messages a minute/);
});

test.each([
  ["a sweep of its data", "eapbp big$\nloop: lda bp|0,x1\nadlx1 1024,du\ntra loop"],
  ["a sweep by xec", "eapbp big$\nloop: xec it\nadlx1 1024,du\ntra loop\nit: lda bp|0,x1"],
])("%s through more pages than core has is preempted for its page faults", async (_, program) => {
  const system = await TestSystem.boot(await buildDisk(testSite()), 16);
  const smith = await system.login("Smith Lab");
  await smith.run("create big; truncate big 1000000");
  await assembleAt(smith, "p", program);
  smith.send("p\r");
  await system.clock.settle(2);
  const { paging, traffic } = system.machine;
  const [faults, steps] = [paging.meters.pageFaults, traffic.meters.dispatches];
  await system.clock.settle(2);
  const faultsAStep = (paging.meters.pageFaults - faults) / (traffic.meters.dispatches - steps);
  expect(faultsAStep).toBeGreaterThan(10);
  expect(faultsAStep).toBeLessThan(40);
});

test("a user's ration of the log is not renewed by a new process or a new connection", async () => {
  const { system, smith } = await scene();
  const violations = `print >udd>SysAdmin>Admin>${batch(40)}`;
  await smith.type(violations, "new_proc", violations, "logout");
  await (await system.login("Smith Lab")).run(violations);
  expect(system.log.filter((line) => /violation: Smith/.test(line))).toHaveLength(61);
});

test("renaming or deleting a tree reads no more for the names of the directories in it", async () => {
  const { system, smith } = await scene();
  const { unit } = system.machine;
  async function readsWith(names) {
    await smith.run(
      `create_dir t t>d t>d>d; add_name t>d n${batch(names)}; create t>d>d>${batch(200)}`,
    );
    const reads = vi.spyOn(unit, "read");
    expect(await smith.run("rename t u; delete_dir u -force")).toBe("");
    const { length } = reads.mock.calls;
    reads.mockRestore();
    return length;
  }
  expect(await readsWith(63)).toBeLessThan(1.2 * (await readsWith(1)));
});

test("a pathname that passes a directory many times reads its ACL once", async () => {
  const { system, smith } = await scene();
  await smith.run(`create_dir d; link ${HOME}>d d>l; set_acl d r Aaa${batch(200)}.Lab.a`);
  const readings = vi.spyOn(Directory.prototype, "acl");
  onTestFinished(() => readings.mockRestore());
  expect(await smith.run(`exists entry d${">l".repeat(9)}`)).toBe("true");
  expect(readings.mock.results.filter(({ value }) => value.length > 200)).toHaveLength(1);
  await smith.run("set_acl d null Smith.Lab");
  expect(await smith.run("exists entry d>l")).toMatch(/No access to search/);
  expect(system.log.at(-1)).toMatch(/violation/);
});

test("wrong passwords for long names keep nothing of the lines that were typed", async () => {
  const system = await bootSite();
  async function guess(first, count) {
    for (let at = first; at < first + count; at++) {
      const { terminal } = await system.tryLogin(`P${at}${"x".repeat(4000)} Lab`, "wrong");
      await terminal.drop();
    }
    system.log = [];
    system.cryptography.hashes = [];
  }
  await guess(0, 200);
  const before = heap();
  await guess(200, 500);
  expect((heap() - before) / 500).toBeLessThan(2000);
});
