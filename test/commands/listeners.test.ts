import { describe, expect, test } from "vitest";
import { testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const APPROVED = [
  "basic",
  "edm",
  "list",
  "print",
  "delete",
  "rename",
  "who",
  "help",
  "start",
  "release",
  "logout",
];
const UNAVAILABLE = /^\S+: This command is not available .*$/;

/** Boots a site with an approved endless loop, `spin`. Smith weighs 2 load units, and Lee 1. */
async function boot(files = {}) {
  const system = await bootSite(
    testSite({ Lab: "personid: Smith;\npersonid: Lee; initproc: special_listener;", files }),
  );
  const turns = { count: 0 };
  system.addCommand("spin", function* () {
    for (; ; turns.count++) yield;
  });
  const admin = await system.login("Admin SysAdmin");
  await admin.run("cwd >sc1; edm approved_commands.ct", "l logout", "i command: spin;", "w", "q");
  expect(await admin.run("make_commands approved_commands")).toMatch(/SUCCESSFUL/);
  return { system, admin, turns };
}

const quit = (terminal) => {
  terminal.send("\x03");
  return terminal.expect(/^r .*\n\n/m);
};

const processorTime = (system, name) =>
  system.system.control.sessions.all.find((session) => session.name === name).process.task
    .processorTime;

describe.each(["Smith Lab", "Lee Lab"])("QUIT, for %s,", (user) => {
  test("suspends a program at a new level; start resumes it and release ends it", async () => {
    const { system, turns } = await boot();
    const terminal = await system.login(user);
    terminal.send("spin\r");
    await system.clock.advance(20);
    expect(await quit(terminal)).toMatch(/\nQUIT\nr .* level 2\n/);
    const suspendedAt = turns.count;
    await system.clock.advance(20);
    expect(turns.count).toBe(suspendedAt);
    terminal.send("start\r");
    await system.clock.advance(20);
    expect(turns.count).toBeGreaterThan(suspendedAt);
    await quit(terminal);
    expect(await terminal.type("release")).toMatch(/^release\nr [\d:. ]+\n\n$/);
    expect(await terminal.run("start; release")).toMatch(/^start: Nothing.*\nrelease: Nothing/);
  });

  test("keeps an editor's text while other commands run", async () => {
    const { system } = await boot();
    const terminal = await system.login(user);
    await terminal.type("edm t", "first");
    terminal.send("half a li");
    await quit(terminal);
    expect(await terminal.run("list")).toBe("There are no entries.");
    await terminal.type("start", "second", ".", "w", "q");
    expect(await terminal.run("print t")).toBe("first\nsecond");
  });

  test("nests to a limit, past which it still stops a program", async () => {
    const { system } = await boot();
    const terminal = await system.login(user);
    for (let level = 2; level <= 32; level++)
      expect(await quit(terminal)).toMatch(` level ${level}\n`);
    terminal.send("spin\r");
    await system.clock.advance(5);
    expect(await quit(terminal)).toMatch(/at most 32 command levels.*\nr .* level 32\n/);
    expect(await terminal.type("start")).toMatch(/ level 31\n/);
    expect(await terminal.type("release -all")).not.toMatch(/level/);
  });
});

test("QUIT stops a writer whose connection has stalled, and the segment being read is released", async () => {
  const { system } = await boot({ ">udd>Lab>Smith>long": "line\n".repeat(100_000) });
  const smith = await system.login("Smith Lab");
  smith.send("print long\r");
  await smith.expect(/line\n/);
  smith.stalled = true;
  await system.clock.settle();
  smith.send("\x03");
  smith.stalled = false;
  smith.listener.drained();
  expect(await smith.expect(/level 2/)).toMatch(/QUIT/);
  expect(smith.screen.length).toBeLessThan(300_000);
});

describe("the special listener", () => {
  test("offers the approved commands, and its help shows only those", async () => {
    const lee = await (
      await bootSite(testSite({ Lab: "personid: Lee; initproc: special_listener;" }))
    ).login("Lee Lab");
    expect(lee.screen).toMatch(/\(standby, 1 unit\)/);
    expect(
      [...(await lee.run("help")).matchAll(/^ {2}([a-z_]+)/gm)].map((match) => match[1]).sort(),
    ).toEqual(APPROVED.toSorted());
    expect(await lee.run("help copy")).toMatch(/no help on copy/);
  });

  test.each([
    "create x",
    "process_overseer_",
    "new_proc",
    ">system_library_standard>create x",
    ">sss>list",
    "<Lee>mine",
    "mine",
    '"create" x',
    "exec_com start_up",
  ])("refuses %s, at any level", async (line) => {
    const { system } = await boot({ ">udd>Lab>Lee>mine": "native procedure process_overseer_\n" });
    const lee = await system.login("Lee Lab");
    expect(await lee.run(line)).toMatch(UNAVAILABLE);
    await quit(lee);
    expect(await lee.run(`who -brief Nobody; ${line}`)).toMatch(UNAVAILABLE);
  });

  test("has no way out by active function, iteration, editor request, start_up.ec or a fault", async () => {
    const home = ">udd>Lab>Lee";
    const { system } = await boot({
      [`${home}>start_up.ec`]: "create escaped\n",
      [`${home}>list`]: "native procedure create\n",
    });
    const lee = await system.login("Lee Lab");
    await lee.type(
      "print [create escaped]",
      "[create escaped]",
      "(list create) escaped",
      "list escaped",
    );
    await lee.type(
      "edm list",
      "E create escaped",
      "e create escaped",
      "!create escaped",
      "..create escaped",
      "q",
    );
    expect(await lee.run("print >sc1>sat")).toMatch(/ring brackets/);
    expect(await lee.run("create escaped")).toMatch(UNAVAILABLE);
    expect(await lee.run("list")).toMatch(/^Segments = 2,/);
  });

  test("has a list that only system administrators can change, and allows only logout if the list is damaged", async () => {
    const { system, admin } = await boot();
    const smith = await system.login("Smith Lab");
    for (const line of ["truncate", "delete", "rename", "set_acl"]) {
      const operand = { rename: " x", set_acl: " rewa" }[line] ?? "";
      expect(await smith.run(`${line} >sc1>approved_commands${operand}`)).toMatch(/No access/);
    }
    await admin.run(
      "edm approved_commands.ct",
      "l spin",
      "r command: where; path: >sss>pwd;",
      "w",
      "q",
    );
    await admin.run("make_commands approved_commands");
    const lee = await system.login("Lee Lab");
    expect(await lee.run("where; spin")).toMatch(/^>udd>Lab>Lee\nspin: .*not available/);
    await lee.type("logout");
    await admin.run("truncate approved_commands 20");
    const shutIn = await system.login("Lee Lab");
    expect(await shutIn.run("list")).toMatch(UNAVAILABLE);
    expect(await shutIn.type("logout")).toMatch(/logged out/);
  });
});

describe("the governor", () => {
  async function shareOf(system, name, during) {
    const [time, used] = [system.clock.time, processorTime(system, name)];
    await during();
    return (processorTime(system, name) - used) / (system.clock.time - time);
  }

  test("holds a 1-unit user to one part in 45, and does not limit a 2-unit user", async () => {
    const { system } = await boot();
    const [lee, smith] = [await system.login("Lee Lab"), await system.login("Smith Lab")];
    lee.send("spin\r");
    await system.clock.advance(1000);
    expect(await shareOf(system, "Lee.Lab", () => system.clock.advance(45_000))).toBeCloseTo(
      1 / 45,
      3,
    );
    smith.send("spin\r");
    expect(await shareOf(system, "Smith.Lab", () => system.clock.advance(2000))).toBeGreaterThan(
      0.95,
    );
  });

  test("does not charge a user for a pause of the host", async () => {
    const { system, turns } = await boot();
    const lee = await system.login("Lee Lab");
    lee.send("spin\r");
    await system.clock.advance(1000);
    Object.defineProperty(turns, "count", {
      get: () => 0,
      set() {
        system.clock.time = Math.max(system.clock.time, 600_000);
      },
    });
    await system.clock.until(() => system.clock.time >= 600_000);
    await quit(lee);
    expect(system.clock.time).toBeLessThan(600_010);
    expect(processorTime(system, "Lee.Lab")).toBeLessThan(1000);
  });

  test("lets QUIT and logout answer at once, yet gives nothing to someone who QUITs to gain time", async () => {
    const { system } = await boot();
    const lee = await system.login("Lee Lab");
    lee.send("spin\r");
    await system.clock.advance(5000);
    const asked = system.clock.time;
    await quit(lee);
    await lee.type("logout");
    expect([lee.hungUp, system.clock.time - asked < 5]).toEqual([true, true]);

    const again = await system.login("Lee Lab");
    const cheat = async () => {
      for (let round = 0; round < 3000; round++) {
        again.send("\x03release\rspin\r");
        await system.clock.advance(100);
      }
    };
    expect(await shareOf(system, "Lee.Lab", cheat)).toBeLessThan(1 / 40);
  });
});
