// The operator's two load limits: setting them, which one keeps users out, and what resets them.

import { expect, test } from "vitest";
import { installSmf } from "../harness/administration.js";
import { starterSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

async function starter() {
  const system = await bootSite(starterSite());
  return { system, admin: await system.login("Admin") };
}

test("a raised Maxunits says that Maxusers binds, and its advice admits the ninth user", async () => {
  const { system, admin } = await starter();
  const answer = await admin.run("op maxunits 60");
  expect(answer).toMatch(/^Maxunits is 60\.\nMaxusers is still 8.*next boot.*"Maxunits: 60;"/s);
  for (let count = 1; count < 8; count++) await system.login("Brown");
  const refusal = (await system.tryLogin("Brown")).answer;
  expect(refusal).toMatch(/8 users are in.*to raise Maxusers\./);
  expect(refusal).not.toMatch(/Maxunits/);
  await admin.run(/type: (.*)/.exec(answer)[1]);
  await system.login("Brown");
  expect(await system.operator("hmu")).toMatch(/users = 9 out of 60/);
  expect(await (await system.afterPowerCut()).operator("maxusers")).toBe("Maxusers is 8.");
});

test("maxusers keeps above Maxprim, and says when Maxunits binds", async () => {
  const { system } = await starter();
  expect(await system.operator("maxusers 2")).toMatch(
    /Maxprim \(2\) must be below Maxusers \(2\).*installed SAT.*maxusers 3/,
  );
  for (const word of ["2001", "lots"])
    expect(await system.operator(`maxusers ${word}`)).toMatch(/whole number from 1 to 2,000/);
  expect(await system.operator("maxusers 30")).toMatch(
    /Maxunits is still 8, which is room for 4 users.*type: maxunits 60\n/,
  );
});

test("a refusal names both limits when both bind", async () => {
  const { system } = await starter();
  expect(await system.operator("maxusers 4")).toMatch(/8 comes back at the next boot/);
  for (let count = 1; count < 4; count++) await system.login("Brown");
  expect((await system.tryLogin("Lee")).answer).toMatch(
    /8 of 8 units.*4 users.*Maxunits and Maxusers/,
  );
});

test("a user who could never fit is not told to wait", async () => {
  const { system, admin } = await starter();
  await installSmf(
    admin,
    system.get(">sc1>site.smf").replace("special_listener, 1", "special_listener, 9"),
  );
  expect((await system.tryLogin("Lee")).answer).toMatch(/weighs 9\. Ask .* to raise Maxunits\./);
});

test.each(["edit_proj Class -quota 900", "new_proj Lab", "delete_proj Guest", "install site.sat"])(
  "%s says that it puts the operator's limits back, and so does the log",
  async (line) => {
    const { system, admin } = await starter();
    await admin.run("cv_smf >sc1>site");
    await admin.run("op maxunits 60; op maxusers 30");
    expect(await admin.run("install site.sat -check")).toMatch(/would go from the operator's 60/);
    expect(await admin.run("add_user Lee ProgLing")).not.toMatch(/operator/);
    const both =
      /Maxunits goes from the operator's 60 back to the SAT's 8.*\n.*Maxusers goes from the operator's 30/;
    expect(await admin.run(line)).toMatch(both);
    expect(await admin.run("print_log -match limit:")).toMatch(both);
    expect(await system.operator("hmu")).toMatch(/out of 8 units: users = 1 out of 8/);
  },
);

test("a SAT that keeps the operator's figure undoes nothing, and says what still binds", async () => {
  const { system, admin } = await starter();
  await admin.run("op maxunits 60");
  const said = await installSmf(
    admin,
    system.get(">sc1>site.smf").replace("Maxunits: 8", "Maxunits: 60"),
  );
  expect(said).toMatch(/Maxusers is still 8.*"Maxusers: 60;"/);
  expect(said).not.toMatch(/operator/);
});
