import { describe, expect, test } from "vitest";
import { installPmf, installSmf } from "../harness/administration.js";
import { testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const SMF = `Maxunits: 7; Maxusers: 6; Maxprim: 2; Warning: 60;
Uwt: special_listener, 1;
Administrator: *.SysAdmin;
Attributes: primary_line, nobump, multip, guaranteed_login, nolist, vinitproc, vhomedir, nostartup, brief;
projectid: SysAdmin;
projectid: ProgLing; administrator: Jones.ProgLing; maxprim: 1;
projectid: Lab;
end;`;

const PROGLING = "Attributes: primary_line;\npersonid: Jones;\npersonid: Smith;\npersonid: Brown;";

const boot = (changes = {}) =>
  bootSite(
    testSite({
      smf: SMF,
      SysAdmin: "personid: Admin; attributes: nobump, guaranteed_login;",
      ProgLing: PROGLING,
      Lab: `personid: Green; attributes: multip;
            personid: White; attributes: nobump, multip;
            personid: Lee; attributes: multip; initproc: special_listener;
            personid: Gray; attributes: nolist, vinitproc, vhomedir, nostartup;`,
      ...changes,
    }),
  );

async function loginAll(system, ...users) {
  const terminals = [];
  for (const user of users) terminals.push(await system.login(user));
  return terminals;
}

describe("a full system", () => {
  test("refuses a standby user by units or by users, with the figures", async () => {
    const system = await boot();
    await loginAll(system, "Green Lab", "Green Lab", "Green Lab");
    expect((await system.tryLogin("Green Lab")).answer).toMatch(
      /Login refused: The system is full: 6 of 7 units are in use, and this login weighs 2/,
    );
    await system.operator("maxunits 50");
    await loginAll(system, "Lee Lab", "Lee Lab", "Lee Lab");
    expect((await system.tryLogin("Lee Lab")).answer).toMatch(
      /full: 6 users are in, and the limit is 6/,
    );
  });

  test("speaks of one user in the singular", async () => {
    const smf = SMF.replace("Maxusers: 6; Maxprim: 2;", "Maxusers: 1;").replace("maxprim: 1;", "");
    const system = await boot({ smf });
    await system.login("Lee Lab");
    expect((await system.tryLogin("Lee Lab")).answer).toMatch(/1 user is in, and the limit is 1/);
  });

  test("preempts the oldest standby users for a primary one, who does not wait", async () => {
    const system = await boot();
    const [white, first, second, third] = await loginAll(
      system,
      "White Lab",
      "Lee Lab",
      "Lee Lab",
      "Lee Lab",
      "Green Lab",
    );
    expect((await system.tryLogin("Smith ProgLing -no_preempt")).answer).toMatch(
      /Login refused: .*-no_preempt/,
    );
    const smith = await system.login("Smith ProgLing");
    for (const victim of [first, second])
      expect(victim.news()).toMatch(/^You will be logged out in 60 seconds/);
    expect(await first.run("who -long Lee")).toMatch(
      /users = 4 .*\n(Lee\.Lab .*1 unit +standby +under notice, 60 seconds left\n){2}Lee\.Lab .*standby$/,
    );
    expect(await smith.run("hmu")).toMatch(
      /^Load = 7 .*\n1 primary, 3 standby, and 2 more under notice\.\n.*3 of 2 units, 3 of 1 unit/,
    );
    await system.clock.advance(59_000);
    expect(first.hungUp).toBe(false);
    await system.clock.advance(1100);
    expect(first.news()).toMatch(/^Automatic logout: Preempted.*\nLee\.Lab logged out/);
    expect([white, first, second, third].map((terminal) => terminal.hungUp)).toEqual([
      false,
      true,
      true,
      false,
    ]);
  });

  test("lets a primary user in over the limit if nobody can be preempted, and logs it", async () => {
    const system = await boot();
    await loginAll(system, "White Lab", "White Lab", "White Lab", "Smith ProgLing");
    expect(system.log.at(-1)).toMatch(/login: Smith\.ProgLing .*over the limit/);
  });

  test("admits guaranteed_login as standby, but only with -force, and preempts nobody", async () => {
    const system = await boot();
    const greens = await loginAll(system, "Green Lab", "Green Lab", "Green Lab");
    expect((await system.tryLogin("Admin SysAdmin")).answer).toMatch(/is full/);
    expect((await system.tryLogin("Green Lab -force")).answer).toMatch(
      /-force needs the guaranteed_login attribute/,
    );
    expect((await system.tryLogin("Admin SysAdmin -force")).answer).toMatch(/\(standby, 2 units\)/);
    expect(greens.map((green) => green.news()).join("")).toBe("");
  });
});

describe("a primary line", () => {
  test.each([
    ["logout", (_, jones) => jones.type("logout")],
    ["hangup", (_, jones) => jones.drop()],
    ["a bump", (system) => system.operator("bump Jones.ProgLing")],
    ["notice of a bump", (system) => system.operator("bump Jones 30")],
    ["voiding", (_, jones) => jones.type("remove_user Jones ProgLing")],
  ])("passes to the oldest standby member on %s", async (_, leave) => {
    const system = await boot();
    const [jones, smith, brown] = await loginAll(
      system,
      "Jones ProgLing",
      "Smith ProgLing",
      "Brown ProgLing",
    );
    await leave(system, jones);
    expect([smith.news(), brown.news()]).toEqual([
      expect.stringMatching(/^You now hold a primary line/),
      "",
    ]);
  });

  test("passes on when a process meets a fatal error", async () => {
    const system = await boot({
      ProgLing: `${PROGLING} initproc: >udd>ProgLing>empty;`,
      files: { ">udd>ProgLing>empty": "" },
    });
    const jones = await system.login("Jones ProgLing");
    await jones.type("set_acl <empty re Brown", "logout");
    const { terminal } = await system.tryLogin("Brown ProgLing");
    expect(terminal.screen).toMatch(
      /\(primary, .*\nAutomatic logout: Fatal process error: .*not a program.*\nBrown\.ProgLing logged out/,
    );
    expect((await system.tryLogin("Smith ProgLing")).answer).toMatch(/\(primary,/);
  });

  test("follows new tables: the oldest gain, and the youngest lose", async () => {
    const system = await boot({ smf: SMF.replace("7", "20") });
    const [admin, ...members] = await loginAll(
      system,
      "Admin SysAdmin",
      "Jones ProgLing",
      "Smith ProgLing",
      "Brown ProgLing",
    );
    const news = () => members.map((member) => /standby|primary/.exec(member.news())?.[0]);
    await installSmf(admin, SMF.replace("maxprim: 1", "maxprim: 2"));
    expect(news()).toEqual([undefined, "primary", undefined]);
    await installPmf(
      admin,
      "ProgLing",
      PROGLING.replace("Jones;", "Jones; attributes: ^party_line;"),
    );
    expect(news()).toEqual(["standby", undefined, "primary"]);
    await installSmf(admin, SMF);
    expect(news()).toEqual([undefined, undefined, "standby"]);
    expect(await system.operator("hmu")).toMatch(/^Load = 8 out of 7/);
  });
});

describe("a race", () => {
  test("of two logins for the last primary line has one winner", async () => {
    const system = await boot();
    const terminals = [await system.connect(), await system.connect()];
    system.cryptography.hold();
    await terminals[0].type("login Jones ProgLing", "jones");
    await terminals[1].type("login Smith ProgLing", "smith");
    system.cryptography.held.reverse();
    system.cryptography.release();
    await system.clock.settle();
    expect(terminals.map((terminal) => /\((\w+),/.exec(terminal.news())[1])).toEqual([
      "standby",
      "primary",
    ]);
  });

  test.each([
    ["remove_user Smith ProgLing", /Login refused: The PDT of ProgLing does not list Smith/],
    ["operator set_password Smith fresh", /Login incorrect/],
    ["operator stop", /Login refused: The operator has stopped logins/],
  ])("of %s with the checking of the password goes against the user", async (line, answer) => {
    const system = await boot();
    const [admin, smith] = [await system.login("Admin SysAdmin"), await system.connect()];
    system.cryptography.hold();
    await smith.type("login Smith ProgLing", "smith");
    const [finishHash] = system.cryptography.held;
    system.cryptography.held = undefined;
    await admin.run(line);
    finishHash();
    expect(await smith.expect(/Login|logged in/)).toMatch(answer);
  });

  test.each([["logs out"], ["hangs up"]])(
    "in which a victim %s during their notice ends that notice",
    async (how) => {
      const system = await boot();
      const [victim] = await loginAll(
        system,
        "Green Lab",
        "Green Lab",
        "Green Lab",
        "Smith ProgLing",
      );
      await (how === "hangs up" ? victim.drop() : victim.type("logout -hold"));
      if (how === "logs out") await victim.attempt("login Lee Lab", "lee");
      await system.clock.advance(120_000);
      expect(victim.screen).not.toMatch(/Automatic logout/);
      expect(system.log.filter((line) => line.includes("logout: "))).toHaveLength(1);
      expect(system.machine.traffic.timerCount).toBe(0);
    },
  );
});

describe("login arguments and attributes", () => {
  test("each privilege needs its attribute, and the refusal says which table lacks it", async () => {
    const system = await boot({ smf: SMF.replace("projectid: Lab;", "$& attributes: ^vhomedir;") });
    for (const [argument, attribute] of [
      ["-home_dir >", "vhomedir"],
      ["-po list", "vinitproc"],
      ["-ns", "nostartup"],
    ]) {
      expect((await system.tryLogin(`Green Lab ${argument}`)).answer).toMatch(
        `needs the ${attribute} attribute, which your PDT entry lacks`,
      );
    }
    expect((await system.tryLogin("Gray Lab -hd >")).answer).toMatch(
      /which the mask of Lab holds back/,
    );
  });

  test("-home_dir and -change_default_project do as they say", async () => {
    const system = await boot();
    const gray = await system.login("Gray Lab -home_dir >udd -cdp -brief -no_start_up");
    expect(gray.screen).toMatch(/units\)\.\nYour default project is now Lab\.\nr /);
    expect(await gray.run("cwd <; cwd; pwd")).toBe(">udd");
    await gray.type("logout");
    await system.login("Gray");
  });

  test("a second login needs multip, and nolist hides a user from who but not from the operator", async () => {
    const system = await boot();
    const [gray, green] = await loginAll(system, "Gray Lab", "Green Lab");
    expect((await system.tryLogin("Gray Lab")).answer).toMatch(
      `already logged in, on ${gray.name}`,
    );
    expect(await green.run("who")).toMatch(/users = 2 .*\(1 user not listed\)\nGreen\.Lab$/);
    expect(await system.operator("who")).toMatch(/Gray\.Lab/);
  });

  test("the weight is that of the segment that really runs", async () => {
    const system = await boot({ smf: SMF.replace("Uwt", "Uwt: >sss>process_overseer_, 3; Uwt") });
    const weightWith = async (argument) => {
      const gray = await system.login(`Gray Lab ${argument}`);
      await gray.type("copy >sss>special_listener; link >sss>special_listener alias", "logout");
      return /(\d) units?\)/.exec(gray.screen)[1];
    };
    const tried = [
      "",
      "-po special_listener",
      "-po >udd>Lab>Gray>special_listener",
      "-po <Gray>alias",
    ];
    const weights = [];
    for (const argument of tried) weights.push(await weightWith(argument));
    expect(weights).toEqual(["3", "1", "2", "1"]);
    expect((await system.tryLogin("Gray Lab -po alias")).answer).toMatch(
      /initial procedure cannot be run/,
    );
  });
});

describe("the operator", () => {
  test("cannot set maxunits so low that primary users could fill the system", async () => {
    const system = await boot();
    expect(await system.operator("maxunits 4")).toMatch(
      /refused: Maxprim \(2\) must be below half of Maxunits \(4\)/,
    );
    expect(await system.operator("maxunits lots")).toMatch(/whole number/);
    expect(await system.operator("maxunits")).toBe("Maxunits is 7.");
  });

  test("bumps, unbumps and warns, and needs the line's name for a nobump user", async () => {
    const system = await boot();
    const [green, white] = await loginAll(system, "Green Lab", "White Lab");
    expect(await system.operator("bump *.Lab 10 disk \u001b[2J trouble")).toMatch(
      /^Green\.Lab is bumped.*\nWhite\.Lab has nobump/,
    );
    expect(green.news()).toBe(
      "You will be logged out in 10 seconds. Bumped by the operator: disk \\033[2J trouble.\n",
    );
    await system.operator("unbump Green Lab");
    await system.operator("warn * all is well");
    await system.clock.advance(20_000);
    expect(green.news()).toMatch(/withdrawn.*\nFrom the operator: all is well\.\n$/);
    await system.operator(`bump ${white.name}`);
    expect([green.hungUp, white.hungUp]).toEqual([false, true]);
    for (const request of [
      "bump Nobody",
      "unbump Green",
      "bump",
      "warn Green",
      "shutdown soon",
      "stop now",
    ]) {
      expect(await system.operator(request)).toMatch(/No such|Usage|must be/);
    }
    expect(await system.operator("shutdwon")).toMatch(/Did you mean shutdown/);
  });

  test("gives notice of a shutdown, which start calls off", async () => {
    const system = await boot();
    const green = await system.login("Green Lab");
    await system.operator("shutdown 30");
    expect(green.news()).toMatch(/^You will be logged out in 30 seconds/);
    expect((await system.tryLogin("Green Lab")).answer).toMatch(
      /Login refused: The system is shutting down/,
    );
    await system.operator("start");
    await system.clock.advance(60_000);
    await system.login("Green Lab");
    await system.operator("shutdown 30");
    await system.clock.finish(system.system.control.stopped);
    expect(green.news()).toMatch(/called off[\s\S]*Automatic logout: The system is shutting down/);
  });

  test("is also any system administrator, and nobody else", async () => {
    const system = await boot();
    const [admin, jones] = await loginAll(system, "Admin SysAdmin", "Jones ProgLing");
    expect(await jones.run("operator stop")).toMatch(/^operator: No access .*admin_gate_$/m);
    expect(await admin.run("operator set_password Green", "two  words", "two  words")).toMatch(
      /is changed/,
    );
    await system.login("Green Lab", "two  words");
    expect(await admin.run("operator help")).toMatch(/^who[\s\S]*^shutdown \{SECONDS\}/m);
    expect(system.log.join()).not.toMatch(/words/);
  });
});

test("explain_login tells an administrator what login then does, and changes nothing", async () => {
  const system = await boot({
    smf: SMF.replace("maxprim: 1;", "$& attributes: ^nobump;"),
    ProgLing:
      "personid: Jones;\npersonid: Smith; attributes: party_line, nobump;\npersonid: Brown;",
  });
  const [green, jones] = await loginAll(system, "Green Lab", "Jones ProgLing", "Green Lab");
  const [before, logged] = [await system.operator("who"), system.log.length];
  const said = await jones.run("explain_login Smith ProgLing");
  expect(said).toMatch(
    /as written: primary_line, nobump[\s\S]*in effect: primary_line; held back: nobump[\s\S]*weight is 2 units[\s\S]*1 primary line, with 1 free/,
  );
  expect(said).toMatch(/\nAdmitted \(primary, 2 units\), preempting Green\.Lab\.$/);
  expect(await jones.run("explain_login Brown")).toMatch(/\nRefused: The system is full/);
  expect(await jones.run("explain_login Smith.ProgLing -no_preempt")).toMatch(
    /\nRefused: .*-no_preempt/,
  );
  expect(await jones.run("explain_login Green ProgLing")).toMatch(
    /\nRefused: .*does not list Green/,
  );
  expect([await system.operator("who"), system.log.length, green.news()]).toEqual([
    before,
    logged,
    "",
  ]);
  expect(await jones.run("explain_login Green Lab")).toMatch(/not an administrator of Lab/);
  await system.login("Smith ProgLing");
  expect(green.news()).toMatch(/^You will be logged out/);
});
