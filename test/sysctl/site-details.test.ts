import { describe, expect, test } from "vitest";
import { compileSite } from "../../images/site.js";
import { MESSAGES_A_MINUTE } from "../../sysctl/log/log.js";
import { installPmf } from "../harness/administration.js";
import { entries, SMF, testSite } from "../harness/sites.js";
import { bootSite, buildDisk } from "../harness/test-system.js";

describe("the log is not pushed out", () => {
  const tries = MESSAGES_A_MINUTE + 20;

  test("by a caller's refused logins", async () => {
    const system = await bootSite();
    const caller = await system.connect();
    await caller.type(...Array(tries).fill("enter Nowhere"));
    expect(caller.screen.match(/Login refused/g)).toHaveLength(tries);
    expect(system.log.filter((line) => /refused/.test(line))).toHaveLength(MESSAGES_A_MINUTE + 1);
  });

  test("by a user's refused changes", async () => {
    const system = await bootSite();
    const smith = await system.login("Smith ProgLing");
    await smith.run("add_user Lee Lab;".repeat(tries));
    expect(system.log.filter((line) => /refused/.test(line))).toHaveLength(MESSAGES_A_MINUTE + 1);
  });
});

describe("a table that is not installed", () => {
  test("is printed by anyone who may read it, and the installed one is not", async () => {
    const jones = await (await bootSite()).login("Jones ProgLing");
    await jones.run("cv_pmf <ProgLing; create junk.pdt");
    expect(await jones.run("print_pdt ProgLing.pdt -pmf")).toMatch(/personid: Brown;/);
    expect(await jones.run("print_pdt junk.pdt")).toMatch(/^print_pdt: It is not a PDT/);
    expect(await jones.run("print_pdt <ProgLing.installed.pdt")).toMatch(/ring brackets \(0,0,0\)/);
  });

  test("may be a SAT", async () => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    await admin.run("cv_smf >sc1>site");
    expect(await admin.run("print_sat site.sat Lab")).toBe(await admin.run("print_sat Lab"));
  });
});

describe("what the system makes", () => {
  test("includes a home in a user's own directory, though the quota is full", async () => {
    const system = await bootSite();
    const [jones, admin] = [
      await system.login("Jones ProgLing"),
      await system.login("Admin SysAdmin"),
    ];
    await jones.run("create_dir <class; sa <class e *.ProgLing");
    system.put(">udd>ProgLing>Jones>ballast", "x".repeat(10_000));
    await admin.run("edit_proj ProgLing quota 1");
    const body = `${entries("Jones", "Lee")} homedir: >udd>ProgLing>class>Lee;`;
    expect(await installPmf(admin, "ProgLing", body)).not.toMatch(/Warning/);
    expect(await (await system.login("Lee ProgLing")).run("pwd")).toBe(">udd>ProgLing>class>Lee");
  });

  test("above the projects is within the ring where a system administrator starts", async () => {
    const system = await bootSite(testSite({ SysAdmin: "personid: Admin; ring: 5;" }));
    expect(await (await system.login("Admin SysAdmin")).run("create >udd>notice")).toBe("");
  });

  test("for the host gives nothing to one whom the parent's ACL excepts", async () => {
    const system = await bootSite();
    const jones = await system.login("Jones ProgLing");
    await jones.run("create_dir <shared; sa <shared rewa *.ProgLing e Brown.ProgLing r *.Lab");
    system.put(">udd>ProgLing>shared>marks", "A\n");
    expect(await jones.run("la <shared>marks")).toBe(
      "rewa  Jones.ProgLing.*\nnull  Brown.ProgLing.*\nrewa  *.ProgLing.*",
    );
  });
});

describe("a site", () => {
  test("causes a warning for a default project that it does not have", () => {
    const site = testSite();
    site.masterFiles.set("site.persmf", "personid: Admin; password: a; projectid: Sysadmin; end;");
    expect(compileSite(site).warnings).toEqual([
      "Warning, default project not in site.smf: Admin.Sysadmin",
    ]);
  });

  test("is told which project's rings its users' default ones miss", async () => {
    const smf = SMF.replace("projectid: Lab;", "projectid: Lab; ring: 5, 6;");
    await expect(buildDisk(testSite({ smf }))).rejects.toThrow(
      /^Lab needs a ring statement .* 5 to 6, for each user who has rings 4 to 5, .*default: Green/,
    );
  });
});
