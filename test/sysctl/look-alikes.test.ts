// Names that only look like other names cause a warning, before anything is asked or changed.

import { describe, expect, test } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { buildImage } from "../../images/builder.js";
import { compilePersmf } from "../../sysctl/master-files/persmf.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { installPmf, installSmf } from "../harness/administration.js";
import { CheapCryptography, SimulatedClock } from "../harness/simulated-host.js";
import { entries, pmf, SMF, starterSite, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { driving, just } from "./master-files/compiling.js";

describe("in one master file", () => {
  test.each([
    ["Lee", "LEE"],
    ["Ali", "A11"],
    ["Bill", "BiII"],
    ["Jones", "J0nes"],
    ["Smith", "Srnith"],
    ["Brown", "Brovvn"],
    ["Ann_Lee", "Ann-Lee"],
    ["O'Neil", "ONeil"],
  ])("%s and %s look alike, and Leo and Lea do not", (first, second) => {
    const { warnings } = driving(compilePmf);
    expect(warnings(pmf("Lab", entries(first, "Leo", "Lea", second)))).toEqual(
      just(new RegExp(`^${second} looks like ${first}.* on line 2`)),
    );
  });

  test("so do projects, and the persons of a new site", () => {
    const smf = SMF.replace("end;", "projectid: LAB; end;");
    expect(driving(compileSmf).warnings(smf)).toEqual(just(/^LAB looks like Lab/));
    const persmf = "personid: Lee; password: a; personid: LEE; password: b; end;";
    expect(driving(compilePersmf).warnings(persmf)).toEqual(just(/^LEE looks like Lee/));
  });
});

describe("on a running system", () => {
  test.each([
    ["Admin", "register LEE Class", "LEE looks like Lee"],
    ["Admin", "register Srnith", "Srnith looks like Smith"],
    ["Admin", "register Anonymous", "Anonymous looks like anonymous"],
    ["Admin", "register Ada CLASS", "CLASS looks like Class"],
    ["Jones", "register_temporary PARK ProgLing 1d", "PARK looks like Park"],
  ])("%s's %s warns before the password, and goes on", async (person, line, warning) => {
    const terminal = await (await bootSite(starterSite())).login(person);
    terminal.news();
    expect(await terminal.type(line)).toMatch(new RegExp(`^Warning: ${warning}.*^Password:`, "ms"));
    terminal.send("new\rnew\r");
    const rest = await terminal.expect(/ is (registered|a temporary person)/);
    expect(rest).not.toMatch(/looks like/);
  });

  test.each([
    ["Jones", "add_user LEE Class", "LEE looks like Lee", /is now a user/],
    ["Jones", "add_user Gr_ay Class", "Gr_ay looks like Gray", /is now a user/],
    ["Admin", "new_proj CIass", "CIass looks like Class", /is made/],
    ["Admin", "edit_proj Guest -admin JONES.ProgLing", "JONES looks like Jones", /is changed/],
    [
      "Admin",
      "edit_proj Guest -admin Jones.Progling",
      "Progling looks like ProgLing",
      /is changed/,
    ],
  ])("%s's %s warns once, before the change", async (person, line, warning, success) => {
    const system = await bootSite(starterSite());
    const terminal = await system.login(person);
    let seenAtChange = "";
    system.system.control.context.log.onMessage = () => {
      seenAtChange ||= terminal.screen;
    };
    const said = await terminal.run(line);
    expect(seenAtChange).toContain(`Warning: ${warning}`);
    expect(said.match(/looks like/g)).toHaveLength(1);
    expect(said).toMatch(success);
  });

  test("install compares a table with the PNT and the SAT", async () => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    expect(await installPmf(admin, "Lab", entries("Green", "BLACK"), "-check")).toMatch(
      /BLACK looks like Black/,
    );
    expect(await installPmf(admin, "Lab", entries("Green", "BLACK"))).toMatch(
      /^Warning: BLACK looks like Black.*\nLab\.pdt installed\./,
    );
    expect(await installSmf(admin, SMF.replace("end;", "projectid: L_ab; end;"))).toMatch(
      /^Warning: L_ab looks like Lab.*\nsite\.sat installed\./,
    );
  });

  test("a project's administrator is not told the name of a person outside their projects", async () => {
    const system = await bootSite();
    const green = await system.login("Green Lab");
    const said = await green.run("add_user BLACK Lab");
    expect(said).toMatch(/^Warning: BLACK looks like the name of another person/);
    expect(said).not.toContain("Black");
    const smith = await system.login("Smith Lab");
    expect(await smith.run("add_user GRAY Lab")).not.toMatch(/looks like/);
  });

  test("a long list of them is cut short, and counted", async () => {
    const names = Array.from({ length: 45 }, (_, index) => `Name${index}`);
    const system = await bootSite(testSite({ persons: ["Admin", ...names] }));
    const admin = await system.login("Admin SysAdmin");
    const said = await installPmf(
      admin,
      "Lab",
      entries(...names.map((name) => name.toUpperCase())),
    );
    expect(said.match(/ looks like /g)).toHaveLength(40);
    expect(said).toMatch(/not listed: 5\.\nLab\.pdt installed/);
  });
});

test("a new site is warned once of each pair, within a file or across two", async () => {
  const site = testSite({
    persons: ["Admin", "Lee", "LEE", "Park"],
    ProgLing: entries("Lee"),
    Lab: entries("PARK"),
  });
  const clock = new SimulatedClock();
  const host = { disk: new MemoryDisk(), clock, cryptography: new CheapCryptography() };
  const warnings = await clock.finish(buildImage(site, host, 1024));
  expect(warnings.filter((line) => /looks like/.test(line))).toEqual(
    just(/^site\.persmf:3:.*LEE looks like Lee/, /PARK looks like Park/),
  );
});
