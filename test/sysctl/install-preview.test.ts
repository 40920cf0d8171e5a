// `install -check` names exactly the users whom the install then logs out.

import { expect, test } from "vitest";
import { DAY } from "../../emu/clock.js";
import { installPmf, installSmf } from "../harness/administration.js";
import { entries, SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const OPEN_SMF = SMF.replace("Green.Lab;", "Green.Lab; attributes: anonymous, temp_persons;");
const EVERYONE = ["Green", "White", "Smith", "Visitor", "*"];
const without = (...gone) => entries(...EVERYONE.filter((person) => !gone.includes(person)));

/** Logs in one user of each kind: registered, temporary and anonymous. */
async function busySystem() {
  const system = await bootSite(testSite({ smf: OPEN_SMF, Lab: without("Visitor") }));
  const admin = await system.login("Admin SysAdmin");
  await admin.run("register_temporary Visitor Lab 1d", "visitor", "visitor");
  const terminals = new Map();
  for (const name of ["Smith.ProgLing", "White.Lab", "Smith.Lab", "Visitor.Lab"])
    terminals.set(name, await system.login(name));
  const guest = await system.connect();
  expect(await guest.attempt("enter Guest Lab")).toMatch(/logged in/);
  terminals.set("anonymous.Lab", guest);
  return { system, admin, terminals };
}

const named = (report) => /^ {2}Logged out: (.*)$/m.exec(report)?.[1].split(", ") ?? [];
const pdt = (body) => (admin, controls) => installPmf(admin, "Lab", body, controls);
const sat = (text) => (admin, controls) => installSmf(admin, text, controls);

test.each([
  ["changes nothing", pdt(without()), 0, []],
  ["drops a user who is on two projects", pdt(without("Smith")), 0, ["Smith.Lab"]],
  ["drops the anonymous entry", pdt(without("*")), 0, ["anonymous.Lab"]],
  ["takes anonymous from the mask", sat(SMF), 0, []],
  [
    "drops a project",
    sat(SMF.replace(/projectid: Lab;.*end;/s, "end;")),
    0,
    ["White.Lab", "Smith.Lab", "Visitor.Lab", "anonymous.Lab"],
  ],
  ["comes after the calendar jumps past an expiry", pdt(without()), 2 * DAY, ["Visitor.Lab"]],
  ["is a SAT, after the same jump", sat(OPEN_SMF), 2 * DAY, ["Visitor.Lab"]],
])("an install that %s", async (_, install, jump, expected) => {
  const { system, admin, terminals } = await busySystem();
  const hungUp = () => [...terminals.keys()].filter((name) => terminals.get(name).hungUp);
  system.clock.epoch += jump;

  const preview = await install(admin, "-check");
  expect(preview).toMatch(/would be accepted/);
  expect(named(preview)).toEqual(expected);
  expect(hungUp()).toEqual([]);
  expect(named(await install(admin, ""))).toEqual(expected);
  expect(hungUp()).toEqual(expected);
});
