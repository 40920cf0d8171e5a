// System control and the administrators' commands give only advice that the user can follow.

import { expect, test } from "vitest";
import { entries, SMF, starterSite, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

test("a conversion advises install only to a user who may install the table", async () => {
  const system = await bootSite(starterSite());
  const [smith, jones] = [await system.login("Smith"), await system.login("Jones")];
  for (const [terminal, person, language, source, advised] of [
    [smith, "Smith", "pmf", ">udd>ProgLing>ProgLing.pmf", "print_pdt"],
    [jones, "Jones", "pmf", ">udd>ProgLing>ProgLing.pmf", "install"],
    [jones, "Jones", "smf", ">sc1>site.smf", "print_sat"],
  ]) {
    system.put(`>udd>ProgLing>${person}>x.${language}`, system.get(source));
    const [, advice] = /type: (.*)/.exec(await terminal.run(`cv_${language} x`));
    expect(advice.split(" ")[0]).toBe(advised);
    expect(await terminal.run(advice)).toMatch(/^(The PDT of|x\.pdt installed|Maxunits 8)/);
  }
});

test("an operator's answer spells a request as its reader must type it", async () => {
  const system = await bootSite(starterSite());
  const admin = await system.login("Admin");
  expect(await admin.run("op stop")).toMatch(/Type operator start/);
  expect(await system.operator("stop")).toMatch(/Type start/);
  expect(await admin.run("op shutdown 600")).toMatch(/Type operator start/);
  expect(await admin.run("op bump Admin")).toMatch(/insist: operator bump/);
  expect(await admin.run("op xyzzy")).toMatch(/Type operator help/);
  expect(await admin.run("op bump -all")).toMatch(/no control argument -all/);
});

test("a delegate who cannot use the PMF is told what they can do", async () => {
  const smf = SMF.replace("administrator: Green.Lab;", "$& attributes: administrator;");
  const Lab = `${entries("Green", "White")} attributes: administrator;`;
  const white = await (await bootSite(testSite({ smf, Lab }))).login("White Lab");
  expect(await white.run("add_user Lee Lab")).toMatch(/No access.*install on a PMF of your own/);
});

test("an anonymous user is not told to change a password", async () => {
  const guest = await (await bootSite(starterSite())).connect();
  await guest.attempt("enter Ada Guest");
  const said = await guest.run("set_password Lee");
  expect(said).toMatch(/its temporary persons\.$/m);
  expect(said).not.toMatch(/-change_password/);
});

test.each([
  ["Smith -force", /lacks\. Leave it out, or ask a system administrator/],
  ["Smith Guest", /does not list Smith\. A system administrator can add/],
  ["Smith -po nothing", /Correct -process_overseer, or leave it out/],
])("login %s is sent to someone who can help", async (words, advice) => {
  expect((await (await bootSite(starterSite())).tryLogin(words)).answer).toMatch(advice);
});
