import { describe, expect, test } from "vitest";
import { entries, SMF, starterSite, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

describe("a user is a person on a project", () => {
  test("one person on two projects is two users with one password", async () => {
    const system = await bootSite();
    const first = await system.login("Smith.ProgLing");
    const second = await system.login("Smith Lab");
    expect(first.screen).toMatch(/^Smith\.ProgLing logged in .* \(standby, 2 units\)\.$/m);
    expect(second.screen.split("\n")[1]).toMatch(/^Load = 2 out of 40 units: users = 1/);
    expect(await second.run("pwd")).toBe(">udd>Lab>Smith");
    expect(await second.run("list >udd>ProgLing>Smith")).toMatch(/No access to search/);
  });

  test("with no project named, the default one is used", async () => {
    const smith = await (await bootSite(starterSite())).login("Smith");
    expect(smith.screen).toMatch(/^Smith\.ProgLing logged in .* \(primary, 2 units\)\.$/m);
  });

  test.each([
    ["Brown Lab", /PDT of Lab does not list Brown\. Its administrator can add/],
    ["Brown Nowhere", /no project Nowhere in the SAT\. Check/],
    ["Brown", /no default project\. Type login Brown Project/],
    ["Brown ProgLing -ring 3", /outside your range\. Give -ring a number from 4 to 5/],
    ["Brown ProgLing -ring 0", /outside your range/],
    ["Brown ProgLing -ring 6", /outside your range/],
  ])(
    "login %s is refused with its cause, but only after the right password",
    async (words, cause) => {
      const system = await bootSite();
      const { terminal, answer } = await system.tryLogin(words);
      expect(answer).toMatch(/^Login refused: /m);
      expect(answer).toMatch(cause);
      expect(await terminal.attempt(`login ${words}`, "wrong")).toMatch(/\nLogin incorrect\.\n$/);
      expect(await terminal.attempt("login Brown ProgLing", "brown")).toMatch(/logged in/);
    },
  );
});

describe("passwords", () => {
  test("an unknown person and a wrong password get the same answer after the same work", async () => {
    const system = await bootSite();
    const outcomes = [];
    for (const person of ["Smith", "Smyth"]) {
      const terminal = await system.connect();
      const delays = [];
      for (let count = 0; count < 6; count++) {
        const start = system.clock.time;
        await terminal.attempt(`login ${person} ProgLing`, "wrong");
        delays.push(Math.round((system.clock.time - start) / 50) * 50);
      }
      const costs = system.cryptography.hashes.splice(0).map(({ salt, digest, ...cost }) => cost);
      outcomes.push({
        delays,
        costs,
        hungUp: terminal.hungUp,
        said: terminal.screen.split("\n").slice(3).join().replaceAll(person, ""),
      });
    }
    expect(outcomes[0]).toEqual(outcomes[1]);
    expect(outcomes[0]).toMatchObject({ delays: [0, 0, 250, 500, 1000, 2000], hungUp: true });
    expect(outcomes[0].costs).toEqual(
      Array(6).fill({ memoryKibibytes: 19456, passes: 2, lanes: 1 }),
    );
  });

  test("one is never echoed or logged, even if it is typed ahead or in the wrong place", async () => {
    const system = await bootSite();
    const terminal = await system.connect();
    await terminal.attempt("login Smith ProgLing", "sesame");
    await terminal.attempt("login Smith ProgLing", "x".repeat(5000));
    expect(terminal.screen).not.toMatch(/sesame|xxx/);
    await terminal.type("sesame");
    await terminal.attempt("login sesame", "Smith");
    expect(system.log.join()).not.toMatch(/sesame/);
  });

  test("a change is on the disk before it is acknowledged, and holds on every project", async () => {
    const system = await bootSite();
    const terminal = await system.connect();
    const fresh = "née #1 @ home";
    expect(await terminal.type("login Smith ProgLing -cpw", "smith", fresh, fresh)).toMatch(
      /Password changed\.\nSmith\.ProgLing logged in/,
    );
    const later = await system.afterPowerCut();
    expect((await later.tryLogin("Smith Lab", "smith")).answer).toMatch(/Login incorrect/);
    await later.login("Smith Lab", fresh.normalize("NFD"));
  });

  test.each([
    ["one", "other", /differ/],
    ["", "", /cannot be empty/],
    ["x".repeat(129), "x".repeat(129), /at most 128 bytes/],
  ])("a bad new one (%#) is refused, and the old one stands", async (first, second, reason) => {
    const system = await bootSite();
    const terminal = await system.connect();
    expect(await terminal.type("login Smith Lab -change_password", "smith", first, second)).toMatch(
      reason,
    );
    await system.login("Smith Lab");
  });

  test("a login that changes none waits for no sync", async () => {
    const system = await bootSite();
    system.expectsTrouble = true;
    system.disk.sync = () => new Promise(() => {});
    expect(await (await system.login("Smith Lab")).run("pwd")).toBe(">udd>Lab>Smith");
  });
});

describe("the line", () => {
  test("is hung up if nobody logs in for six minutes, but not once someone has", async () => {
    const system = await bootSite();
    const [idle, smith] = [await system.connect(), await system.login("Smith Lab")];
    await system.clock.advance(359_000);
    expect(idle.hungUp).toBe(false);
    await system.clock.advance(2000);
    expect([idle.hungUp, smith.hungUp]).toEqual([true, false]);
    expect(idle.news()).toMatch(/6 minutes/);
  });

  test("logout saves the work and hangs up, and logout -hold greets again", async () => {
    const system = await bootSite();
    const smith = await system.login("Smith Lab");
    expect(await smith.type("create kept", "logout -hold")).toMatch(
      /^Smith\.Lab logged out [\s\S]*^Load = 0 out/m,
    );
    const later = await (await system.afterPowerCut()).login("Smith Lab");
    expect(await later.run("list")).toMatch(/kept/);
    await smith.attempt("login Green Lab", "green");
    expect(await smith.type("logout")).toMatch(/^Green\.Lab logged out /m);
    expect(smith.hungUp).toBe(true);
  });

  test("a hangup at any point frees everything", async () => {
    const system = await bootSite();
    for (const lines of [
      [],
      ["login Smith Lab"],
      ["login Smith Lab -cpw", "smith"],
      ["login Smith Lab", "smith"],
    ]) {
      const terminal = await system.connect();
      await terminal.type(...lines);
      await terminal.drop();
    }
    const hashing = await system.connect();
    system.cryptography.hold();
    await hashing.type("login Smith Lab", "smith");
    await hashing.drop();
    system.cryptography.release();
    await system.clock.advance(2000);
    expect(await system.operator("who")).toMatch(/^Load = 0 .*$/);
    expect([
      system.machine.traffic.timerCount,
      system.system.control.answering.dialogues.size,
    ]).toEqual([0, 0]);
  });

  test("mistakes at the greeting get advice", async () => {
    const terminal = await (await bootSite()).connect();
    expect(await terminal.type("logni Smith")).toMatch(/Did you mean login\?/);
    expect(await terminal.type("login")).toMatch(/Login refused: Type login Person Project/);
    expect(await terminal.type("login Smith -brif")).toMatch(/Perhaps you meant -brief/);
    expect(await terminal.type("login Smith -ring")).toMatch(/must be followed by N/);
    expect(await terminal.type("help")).toMatch(/-change_password, -cpw/);
  });
});

describe("directories", () => {
  test("are made with the access that their users need, and no more", async () => {
    const system = await bootSite(
      testSite({
        Lab: "personid: Green;\nHomedir: >udd>Lab>common;\npersonid: White;\npersonid: Smith; ring: 5;",
      }),
    );
    const admin = await system.login("Admin SysAdmin");
    const aclOf = async (path) =>
      (await admin.run(`list_acl ${path}`))
        .split("\n")
        .map((line) => line.replace(/ +/, " "))
        .sort();
    for (const path of [">", ">udd", ">user_dir_dir"])
      expect(await aclOf(path)).toEqual(["re *.*.*", "rewa *.SysAdmin.*"]);
    expect(await aclOf(">udd>Lab")).toEqual([
      "re *.Lab.*",
      "rewa *.SysAdmin.*",
      "rewa Green.Lab.*",
    ]);
    expect(await aclOf(">udd>Lab>Green")).toEqual(["rewa Green.Lab.*"]);
    expect(await aclOf(">udd>Lab>common")).toEqual(["rewa *.Lab.*"]);
    expect(await aclOf(">udd>Lab>Lab.pmf")).toEqual(["rewa *.SysAdmin.*", "rewa Green.Lab.*"]);
    expect(await aclOf(">sc1>site.smf")).toEqual(["rewa *.SysAdmin.*"]);
    expect(await aclOf(">system_library_standard>list")).toEqual(["re *.*.*"]);
    expect(await admin.run("status >udd>Lab>Green >udd>Lab>common")).toMatch(
      /\(4,4,4\)[\s\S]*\(5,5,5\)/,
    );
    expect(await admin.run("delete >sss>list; create >sss>mine")).toMatch(
      /^delete: .*ring brackets.*\ncreate: .*ring brackets/,
    );
  });

  test("need no >udd: the master files can put them anywhere", async () => {
    const smf = SMF.replace("projectid: SysAdmin", "Projectroot: >a>b;\n$&").replace(
      "projectid: Lab;",
      "$& projectdir: >labs>one;",
    );
    const system = await bootSite(
      testSite({ smf, Lab: `${entries("Green")}\npersonid: White; homedir: >labs>one>staff>w;` }),
    );
    const homes = {
      "Smith ProgLing": ">a>b>ProgLing>Smith",
      "Green Lab": ">labs>one>Green",
      "White Lab": ">labs>one>staff>w",
    };
    for (const [user, home] of Object.entries(homes)) {
      const terminal = await system.login(user);
      expect(await terminal.run("create x; pwd")).toBe(home);
      expect(await terminal.run("list >")).not.toMatch(/udd/);
    }
  });

  test("a process directory is its user's alone, and is gone at logout", async () => {
    const system = await bootSite(testSite({ Lab: "personid: Green; homedir: [pd]>scratch;" }));
    const [green, admin] = [await system.login("Green Lab"), await system.login("Admin SysAdmin")];
    const home = await green.run("create x; pwd");
    expect(home).toMatch(/^>process_dir_dir>\w+>scratch$/);
    expect(await admin.run(`list ${home}`)).toMatch(/No access/);
    await green.type("logout");
    expect(await admin.run(`list ${home}`)).toMatch(/not found/);
  });
});

describe("rings", () => {
  test("what a user makes has their ring's brackets, and they can set none below it", async () => {
    const system = await bootSite(testSite({ Lab: "personid: Green; ring: 4, 5, 5;" }));
    const green = await system.login("Green Lab");
    expect(await green.run("create x; create_dir y; list")).toMatch(
      /\(5,5,5\).* x\n.*\n.*\(5,5,5\).* y/,
    );
    expect(await green.run("set_ring_brackets x 4 5 5")).toMatch(
      /ring brackets \(4,5,5\) reach below your validation level, 5/,
    );
    expect(await green.run("set_ring_brackets x 6 5")).toMatch(/out of order/);
    expect(await green.run("set_ring_brackets x 5 6 7; list x")).toMatch(/\(5,6,7\)/);
    expect(await green.run("create <new; print <Lab.pmf >sc1>sat")).toMatch(
      /do not let ring 5 read it\. >sc1>sat/,
    );
  });

  test("an outer ring cannot change what an inner ring made", async () => {
    const system = await bootSite();
    const smith = await system.login("Smith Lab");
    await smith.type("create inner", "logout");
    const outer = await system.login("Smith Lab -ring 5");
    for (const line of ["print inner", "delete inner", "set_acl inner r *", "create other"]) {
      expect(await outer.run(line)).toMatch(/ring brackets \(4,4,4\) do not let ring 5/);
    }
  });
});
