// Tests the limits of logins, messages, the log and administration. Each limit is reached exactly,
// and then exceeded by one.

import { expect, test } from "vitest";
import { finish } from "../../base/work.js";
import { Throttle } from "../../sysctl/login/throttle.js";
import { decodePdt, encodePdt } from "../../sysctl/tables/pdt.js";
import { installPmf } from "../harness/administration.js";
import { entries, SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { projectOf } from "../sysctl/tables/arbitraries.js";
import { numbered } from "./numbered.js";

const MINUTE = 60_000;

/** Returns a throttle whose clock is stopped, and a way to set that clock. */
function stoppedThrottle() {
  const clock = { now: 0, monotonic: () => clock.now };
  return { clock, throttle: new Throttle(clock) };
}

test("the longest names of a person and a project log in and fit on an ACL, and longer ones are refused", async () => {
  const system = await bootSite();
  const admin = await system.login("Admin SysAdmin");
  const [person, project] = ["P".repeat(22), "J".repeat(9)];
  expect(await admin.run(`new_proj ${project}J`)).toMatch(/at most 9 characters/);
  expect(await admin.run(`register ${person}P`)).toMatch(/at most 22 characters/);
  await admin.run(`new_proj ${project}; register ${person}`, "word", "word");
  await admin.run(`add_user ${person} ${project}; create s`);
  const user = await system.login(`${person} ${project}`, "word");
  expect(await user.run("pwd")).toBe(`>udd>${project}>${person}`);
  for (const name of [`${person}P.${project}.a`, `${person}.${project}J.a`, `${person}.*.ab`])
    expect(await admin.run(`set_acl s r ${name}`)).toMatch(/of 22, 9 and 1 characters/);
  expect(await admin.run(`set_acl s r ${person}.${project}.a`)).toBe("");
});

test("an anonymous user's name is kept to 32 characters", async () => {
  const system = await bootSite(testSite({ Lab: entries("*") }));
  const longest = "N".repeat(32);
  for (const name of [longest, `${longest}x`])
    await (await system.connect()).attempt(`enter ${name} Lab`);
  expect(system.log.join("\n").match(/(?<=gives the name )\w+/g)).toEqual([longest, longest]);
});

test("a client may log in at the sixth password, and is hung up if that is wrong too", async () => {
  const system = await bootSite();
  const sixth = async (password) => {
    const terminal = await system.connect();
    for (let tries = 1; tries <= 5; tries++) await terminal.attempt("login Smith Lab", "wrong");
    return [await terminal.attempt("login Smith Lab", password), terminal.hungUp];
  };
  expect(await sixth("wrong")).toEqual([expect.stringMatching(/\b6 /), true]);
  expect(await sixth("smith")).toEqual([expect.stringMatching(/logged in/), false]);
});

test("the delay for wrong passwords doubles to 4 s, and is forgotten after 15 minutes", () => {
  const { clock, throttle } = stoppedThrottle();
  const delays = Array.from({ length: 7 }, () => {
    throttle.failed("Smith");
    return throttle.delayFor("Smith");
  });
  expect(delays).toEqual([0, 250, 500, 1000, 2000, 4000, 4000]);
  clock.now = 15 * MINUTE - 1;
  expect(throttle.delayFor("Smith")).toBe(4000);
  clock.now++;
  expect(throttle.delayFor("Smith")).toBe(0);
});

test("wrong passwords are remembered for 50,000 names, and then the oldest is forgotten", () => {
  const { throttle } = stoppedThrottle();
  for (const name of ["Smith", "Smith", ...numbered("P", 49_999)]) throttle.failed(name);
  expect(throttle.delayFor("Smith")).toBe(250);
  throttle.failed("Extra");
  expect(throttle.delayFor("Smith")).toBe(0);
});

test("50 messages wait for a user, and all are kept when one more is refused", async () => {
  const system = await bootSite();
  const [smith, white] = [await system.login("Smith Lab"), await system.login("White Lab")];
  const green = await system.login("Green Lab");
  const texts = numbered("m", 50);
  await smith.run(`sm Green.Lab (${texts.slice(0, 25).join(" ")})`);
  await white.run(`sm Green.Lab (${texts.slice(25).join(" ")})`);
  expect(await smith.run("sm Green.Lab extra")).toMatch(/already has 50 messages waiting/);
  expect((await green.run("accept_messages")).match(/\w+$/gm)).toEqual(texts);
});

test("the log holds 4,095 messages, and one more overwrites the oldest", async () => {
  const system = await bootSite();
  const admin = await system.login("Admin SysAdmin");
  const heldAfter = async (messages) => {
    system.inRingZero(() => {
      for (const message of messages) system.system.control.context.log.write(message);
    });
    return (await admin.run("print_log -match note -last 5000")).match(/note\d+$/gm);
  };
  const notes = numbered("note", 4096);
  expect(await heldAfter(notes.slice(0, 4095))).toEqual(notes.slice(0, 4095));
  expect(await heldAfter(notes.slice(4095))).toEqual(notes.slice(1));
});

test("the log keeps a message of 252 bytes whole, and marks a longer one as cut", async () => {
  const system = await bootSite();
  const admin = await system.login("Admin SysAdmin");
  const kept = async (message) => {
    system.inRingZero(() => system.system.control.context.log.write(message));
    return (await admin.run("print_log -last 1")).split("  ")[1];
  };
  const longest = "é".repeat(126);
  expect(await kept(longest)).toBe(longest);
  expect(await kept(`${longest}x`)).toMatch(/^é{120,124}\.\.\.$/);
});

test.each([
  ["violations", "Smith ProgLing", "print <ProgLing.installed.pdt"],
  ["refused changes", "Smith ProgLing", "add_user Lee Lab"],
  ["refused logins", undefined, "enter Nowhere"],
])("60 %s are logged in a minute, and then that there are more", async (_, user, line) => {
  const system = await bootSite();
  const terminal = await (user === undefined ? system.connect() : system.login(user));
  const logged = async (count) => {
    const before = system.log.length;
    await terminal.type(...Array(count).fill(line));
    return system.log.slice(before).map((message) => /unlogged for a minute/.test(message));
  };
  expect(await logged(60)).toEqual(Array(60).fill(false));
  expect([await logged(1), await logged(1)]).toEqual([[true], []]);
  await system.clock.advance(MINUTE);
  expect(await logged(1)).toEqual([false]);
});

test("an install's report spells out 40 names in a line, and counts the next", async () => {
  const persons = numbered("P", 81);
  const system = await bootSite(testSite({ persons: ["Admin", ...persons], Lab: entries("P1") }));
  const admin = await system.login("Admin SysAdmin");
  const added = async (count) =>
    (await installPmf(admin, "Lab", entries("Admin", ...persons.slice(0, count)))).match(
      /Added: (.*)/,
    )[1];
  expect(await added(40)).toMatch(/^(\w+, ){39}\w+$/);
  expect(await added(81)).toMatch(/^(\w+, ){40}and 1 more$/);
});

test("40 reasons for refusing a table are given, and the next is counted", () => {
  const reasons = (count) =>
    finish(decodePdt(finish(encodePdt(projectOf(count, () => ({ lowRing: 0 })))))).problems;
  expect(reasons(40)).toEqual(Array(40).fill(expect.stringMatching(/ring/i)));
  expect(reasons(41)).toEqual([...reasons(40), "And 1 more problem"]);
});

test("the operator gives notice of 86,400 seconds, and no more", async () => {
  const system = await bootSite();
  const smith = await system.login("Smith Lab");
  for (const request of ["bump Smith.Lab", "shutdown"]) {
    expect(await system.operator(`${request} 86401`)).toMatch(/from 0 to 86,?400/);
    expect(smith.news()).toBe("");
    await system.operator(`${request} 86400`);
    expect(smith.news()).toMatch(/ in (86,?400 seconds|1,?440 minutes|24 hours)/);
  }
});

test("a temporary person may last 100 years, and no longer", async () => {
  const smf = SMF.replace("projectid: Lab;", "$& attributes: temp_persons;");
  const green = await (await bootSite(testSite({ smf }))).login("Green Lab");
  const register = (expiry) => green.run(`register_temporary Visitor Lab ${expiry}`, "a", "a");
  expect(await register("2126-01-15T14:05")).toMatch(/Visitor is a temporary person/);
  expect(await register("2126-01-15T14:06")).toMatch(/within 100 years/);
});

test("a change that nobody waits for is on the disk within two seconds", async () => {
  const system = await bootSite();
  await (await system.login("Smith Lab")).run("create kept");
  await system.clock.advance(2000);
  const smith = await (await system.afterPowerCut()).login("Smith Lab");
  expect(await smith.run("exists entry kept")).toBe("true");
});
