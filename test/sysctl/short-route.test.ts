import { describe, expect, test } from "vitest";
import { bareSite } from "../../images/bare-site.js";
import { installPmf, installSmf } from "../harness/administration.js";
import { entries, SMF, starterSite, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const PMF_PATH = ">udd>ProgLing>ProgLing.pmf";
const DAY = 86_400_000;

describe("the short route", () => {
  test("goes from a bare site to a new person on a new project in three commands", async () => {
    const system = await bootSite(bareSite("“root” pass"));
    const admin = await system.login("Admin", "“root” pass");
    expect(await admin.run("register Ada Engines", "cogs", "cogs")).toMatch(
      /^Password:\n+Password again:\n+Ada is registered/,
    );
    expect(await admin.run("new_proj Engines -ring 5,7")).toMatch(/is made/);
    expect(await admin.run("add_user Ada Engines")).toBe(
      "Ada is now a user on Engines.\n  Added: Ada",
    );
    const ada = await (await system.afterPowerCut()).login("Ada", "cogs");
    expect(await ada.run("create x; pwd")).toBe(">udd>Engines>Ada");
    expect(admin.screen + system.log.join()).not.toMatch(/cogs/);
    expect(system.log.join()).toMatch(/register: Ada, by Admin\.SysAdmin/);
  });

  test("keeps the master files' comments and layout", async () => {
    const system = await bootSite(starterSite());
    const [jones, admin] = [await system.login("Jones"), await system.login("Admin")];
    const [pmf, smf] = [system.get(PMF_PATH), system.get(">sc1>site.smf")];
    await jones.run("add_user Lee.ProgLing -attributes primary_line,^vhomedir");
    expect(system.get(PMF_PATH)).toBe(
      pmf.replace("end;", "personid: Lee;\n  attributes: primary_line, ^vhomedir;\n\nend;"),
    );
    await admin.run("new_proj Lab -administrator Lee.Lab; edit_proj ProgLing quota 3000");
    expect(await (await system.login("Lee Lab")).run("add_user Park Lab; status <")).toMatch(
      /now a user[\s\S]*1,000 records/,
    );
    await admin.run("delete_proj Lab; remove_user Lee ProgLing");
    expect([system.get(PMF_PATH), system.get(">sc1>site.smf")]).toEqual([
      pmf,
      smf.replace("2000", "3000"),
    ]);
    expect(await admin.run("list >udd>Lab")).toMatch(/Lab\.pmf\n[\s\S]*Lee\n.*Park/);
  });

  test.each([
    ["add_user Smith ProgLing", /on ProgLing already/],
    ["add_user anonymous ProgLing", /kept for users/],
    ["add_user Green ProgLing -ring 1", /within the project's rings/],
    ["add_user Green ProgLing -attributes nobmup", /nobump/],
    ['add_user Green ProgLing -ring "4; personid: Black"', /ring/i],
    ["add_user Green", /missing/],
    ["remove_user Green ProgLing", /not on ProgLing/],
    ["remove_user Admin SysAdmin", /at least one user/],
    ["new_proj Lab", /a project Lab already/],
    ["new_proj lab", /begins with a capital/],
    ["new_proj Fresh -maxprim 3", /add up to 4, more than Maxprim \(3\)/],
    ["new_proj Fresh -projectdir >udd>Lab>x", /lies within/],
    ["new_proj Fresh -admin A.B -admin C.D -admin E.F -admin G.H -admin I.J", /at most 4/],
    ["edit_proj Nowhere -quota 5", /no project Nowhere/],
    ["edit_proj Lab colour red", /A keyword is one of/],
    ["delete_proj SysAdmin", /no system administrator/],
    ["register Smith", /registered already/],
    ["register a+b", /holds only/],
    ["set_password Nobody", /not registered/],
  ])("refuses %s whole", async (line, reason) => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    const state = `print ${PMF_PATH} >sc1>site.smf; print_sat; print_pdt ProgLing; list_persons; list >udd >udd>ProgLing`;
    const before = await admin.run(state);
    expect(await admin.run(line)).toMatch(reason);
    expect(await admin.run(state)).toBe(before);
  });

  test("refuses while a master file is out of step, and both ways to reconcile work", async () => {
    const system = await bootSite();
    const [jones, admin] = [
      await system.login("Jones ProgLing"),
      await system.login("Admin SysAdmin"),
    ];
    await jones.run("cwd <; edm ProgLing.pmf", "l Brown", "d", "w", "q");
    expect(await jones.run("add_user Green ProgLing")).toMatch(
      /no longer matches the installed PDT \(Dropped: Brown\).*cv_pmf and install.*print_pdt ProgLing -pmf/,
    );
    await jones.run("cv_pmf ProgLing; install ProgLing.pdt");
    expect(await jones.run("add_user Green ProgLing")).toMatch(/is now a user/);

    await installSmf(admin, SMF.replace("Maxusers: 20", "Maxusers: 21"));
    expect(await admin.run("new_proj Fresh")).toMatch(
      /no longer matches the installed SAT \(Altered: the system \(Maxusers\)\)/,
    );
    await admin.run("print_sat -smf -output_file >sc1>site.smf");
    expect(await admin.run("new_proj Fresh")).toMatch(/is made/);
  });

  test("keeps an anonymous password, and notices when the file's differs", async () => {
    const system = await bootSite(
      testSite({ Lab: "personid: Green;\npersonid: *; password: sesame;" }),
    );
    const green = await system.login("Green Lab");
    expect(await green.run("add_user White Lab")).toBe(
      "White is now a user on Lab.\n  Added: White",
    );
    expect(await green.run("cv_pmf <Lab; install Lab.pdt")).toMatch(/No entry has changed/);
    await green.run("edm <Lab.pmf", "l sesame", "c /sesame/barley/", "w", "q");
    expect(await green.run("remove_user White Lab")).toMatch(/no longer matches.*\* \(password\)/);
    expect(await (await system.connect()).attempt("enterp Lab", "sesame")).toMatch(/logged in/);
  });

  test("reads the PMF with its user's own access, whatever they link there", async () => {
    const system = await bootSite();
    const jones = await system.login("Jones ProgLing");
    for (const target of [">sc1>pnt", ">udd>Lab>Lab.pmf"]) {
      expect(
        await jones.run(`delete ${PMF_PATH}; link ${target} ${PMF_PATH}; add_user Black ProgLing`),
      ).toMatch(/ring brackets|No access/);
    }
    expect(await jones.run("add_user Black Lab; remove_user White Lab")).toMatch(
      /^(\w+: Jones\.ProgLing is not an administrator of Lab\.\n(.+\n){2}You may .*\n?){2}$/,
    );
  });

  test("leaves a password alone unless both typings agree and its user has the right", async () => {
    const system = await bootSite();
    const [jones, admin] = [
      await system.login("Jones ProgLing"),
      await system.login("Admin SysAdmin"),
    ];
    expect(await jones.run("set_password Smith")).toMatch(
      /^set_password: Only a system administrator/,
    );
    expect(await admin.run("set_password Smith", "one", "two")).toMatch(/differ/);
    expect(await admin.run("set_password Smith", "", "")).toMatch(/cannot be empty/);
    await system.login("Smith Lab");
    await admin.run("set_password Smith", "fresh", "fresh");
    await (await system.afterPowerCut()).login("Smith ProgLing", "fresh");
  });
});

describe("a temporary person", () => {
  async function withTemporary(smf = SMF) {
    const system = await bootSite(
      testSite({
        smf: smf.replace("Uwt", "Attributes: temp_persons, anonymous;\nUwt"),
        Lab: entries("Green", "Temp"),
      }),
    );
    const jones = await system.login("Jones ProgLing");
    expect(await jones.run("register_temporary Temp ProgLing 2d", "temp", "temp")).toMatch(
      /is a temporary person/,
    );
    return { system, jones };
  }

  test("is valid only on their own project, until they expire", async () => {
    const { system, jones } = await withTemporary();
    expect((await system.tryLogin("Temp Lab")).answer).toMatch(/valid on ProgLing alone/);
    const temporary = await system.login("Temp");
    await system.clock.advance(2 * DAY - 2000);
    expect(temporary.hungUp).toBe(false);
    await system.clock.advance(4000);
    expect(temporary.news()).toMatch(
      /Automatic logout: The temporary person Temp expired at 2026-01-17 14:05/,
    );
    expect((await system.tryLogin("Temp")).answer).toMatch(/Login refused: .*expired/);
    await jones.run("register_temporary Temp.ProgLing 2026-02-28", "again", "again");
    await system.login("Temp", "again");
    expect(await (await system.login("Admin SysAdmin")).run("list_persons Temp")).toMatch(
      /temporary on ProgLing, until 2026-03-01 00:00:00/,
    );
  });

  test("goes when the PDT drops them, and their name stays taken", async () => {
    const { system, jones } = await withTemporary();
    const [temporary, green] = [await system.login("Temp"), await system.login("Green Lab")];
    await jones.run("remove_user Temp ProgLing");
    expect(await temporary.expect(/logged out/)).toMatch(/Automatic logout/);
    expect((await system.tryLogin("Temp")).answer).toMatch(/does not list Temp/);
    for (const name of ["Temp", "Smith"])
      expect(await green.run(`register_temporary ${name} Lab 1d`)).toMatch(
        /is, or was, someone else's/,
      );
  });

  test("can have their password reset only by their own project's administrators", async () => {
    const { system, jones } = await withTemporary();
    expect(await (await system.login("Green Lab")).run("set_password Temp")).toMatch(
      /Only a system administrator/,
    );
    await jones.run("set_password Temp", "fresh", "fresh");
    await system.login("Temp", "fresh");
  });

  test("is never an administrator, whichever comes first", async () => {
    const { system, jones } = await withTemporary(
      SMF.replace("Green.Lab;", "Green.Lab; administrator: Boss.*;"),
    );
    const admin = await system.login("Admin SysAdmin");
    expect(await jones.run("register_temporary Boss ProgLing 1d")).toMatch(
      /pattern Boss\.\* would match a temporary person/,
    );
    expect(await admin.run("edit_proj Lab -administrator *.ProgLing")).toMatch(
      /would match a temporary person: Temp\.ProgLing/,
    );
    expect(await admin.run("register Temp")).toMatch(/is a temporary person on ProgLing/);
  });

  test("needs the mask, and an expiry that makes sense", async () => {
    expect(
      await (await (await bootSite()).login("Jones ProgLing")).run(
        "register_temporary Temp ProgLing 1d",
      ),
    ).toMatch(/lacks temp_persons/);
    const { jones } = await withTemporary();
    for (const expiry of [
      "soon",
      "5",
      "0d",
      "2020-01-01",
      "2027-02-30",
      "2027-01-01T25:00",
      "99999999w",
    ]) {
      expect(await jones.run(`register_temporary Other ProgLing ${expiry}`), expiry).toMatch(
        /^register_temporary: An expiry/,
      );
    }
  });
});

describe("an anonymous user", () => {
  const open = testSite({
    Lab: "personid: Green;\npersonid: *; homedir: >udd>Lab>lobby; attributes: administrator;",
    smf: SMF.replace("projectid: Lab;", "$& attributes: administrator;"),
  });

  test("is anonymous.Project whatever name they type, as often as they like, and no administrator", async () => {
    const system = await bootSite(open);
    const [first, second] = [await system.connect(), await system.connect()];
    expect(await first.attempt("enter Green Lab")).toMatch(/^anonymous\.Lab logged in/m);
    expect(await second.attempt("e Lab")).toMatch(/^anonymous\.Lab logged in/m);
    expect(await first.run("create x; list_acl x; list <Green")).toMatch(
      /^rewa {2}anonymous\.Lab\.\*\nlist: No access/,
    );
    expect(await installPmf(first, "Lab", entries("Green"))).toMatch(
      /anonymous\.Lab is not an administrator/,
    );
    expect(await (await system.connect()).attempt("enter Ann ProgLing")).toMatch(
      /Login refused: .*does not list anonymous users/,
    );
    expect((await system.tryLogin("anonymous Lab")).answer).toMatch(/Login incorrect/);
  });

  test("needs enterp where there is a password, and goes when the * entry does", async () => {
    const system = await bootSite(
      testSite({ Lab: "personid: Green;\npersonid: *; password: sesame;" }),
    );
    const visitor = await system.connect();
    expect(await visitor.attempt("enter Ann Lab")).toMatch(/Login refused: .*Use enterp/);
    expect(await visitor.attempt("enterp Ann Lab", "barley")).toMatch(
      /Password:\n+Login incorrect\./,
    );
    expect(await visitor.attempt("enterp Ann Lab", "sesame")).toMatch(/logged in/);
    await (await system.login("Green Lab")).run("remove_user * Lab");
    expect(await visitor.expect(/logged out/)).toMatch(/Automatic logout: .*anonymous users/);
  });

  test("is kept out by a narrowed mask, which logs nobody out", async () => {
    const system = await bootSite(open);
    const visitor = await system.connect();
    await visitor.attempt("enter Ann Lab");
    await (await system.login("Admin SysAdmin")).run("edit_proj Lab -attributes ^anonymous");
    expect(await (await system.connect()).attempt("enter Bob Lab")).toMatch(
      /mask of Lab does not allow anonymous/,
    );
    expect(visitor.hungUp).toBe(false);
  });

  test("may not be matched by an administrator pattern, whichever comes first", async () => {
    const admin = await (await bootSite(open)).login("Admin SysAdmin");
    expect(await admin.run("edit_proj ProgLing -administrator *.Lab")).toMatch(
      /\*\.Lab would match the anonymous users of: Lab/,
    );
    expect(await admin.run("add_user * SysAdmin")).toMatch(
      /\*\.SysAdmin would match the anonymous users of: SysAdmin/,
    );
  });
});

describe("the short route's answers", () => {
  test("carry the warnings that an edit causes, and not the file's old ones", async () => {
    const system = await bootSite(testSite({ Lab: `Grace: 60; ${entries("Green")}` }));
    const admin = await system.login("Admin SysAdmin");
    const answer = await admin.run("add_user * Lab -attributes dialok");
    expect(answer).toMatch(/Warning: The \* entry has no password/);
    expect(answer).toMatch(/Warning: The attribute dialok does nothing/);
    expect(answer).not.toMatch(/Grace/);
    expect(await admin.run("edit_proj Lab attributes bumping")).toMatch(/Warning: .*bumping/);
  });

  test("name the operand that is missing, and take Person.Project everywhere", async () => {
    const admin = await (await bootSite()).login("Admin SysAdmin");
    expect(await admin.run("add_user Lee")).toMatch(/^add_user: The project is missing/);
    expect(await admin.run("register_temporary Ada Lab")).toMatch(/The expiry is missing/);
    expect(await admin.run("register Ada.Lab", "cogs", "cogs")).toMatch(/add_user Ada Lab$/);
  });

  test("say that an empty value has taken the attributes statement out", async () => {
    const system = await bootSite();
    const admin = await system.login("Admin SysAdmin");
    expect(await admin.run('edit_proj ProgLing attributes ""')).toMatch(/ProgLing \(attributes\)/);
    expect(system.get(">sc1>site.smf")).toBe(SMF.replace(/ {2}attributes: primary_line.*\n/, ""));
  });
});

test("enterp causes no delay on a project that has no password", async () => {
  const system = await bootSite(testSite({ Lab: entries("Green", "*") }));
  for (let caller = 0; caller < 8; caller++) {
    const terminal = await system.connect();
    const start = system.clock.monotonic();
    expect(await terminal.attempt("enterp Lab", "anything")).toMatch(/anonymous\.Lab logged in/);
    expect(system.clock.monotonic() - start).toBeLessThan(1000);
  }
});
