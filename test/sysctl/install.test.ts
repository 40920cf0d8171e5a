import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { finish } from "../../base/work.js";
import { readContents } from "../../hierarchy/segments/contents.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { encodePdt } from "../../sysctl/tables/pdt.js";
import { encodeSat } from "../../sysctl/tables/sat.js";
import { installPmf, installSmf } from "../harness/administration.js";
import { cases, SEED } from "../harness/fuzz.js";
import { entries, pmf, SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const ALL_THREE = entries("Jones", "Smith", "Brown");
const withMask = (attributes) =>
  SMF.replace("attributes: primary_line,", `attributes: ${attributes}, primary_line,`);

async function logIn(site, ...users) {
  const system = await bootSite(site);
  const terminals = [];
  for (const user of users) terminals.push(await system.login(user));
  return [system, ...terminals];
}

describe("the long route", () => {
  test("is edm, cv_pmf and install, and nothing happens before the last", async () => {
    const [system, jones] = await logIn(testSite(), "Jones ProgLing");
    await jones.run("cwd <; edm ProgLing.pmf", "l Brown", "i personid: Green;", "w", "q");
    expect(await jones.run("cv_pmf ProgLing")).toMatch(
      /install ProgLing\.pdt\nCONVERSION SUCCESSFUL$/,
    );
    expect(await jones.run("install ProgLing.pdt -check")).toBe(
      "ProgLing.pdt would be accepted. Nothing is changed yet.\n  Added: Green",
    );
    expect((await system.tryLogin("Green ProgLing")).answer).toMatch(/Login refused/);
    expect(await jones.run("install ProgLing.pdt")).toBe("ProgLing.pdt installed.\n  Added: Green");
    const green = await (await system.afterPowerCut()).login("Green ProgLing");
    expect(await green.run("create x; pwd")).toBe(">udd>ProgLing>Green");
  });

  test("reports every mistake, ends with its verdict, and leaves the old output alone", async () => {
    const [system, jones] = await logIn(testSite(), "Jones ProgLing");
    await installPmf(jones, "ProgLing", ALL_THREE);
    const before = await jones.run("dump_segment ProgLing.pdt");
    system.put(
      ">udd>ProgLing>Jones>ProgLing.pmf",
      pmf("ProgLing", "personid: Jones\npersonid: Smith; atributes: brief;\npersonid: Smith;"),
    );
    const said = await jones.run("cv_pmf ProgLing.pmf");
    expect(said.match(/^ProgLing\.pmf:\d+:\d+: error/gm)).toHaveLength(3);
    expect(said).toMatch(
      /atributes: brief;\n +\^\n.*attributes[\s\S]*\nFATAL ERROR\. CONVERSION UNSUCCESSFUL\.$/,
    );
    expect(await jones.run("cv_pmf ProgLing -brief")).not.toMatch(/\^/);
    expect(await jones.run("dump_segment ProgLing.pdt")).toBe(before);
    expect(await jones.run("cv_pmf Absent")).toMatch(
      /^cv_pmf: Entry not found.*\nFATAL ERROR\. CONVERSION UNSUCCESSFUL\.$/,
    );
    expect(await jones.run("install ProgLing.pmf")).toMatch(/convert it with cv_pmf/);
  });

  test("takes a PMF of later Multics, and says what does nothing here", async () => {
    const [system, jones] = await logIn(testSite(), "Jones ProgLing");
    system.put(
      ">udd>ProgLing>Jones>Old.pmf",
      pmf("Old", "Grace: 60;\npersonid: Jones; limit: 50.00; attributes: dialok;"),
    );
    const said = await jones.run("cv_pmf Old");
    expect(said.match(/warning: .*does nothing here/g)).toHaveLength(3);
    expect(said).toMatch(/CONVERSION SUCCESSFUL$/);
    expect(await jones.run("cv_pmf Old -severity 2")).not.toMatch(/warning/);
  });

  test("tells what was added, dropped, altered, held back and logged out", async () => {
    const [, jones] = await logIn(testSite(), "Jones ProgLing", "Brown ProgLing");
    const body =
      "personid: Jones;\npersonid: Smith; attributes: nolist, nobump; ring: 5;\npersonid: Newman;";
    const changes = [
      "  Added: Newman",
      "  Dropped: Brown",
      "  Altered: Smith (attributes, ring)",
      "  Held back by the mask, nolist: Smith",
      "  Warning, not registered yet: Newman",
      "  Logged out: Brown.ProgLing",
    ];
    expect((await installPmf(jones, "ProgLing", body, "-check")).split("\n").slice(1)).toEqual(
      changes,
    );
    expect((await installPmf(jones, "ProgLing", body)).split("\n")).toEqual([
      "ProgLing.pdt installed.",
      ...changes,
    ]);
  });
});

describe("who may install", () => {
  test("a registered administrator their own project, and a system administrator any", async () => {
    const [system, jones, smith, admin] = await logIn(
      testSite(),
      "Jones ProgLing",
      "Smith ProgLing",
      "Admin SysAdmin",
    );
    expect(await installPmf(smith, "ProgLing", entries("Smith"))).toMatch(
      /^ProgLing.pdt not installed: Smith.ProgLing is not an administrator of ProgLing.\nOnly /,
    );
    expect(await installPmf(jones, "Lab", entries("Jones"), "-check")).toMatch(
      /^Lab.pdt not installed: Jones.ProgLing is not an administrator of Lab.\nOnly /,
    );
    expect(await installPmf(jones, "Nowhere", entries("Jones"))).toMatch(
      /not installed: There is no project Nowhere/,
    );
    expect(await installSmf(jones, SMF)).toMatch(
      /^site\.sat not installed: Only a system administrator/,
    );
    expect(await installPmf(admin, "Lab", entries("Jones"))).toMatch(/^Lab\.pdt installed/);
    expect(await admin.run("print_log -match refused -match Smith")).toMatch(
      /install: a PDT, by Smith\.ProgLing, refused\. .*not an administrator/,
    );
    await system.login("Jones Lab");
  });

  test("a SAT gives and withdraws an administrator's access and authority together", async () => {
    const [, jones, smith, admin] = await logIn(
      testSite(),
      "Jones ProgLing",
      "Smith ProgLing",
      "Admin SysAdmin",
    );
    expect(await installSmf(admin, SMF.replace("Jones.ProgLing", "Smith.*"))).toBe(
      "site.sat installed.\n  Altered: ProgLing (administrator)",
    );
    expect(await jones.run("create <x; print <ProgLing.pmf")).toMatch(
      /^create: No access.*\nprint: No access/,
    );
    expect(await installPmf(jones, "ProgLing", ALL_THREE)).toMatch(/not an administrator/);
    expect(await smith.run("create <x; print <ProgLing.pmf 1 1")).toBe("Projectid: ProgLing;");
    expect(await installPmf(smith, "ProgLing", ALL_THREE)).toBe(
      "ProgLing.pdt installed.\n  No entry has changed.",
    );
  });

  test("a new system administrator gets all that the old one loses", async () => {
    const [, admin, green] = await logIn(
      testSite({ files: { ">docs>x": "x" } }),
      "Admin SysAdmin",
      "Green Lab",
    );
    const powers =
      "list_persons Green; print >sc1>site.smf 1 1; print >docs>x; create >new >udd>new >udd>ProgLing>new";
    expect((await green.run(powers)).match(/No access/g)).toHaveLength(6);
    await installSmf(admin, SMF.replace("*.SysAdmin", "Green.Lab"));
    expect((await admin.run(powers)).match(/No access/g)).toHaveLength(6);
    expect(await green.run(powers)).not.toMatch(/No access/);
  });

  test("only a system administrator may add or alter the entry of one", async () => {
    const smf = SMF.replace("Uwt", "Administrator: Smith.*; Administrator: Black.*;\nUwt");
    const [, jones, admin] = await logIn(testSite({ smf }), "Jones ProgLing", "Admin SysAdmin");
    const refusal =
      "ProgLing.pdt not installed: Only a system administrator may add or alter the entry of a system administrator";
    expect(await installPmf(jones, "ProgLing", `${ALL_THREE} personid: Black;`)).toBe(
      `${refusal}: Black.`,
    );
    expect(
      await installPmf(jones, "ProgLing", `${entries("Jones", "Smith")} initproc: >trap;`),
    ).toBe(`${refusal}: Smith.`);
    expect(await installPmf(jones, "ProgLing", entries("Jones", "Smith"))).toMatch(/pdt installed/);
    expect(await installPmf(admin, "ProgLing", `${ALL_THREE} personid: Black;`)).toMatch(
      /pdt installed/,
    );
  });

  test("a delegate may install while the mask allows, but not spread it or touch a registered administrator", async () => {
    const delegated = "personid: Jones;\npersonid: Smith; attributes: administrator;\n";
    const site = testSite({ smf: withMask("administrator, temp_persons"), ProgLing: delegated });
    const [, smith, admin] = await logIn(site, "Smith ProgLing", "Admin SysAdmin");
    const install = (body) => installPmf(smith, "ProgLing", body);
    expect(await install(`${delegated}personid: Brown;`)).toMatch(/pdt installed/);
    expect(await install(`${delegated}personid: Brown; attributes: admin;`)).toMatch(
      /not installed: .*anyone new: Brown/,
    );
    expect(await install(delegated.replace("personid: Jones;", ""))).toMatch(
      /not installed: .*administrator's entry: Jones/,
    );
    expect(await install(delegated.replace("Jones;", "Jones; ring: 5;"))).toMatch(
      /not installed: .*administrator's entry: Jones/,
    );
    expect(await smith.run("create <x")).toMatch(/No access/);
    expect(await smith.run("add_user Green ProgLing")).toMatch(/No access to read.*ProgLing\.pmf/);
    expect(await smith.run("register_temporary Temp ProgLing 1d")).toMatch(
      /not a registered administrator/,
    );
    await installSmf(admin, SMF);
    expect(await install(delegated)).toMatch(/not an administrator/);
  });

  test("no table may leave the system without an administrator", async () => {
    const [, admin] = await logIn(testSite(), "Admin SysAdmin");
    const refusal = /not installed: There would be no system administrator/;
    expect(await installSmf(admin, SMF.replace("*.SysAdmin", "Nobody.*"))).toMatch(refusal);
    expect(await installSmf(admin, SMF.replace(/projectid: SysAdmin;.*/, ""))).toMatch(refusal);
    expect(await installSmf(admin, SMF.replace("projectid: SysAdmin;", "$& ring: 9, 9;"))).toMatch(
      refusal,
    );
    expect(await installPmf(admin, "SysAdmin", entries("Unregistered"))).toMatch(refusal);
  });
});

describe("the check", () => {
  test("gives every reason, and then the old table remains", async () => {
    const [system, jones] = await logIn(
      testSite({ smf: withMask("^anonymous") }),
      "Jones ProgLing",
    );
    const said = await installPmf(
      jones,
      "ProgLing",
      "personid: Jones; ring: 1, 5;\npersonid: *; password: (as installed);",
    );
    expect(said).toMatch(
      /^ProgLing\.pdt not installed: .*rings, 4 to 5, .* 1 to 5: Jones\.\n.*needs anonymous.*\n.*as installed/,
    );
    await system.login("Smith ProgLing");
  });

  test("refuses project directories that coincide or nest under other names, or that are not its to take", async () => {
    const [, admin] = await logIn(testSite(), "Admin SysAdmin");
    await admin.run("link >udd >alias");
    for (const [directory, reason] of [
      [">user_dir_dir>ProgLing", /is the same as that of ProgLing/],
      [">user_dir_dir>ProgLing>Smith", /lies within that of ProgLing/],
      [">user_dir_dir", /lies within that of Lab/],
      [">alias>Lab", />alias is a link/],
      [">sc1", /the system's own/],
      [">pdd>Lab", /the system's own/],
    ]) {
      expect(
        await installSmf(admin, SMF.replace("projectid: Lab;", `$& projectdir: ${directory};`)),
      ).toMatch(reason);
    }
  });

  test("lets no mutation of a binary table crash system control, or install a broken one", async () => {
    const [system, admin] = await logIn(testSite(), "Admin SysAdmin");
    const body = `${entries("Green", "White")} personid: *; ring: 4;`;
    const tables = {
      pdt: finish(encodePdt(finish(compilePmf(pmf("Lab", body))).value)),
      sat: finish(encodeSat(finish(compileSmf(SMF)).value)),
    };
    const mutation = fc.record({
      kind: fc.constantFrom("pdt", "sat"),
      place: fc.nat(1e6),
      bit: fc.nat(35),
      cut: fc.nat(20),
    });
    let accepted = 0;
    const mutations = fc.sample(mutation, { seed: SEED, numRuns: cases(400) });
    for (const { kind, place, bit, cut } of mutations) {
      const block = tables[kind].slice();
      const used = [...block.keys()].filter((index) => block[index] !== 0 || place % 5 === 0);
      const at = used[place % used.length];
      block[at] = Number(BigInt(block[at]) ^ (1n << BigInt(bit)));
      system.putWords(`>udd>SysAdmin>Admin>x.${kind}`, cut === 0 ? block.subarray(0, at) : block);
      const said = await admin.run(`install x.${kind} ${kind === "sat" ? "-check" : ""}`.trim());
      expect(said).toMatch(/^x\.(pdt|sat) (installed\.|would be accepted|not installed: \S)/m);
      if (!/^x\.pdt installed/m.test(said)) continue;
      // What was accepted must be a table that a PMF within the project's rings could have made.
      accepted++;
      const { value } = finish(compilePmf(await admin.run("print_pdt Lab -pmf")));
      const installed = system.inRingZero(
        (hierarchy) => readContents(hierarchy.walk().branch(">udd>Lab>Lab.installed.pdt")).words,
      );
      expect(installed).toEqual(finish(encodePdt(value)));
      expect(value.entries.filter((entry) => entry.lowRing < 4 || entry.highRing > 5)).toEqual([]);
    }
    expect(accepted).toBeGreaterThan(10);
  });

  test("neither trusts nor writes through what is planted under the PDT's name", async () => {
    for (const plant of ["copy Fresh.pdt", "link Fresh.pdt", "create_dir"]) {
      const [system, admin, jones] = await logIn(testSite(), "Admin SysAdmin", "Jones ProgLing");
      await admin.run("new_proj Fresh -administrator Jones.ProgLing");
      await installPmf(jones, "Fresh", entries("Black"), "-check");
      expect(
        await jones.run(
          `${plant} >udd>Fresh>Fresh.installed.pdt; rename Fresh.pmf x; copy Fresh.pdt kept`,
        ),
      ).toBe("");
      expect((await system.tryLogin("Black Fresh")).answer).toMatch(/has no installed PDT/);
      await jones.run("create_dir other; cwd other");
      expect(await installPmf(jones, "Fresh", entries("White"))).toMatch(/pdt installed/);
      expect(await jones.run("dump_segment <Fresh.pdt")).toBe(
        await jones.run("dump_segment <kept"),
      );
      expect(await jones.run("list >udd>Fresh")).toMatch(/Fresh\.installed\.pdt\.1/);
      await system.login("White Fresh");
    }
  });
});

describe("a new table", () => {
  test("changes attributes at once, and the rest at the next login", async () => {
    const [system, jones, smith] = await logIn(testSite(), "Jones ProgLing", "Smith ProgLing");
    await installPmf(
      jones,
      "ProgLing",
      `${entries("Jones", "Smith")} attributes: multip, nobump; homedir: >udd>ProgLing>new; ring: 5;`,
    );
    expect(smith.news()).not.toMatch(/logout/);
    expect(await jones.run("who -long Smith")).toMatch(/nobump/);
    expect(await smith.run("create x; list; pwd")).toMatch(/\(4,4,4\).*\n>udd>ProgLing>Smith$/);
    expect(await (await system.login("Smith ProgLing")).run("create x; list; pwd")).toMatch(
      /\(5,5,5\).*\n>udd>ProgLing>new$/,
    );
  });

  test("counts an attribute only within the mask, which can widen with no new PDT", async () => {
    const [, smith, admin] = await logIn(
      testSite({ Lab: "personid: Smith; attributes: nobump;" }),
      "Smith Lab",
      "Admin SysAdmin",
    );
    expect(await smith.run("who -long Smith")).not.toMatch(/nobump/);
    await installSmf(admin, SMF.replace("projectid: Lab;", "$& attributes: nobump;"));
    expect(await smith.run("who -long Smith")).toMatch(/nobump/);
  });

  test("logs out at once those whom it voids, nobump or not, and keeps their files", async () => {
    const site = testSite({ ProgLing: `${ALL_THREE} attributes: nobump;` });
    const [system, jones, brown, green, admin] = await logIn(
      site,
      "Jones ProgLing",
      "Brown ProgLing",
      "Green Lab",
      "Admin SysAdmin",
    );
    await brown.run("create kept");
    await installPmf(jones, "ProgLing", entries("Jones"));
    expect(brown.news()).toMatch(
      /^Automatic logout: The PDT of ProgLing does not list Brown\.\nBrown\.ProgLing logged out/,
    );
    await installSmf(admin, SMF.replace(/projectid: Lab;\n.*/, ""));
    expect(green.news()).toMatch(
      /^Automatic logout: There is no project Lab in the SAT\.\nGreen\.Lab logged out/m,
    );
    expect([brown.hungUp, green.hungUp, jones.hungUp]).toEqual([true, true, false]);
    expect(await admin.run("list_acl >udd>Lab")).not.toMatch(/Green/);
    await installPmf(jones, "ProgLing", ALL_THREE);
    expect(await (await system.login("Brown ProgLing")).run("list")).toMatch(/kept/);
  });

  test("narrows a login's ring to the SAT's current range", async () => {
    const [system, admin] = await logIn(
      testSite({ Lab: "personid: Green;\npersonid: White; ring: 4;" }),
      "Admin SysAdmin",
    );
    await installSmf(admin, SMF.replace("projectid: Lab;", "$& ring: 5, 6;"));
    expect((await system.tryLogin("White Lab")).answer).toMatch(
      /Your rings, 4 to 4, lie outside the project's, 5 to 6/,
    );
    expect((await system.tryLogin("Green Lab -ring 4")).answer).toMatch(/from 5 to 5/);
    expect(await (await system.login("Green Lab")).run("print >sc1>sat")).toMatch(/ring 5/);
  });

  test("that moves a project's directory takes its PDT and PMF along", async () => {
    const [system, admin, green] = await logIn(testSite(), "Admin SysAdmin", "Green Lab");
    await installSmf(admin, SMF.replace("projectid: Lab;", "$& projectdir: >labs>one;"));
    expect(await green.run("add_user Black Lab")).toMatch(/is now a user/);
    expect(await (await system.login("White Lab")).run("pwd")).toBe(">labs>one>White");
    expect(await admin.run("delete_dir >udd>Lab -force")).toBe("");
  });

  test("goes unnoticed by those who are typing or logging in, except the one it drops", async () => {
    const [system, jones, smith, brown] = await logIn(
      testSite(),
      "Jones ProgLing",
      "Smith ProgLing",
      "Brown ProgLing",
    );
    const many = entries(...Array.from({ length: 1500 }, (_, index) => `User${index}`));
    await installPmf(jones, "ProgLing", `${ALL_THREE} personid: Green; attributes: multip;`);
    await installPmf(
      jones,
      "ProgLing",
      `${entries("Jones", "Smith", "Green")} attributes: multip;\n${many}`,
      "-check",
    );
    await smith.type();
    smith.send("print_");
    jones.send("install ProgLing.pdt\r");
    let logins = 0;
    for (; !/pdt installed/.test(jones.screen.slice(jones.seen)); logins++) {
      const green = await system.connect();
      green.send("login Green ProgLing\rgreen\rpwd\r");
      expect(await green.expect(/pwd\n.*\n|refused|incorrect/)).toMatch(
        /logged in .*\n.*\nr .*\n\npwd\n>udd>ProgLing>Green\n/,
      );
      green.listener.hungUp();
    }
    expect(logins).toBeGreaterThan(5);
    expect(await smith.type("wdir")).toMatch(/^print_wdir\n>udd>ProgLing>Smith\nr /);
    expect(brown.news()).toMatch(/Automatic logout/);
  });

  test("of 4,000 users takes ten times the steps of 400, and others are served throughout", async () => {
    const steps = [];
    for (const count of [400, 4000]) {
      const [system, jones, smith] = await logIn(testSite(), "Jones ProgLing", "Smith Lab");
      const users = Array.from({ length: count - 1 }, (_, index) => `User${index}`);
      system.put(">udd>ProgLing>Jones>ProgLing.pmf", pmf("ProgLing", entries("Jones", ...users)));
      const { meters } = system.machine.traffic;
      const start = meters.dispatches;
      jones.send("cv_pmf ProgLing; install ProgLing.pdt\r");
      let longestWait = 0;
      while (!/pdt installed/.test(jones.screen)) {
        const asked = meters.dispatches;
        await smith.run("pwd");
        longestWait = Math.max(longestWait, meters.dispatches - asked);
      }
      steps.push(meters.dispatches - start);
      expect(longestWait).toBeLessThan(500);
      expect(await jones.run("list <")).toMatch(
        `Directories = ${(count + 2).toLocaleString("en")}.`,
      );
    }
    expect(steps[1] / steps[0]).toBeLessThan(12);
  });
});

describe("home directories", () => {
  test("are made only beneath the project directory, through no link, and never changed", async () => {
    const [system, jones, admin] = await logIn(testSite(), "Jones ProgLing", "Admin SysAdmin");
    await jones.run("link >udd>Lab <out");
    const said = await installPmf(
      jones,
      "ProgLing",
      `personid: Jones;
       personid: Smith; homedir: >udd>Lab>Intruder;
       personid: Brown; homedir: >udd>ProgLing>out>Intruder;
       personid: Green; homedir: >udd>ProgLing>Jones;`,
    );
    expect(said).toMatch(
      /not beneath the project directory\): Smith\n.*link or segment is in its way\): Brown/,
    );
    expect(await admin.run("list >udd>Lab")).not.toMatch(/Intruder/);
    expect(await jones.run("list_acl")).toBe("rewa  Jones.ProgLing.*");
    for (const person of ["Smith", "Brown", "Green"]) {
      const terminal = await system.login(`${person} ProgLing`);
      expect(terminal.screen).toMatch(/home directory .* cannot be used/);
      expect(await terminal.run("create x; pwd")).toMatch(/^>process_dir_dir>/);
    }
  });

  test("and the PDT are made in spite of a full quota", async () => {
    const site = testSite({
      smf: SMF.replace("maxprim: 1;", "$& quota: 1;"),
      files: { ">udd>ProgLing>full": "x" },
    });
    const [system, jones, admin] = await logIn(site, "Jones ProgLing", "Admin SysAdmin");
    expect(await jones.run("copy <full")).toMatch(/quota overflow/);
    expect(await jones.run("add_user Black ProgLing")).toMatch(/is now a user/);
    const users = Array.from({ length: 300 }, (_, index) => `User${index}`);
    expect(await installPmf(admin, "ProgLing", entries(...users, "Green"))).toMatch(
      /pdt installed/,
    );
    expect(await (await system.login("Green ProgLing")).run("pwd")).toBe(">udd>ProgLing>Green");
  });
});

describe("reading the tables", () => {
  test("is for system administrators, by the privileged gate's ACL", async () => {
    const [system, jones, admin] = await logIn(testSite(), "Jones ProgLing", "Admin SysAdmin");
    for (const line of [
      "print_pdt ProgLing",
      "print_sat",
      "list_persons",
      "print_log",
      "register X",
      "new_proj X",
      "delete_proj Lab",
      "edit_proj Lab quota 1",
    ]) {
      expect(await jones.run(line)).toMatch(
        /: No access to execute the segment.* >system_library_standard>admin_gate_\nOnly /,
      );
    }
    expect(await admin.run("list_acl >sss>admin_gate_")).toBe("re    *.SysAdmin.*");
    expect(await admin.run("print_pdt ProgLing")).toMatch(
      /3 entries[\s\S]*^Smith +4,5,4 +process_overseer_/m,
    );
    expect(await admin.run("print_sat Lab")).toMatch(
      /Maxunits 40[\s\S]*administrators: Green\.Lab/,
    );
    await system.tryLogin("Smith Lab", "wrong");
    expect(await admin.run("print_log")).toMatch(
      /login: Jones\.ProgLing[\s\S]*violation: Jones\.ProgLing[\s\S]*refused: Smith .*Wrong password/,
    );
  });

  test("gives source that converts to the same tables, and a round trip never opens a project", async () => {
    const site = testSite({
      Lab: "personid: Green; attributes: nolist, dialok; ring: 5;\npersonid: *; password: sesame;",
    });
    const [system, admin] = await logIn(site, "Admin SysAdmin");
    expect(await admin.run("print_pdt Lab -pmf; print_pdt Lab")).not.toMatch(/sesame|argon/);
    await admin.run(
      "print_pdt Lab -pmf -output_file Lab.pmf; cv_pmf Lab; print_sat -smf -output_file x.smf; cv_smf x",
    );
    expect(await admin.run("install Lab.pdt; install x.sat")).toMatch(
      /^Lab\.pdt installed\.\n {2}No entry has changed[\s\S]*sat installed\.\n {2}No entry/,
    );
    const visitor = await system.connect();
    expect(await visitor.attempt("enter Ann Lab")).toMatch(/Login refused/);
    expect(await visitor.attempt("enterp Ann Lab", "sesame")).toMatch(/anonymous\.Lab logged in/);
  });

  test("finds a log that is bounded, and that one user cannot flood", async () => {
    const [system, admin, smith] = await logIn(testSite(), "Admin SysAdmin", "Smith Lab");
    await smith.run(`print${" >sc1>sat".repeat(200)}`);
    expect(system.log.filter((line) => line.includes("violation"))).toHaveLength(61);
    system.inRingZero(() => {
      for (let count = 1; count <= 5000; count++)
        system.system.control.context.log.write(
          `message ${count} \u001b${"é".repeat(count % 200)}`,
        );
    });
    const lines = (await admin.run("print_log")).split("\n");
    expect([lines.length, lines[0], lines.at(-1)]).toEqual([
      4095,
      expect.stringMatching(/message 906 /),
      expect.stringMatching(/message 5000 \\033$/),
    ]);
  });
});
