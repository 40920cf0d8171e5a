import { describe, expect, test } from "vitest";
import { installSmf } from "../harness/administration.js";
import { runProgram } from "../harness/programs.js";
import { SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

test("new_proc gives a new process to the same session", async () => {
  const system = await bootSite(
    testSite({ ProgLing: "Attributes: primary_line; personid: Smith; personid: Brown;" }),
  );
  const [smith, brown] = [
    await system.login("Smith ProgLing"),
    await system.login("Brown ProgLing"),
  ];
  await runProgram(smith, "dis");
  await smith.run("create >pdd>process_1>scratch; cwd <");
  const seconds = async () => Number(/time: +([\d.]+)/.exec(await smith.run("resource_usage"))[1]);
  const before = await seconds();
  expect(await smith.type("new_proc")).toMatch(/^r [\d:. ]+\n\n$/m);
  expect(await smith.run("pwd; list >pdd>process_1")).toMatch(
    /^>udd>ProgLing>Smith\nlist: Entry not found/,
  );
  expect(await smith.run("who -long -brief")).toMatch(/^Smith\.ProgLing .* primary\nBrown/);
  expect(await seconds()).toBeGreaterThanOrEqual(before);
  await smith.drop();
  expect(brown.news()).toMatch(/^You now hold a primary line/);
});

test("a 1-unit user stays one, and stays governed, even if new_proc is approved", async () => {
  const system = await bootSite(testSite({ Lab: "personid: Lee; initproc: special_listener;" }));
  const admin = await system.login("Admin SysAdmin");
  await admin.run(
    "cwd >sc1; edm approved_commands.ct",
    "l logout",
    "i command: new_proc;",
    "w",
    "q",
  );
  await admin.run("make_commands approved_commands");
  const lee = await system.login("Lee Lab");
  const governor = () => system.system.control.sessions.all[1].process.task.governor;
  const first = governor();
  await lee.type("new_proc");
  expect(await lee.run("create x")).toMatch(/not available/);
  expect(governor()).toBe(first);
});

describe("a message", () => {
  async function pair(site = testSite()) {
    const system = await bootSite(site);
    return [system, await system.login("Smith Lab"), await system.login("Green Lab")];
  }

  test("waits until it is accepted, and then comes at once", async () => {
    const [, smith, green] = await pair();
    expect(await smith.run("send_message Green.Lab one")).toMatch(/waits until Green accepts/);
    await smith.run("sm Green Lab two words");
    expect(green.news()).toBe("You have a message. To see it, type accept_messages.\n");
    expect(await green.run("accept_messages")).toBe(
      "From Smith.Lab 14:05: one\nFrom Smith.Lab 14:05: two words",
    );
    expect(await smith.run("sm Green three")).toBe("");
    expect(green.news()).toBe("From Smith.Lab 14:05: three\n");
    await green.run("defer_messages");
    expect(await smith.run("sm Green four; sm White five")).toMatch(
      /waits.*\n.*No such user is logged in\. White/,
    );
  });

  test("arrives as text, whatever a program puts in it", async () => {
    const [, smith, green] = await pair();
    await green.run("am");
    await runProgram(
      smith,
      "temp seen\ninvoke system_control_$send_message, =s/Green/, =s/Lab/, text, seen\nreturn\ntext: oct 006033133062,112012007000",
    );
    expect(green.news()).toBe("From Smith.Lab 14:05: \\033[2J\\012\\007\n");
  });

  test("cannot flood its reader, or find a nolist user", async () => {
    const [system, smith, green] = await pair(
      testSite({
        smf: SMF.replace("projectid: Lab;", "$& attributes: nolist;"),
        Lab: "personid: Green; personid: Smith; attributes: nolist;",
      }),
    );
    expect(await green.run("sm Smith hello")).toMatch(/No such user/);
    const burst = "sm Green x;".repeat(31);
    expect((await smith.run(burst)).split("\n").slice(29)).toEqual([
      expect.stringMatching(/waits/),
      expect.stringMatching(/at most 30 messages a minute/),
    ]);
    await system.clock.advance(60_000);
    expect(await smith.run(burst)).toMatch(/already has 50 messages waiting/);
  });
});

describe("quota", () => {
  const site = testSite({
    smf: SMF.replace("maxprim: 1;", "$& quota: 20;"),
    files: { ">udd>ProgLing>Smith>two": "x".repeat(5000) },
  });

  test("moves down to a directory, is enforced there, and moves back", async () => {
    const system = await bootSite(site);
    const [jones, smith] = [
      await system.login("Jones ProgLing"),
      await system.login("Smith ProgLing"),
    ];
    expect(await smith.run("get_quota")).toBe("quota = 20; used = 2; of >udd>ProgLing");
    expect(await smith.run("move_quota <Smith 5")).toMatch(/No access to change entries/);
    expect(await jones.run("move_quota <Smith 1")).toMatch(/holds 2 records/);
    expect(await jones.run("move_quota <Smith 21")).toMatch(/quota overflow/);
    expect(await jones.run("move_quota <Smith 3; get_quota <")).toBe(
      "quota = 20; used = 3; of >udd>ProgLing",
    );
    expect(await smith.run("copy two again; get_quota")).toMatch(
      /quota overflow.*\nquota = 3; used = 2; of >udd>ProgLing>Smith$/,
    );
    expect(await jones.run("move_quota <Smith -4")).toMatch(/only 3/);
    expect(await jones.run("move_quota <Smith -3; get_quota <Smith")).toBe(
      "quota = 20; used = 2; of >udd>ProgLing",
    );
  });

  test("is not made out of nothing by a new SAT, and comes back when its directory is deleted", async () => {
    const system = await bootSite(site);
    const [jones, admin] = [
      await system.login("Jones ProgLing"),
      await system.login("Admin SysAdmin"),
    ];
    await jones.run("create_dir <a <a>b <c; move_quota <a 10; move_quota <a>b 4");
    expect(await jones.run("create_dir <c>d; move_quota <c>d 1")).toMatch(/no quota of its own/);
    expect(await admin.run("move_quota >udd>ProgLing 5")).toMatch(/SAT/);
    await installSmf(admin, SMF.replace("maxprim: 1;", "$& quota: 21;"));
    expect(await jones.run("get_quota < <a")).toMatch(
      /^quota = 21; used = 14;.*\nquota = 10; used = 4;/,
    );
    expect(await jones.run("delete_dir <a <c -force; get_quota <")).toMatch(/used = 2;/);
  });
});
