// Tests the limits of a whole running site. Each limit is reached exactly, and then exceeded by
// one.

import { expect, test } from "vitest";
import { entries, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { numbered } from "./numbered.js";

const smfWith = (projects) => `Maxunits: 4100; Maxusers: 2000;
Administrator: *.SysAdmin;
projectid: SysAdmin; attributes: multip;
${projects}
end;
`;

/** The only projects at the start are the administrator's project and Lab. */
const labSite = (lab, rest) =>
  testSite({ smf: smfWith(`projectid: Lab; ${lab}`), ProgLing: null, ...rest });

test("the 1,000th project is made and used, and one more is refused", async () => {
  const names = numbered("P", 998);
  const projects = names.map((name) => `projectid: ${name};`).join("\n");
  const pmfs = Object.fromEntries(names.map((name) => [name, entries("Lee")]));
  const system = await bootSite(
    testSite({ smf: smfWith(projects), ProgLing: null, Lab: null, ...pmfs }),
  );
  const admin = await system.login("Admin SysAdmin");
  await admin.run("new_proj Last -administrator Lee.Last");
  const smf = system.get(">sc1>site.smf");
  expect(await admin.run("new_proj Extra")).toMatch(/at most 1,000 projects/);
  expect(system.get(">sc1>site.smf")).toBe(smf);
  const lee = await (await system.afterPowerCut()).login("Lee Last");
  expect(await lee.run("pwd")).toBe(">udd>Last>Lee");
});

test("the 20,000th person is registered and logs in, and one more is refused", async () => {
  const persons = ["Admin", ...numbered("P", 19_998)];
  const system = await bootSite(labSite("", { persons, Lab: entries("P1") }));
  const admin = await system.login("Admin SysAdmin");
  await admin.run("register Last", "last", "last");
  await admin.run("add_user Last Lab");
  expect(await admin.run("register Extra", "extra", "extra")).toMatch(/limit of 20,000 persons/);
  const rebooted = await system.afterPowerCut();
  for (const words of ["P1 Lab", "Last Lab"]) await rebooted.login(words);
});

test("the 4,000th user of a project logs in, and one more is refused", async () => {
  const persons = numbered("P", 4001);
  const system = await bootSite(
    labSite("", { persons: ["Admin", ...persons], Lab: entries(...persons.slice(0, 3999)) }),
  );
  const admin = await system.login("Admin SysAdmin");
  await admin.run("add_user P4000 Lab");
  expect(await admin.run("add_user P4001 Lab")).toMatch(/at most 4,000 users/);
  expect(await (await system.login("P4000 Lab")).run("pwd")).toBe(">udd>Lab>P4000");
});

test("2,000 users are in and served, and one more must wait, even with -force", async () => {
  const attributes = "multip, guaranteed_login;";
  const system = await bootSite(
    labSite(`attributes: ${attributes}`, { Lab: `personid: Lee; attributes: ${attributes}` }),
  );
  const users = [];
  while (users.length < 2000) users.push(await system.login("Lee Lab"));
  for (const words of ["Lee Lab", "Lee Lab -force"])
    expect((await system.tryLogin(words)).answer).toMatch(/limit of 2,000 users/);
  expect((await users[0].run("who")).match(/^Lee\.Lab/gm)).toHaveLength(2000);
  await users[1].type("logout");
  expect(await (await system.login("Lee Lab")).run("pwd")).toBe(">udd>Lab>Lee");
});

test("a project's temporary persons hold no more of the PNT than remains free", async () => {
  const persons = ["Admin", ...numbered("P", 19_995)];
  const system = await bootSite(
    labSite("attributes: temp_persons;", { persons, Lab: entries("P1") }),
  );
  const admin = await system.login("Admin SysAdmin");
  const temporary = (name) => admin.run(`register_temporary ${name} Lab 1d`, "any", "any");
  for (const name of ["One", "Two", "One"])
    expect(await temporary(name)).toContain("is a temporary person");
  expect(await admin.run("register_temporary Three Lab 1d")).toMatch(
    /limit of 20,000 persons, and Lab/,
  );
  expect(await admin.run("register Last", "last", "last")).toContain("registered");
});
