// Every hint that a starter user is given must name only commands that the user can run.

import { describe, expect, test } from "vitest";
import { procedureOf } from "../../commands/command.js";
import { FAMILIES } from "../../commands/index.js";
import { adminGate } from "../../sysctl/gates.js";
import { starterSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const COMMANDS = Object.values(FAMILIES).flat();
const NAMES = new Set(COMMANDS.flatMap(({ names }) => names));
const USERS = ["Smith", "Jones", "Brown", "Gray", "Admin", "Lee", "Park", "guest"];

/** Harmless arguments for each command that needs authority. The gate lets an administrator in. */
const PRIVILEGED = {
  print_pdt: "ProgLing",
  print_sat: "",
  list_persons: "",
  print_log: "",
  operator: "who",
  register: "Smith Class",
  new_proj: "Class",
  edit_proj: "Nowhere -quota 5",
  delete_proj: "Nowhere",
  add_user: "Lee Class",
  remove_user: "Nobody Class",
  register_temporary: "Smith Class 1d",
  explain_login: "Lee Class",
};
const REFUSED = /is not available|admin_gate_|is not an? (registered )?administrator/;

const MISTAKES =
  `ac day emacs hello primes guess cat rm mkdir ps df sh gdb fg man mail pm echo login
  prnit hlep regster oprator instal add_usr acept_messages pwd copy ./x frobnicate`.split(/\s+/);

async function enter(system, user) {
  if (user !== "guest") return system.login(user);
  const terminal = await system.connect();
  await terminal.attempt("enter Visitor Guest");
  return terminal;
}

/** Returns the commands that a text recommends, by a cruder rule than the one in hints.ts. */
function recommended(text) {
  const advice = text
    .replace(/^\S+: /gm, "")
    .replace(/(Usage:|had|help on|supported by) \S+/g, "")
    .replace(/^ {2}\S.*$/gm, "");
  const cued = advice.match(/(?<=\b(?:type|use|try|see|then|mean):? "?|"|^ +! )[a-z_]+/gim) ?? [];
  const unmistakable = advice.match(/(?<![\w>&-])[a-z]+_[a-z_]+/g) ?? [];
  return [...new Set([...cued, ...unmistakable])].filter((word) => NAMES.has(word));
}

/** Returns the commands among `names` that the listener or a gate refuses to this user. */
async function refusedAmong(terminal, names) {
  const refused = [];
  for (const name of names) {
    const long = COMMANDS.find((command) => command.names.includes(name)).names[0];
    if (REFUSED.test(await terminal.run(`${name} ${PRIVILEGED[long] ?? "-zz"}`)))
      refused.push(name);
  }
  return refused;
}

/** Returns what a user is told at login, on getting a message, and after each kind of mistake. */
async function adviceFor(system, terminal, user) {
  const sender = await system.login("Admin");
  await sender.run(`sm ${user === "guest" ? "anonymous" : user} hi`);
  const texts = [terminal.screen.slice(terminal.screen.indexOf("logged in"))];
  const lines = [...MISTAKES, "help emacs", "help cat", "delete <", "delete_dir >sc1>motd"];
  lines.push(...Object.entries(PRIVILEGED).map(([name, words]) => `${name} ${words}`));
  for (const line of lines) {
    const answer = await terminal.run(line);
    if (answer.startsWith(`${line.split(" ")[0]}: `)) texts.push(answer);
  }
  return texts.join("\n");
}

/** Returns the prose of the help on each command that the user can run. */
async function helpFor(terminal) {
  const texts = [(await terminal.run("help")).split("\n").at(-1)];
  for (const [name] of COMMANDS.map(({ names }) => names)) {
    const page = await terminal.run(`help ${name}`);
    const mine = page.includes("Usage:") && !page.includes("you are not one");
    if (mine)
      texts.push(
        page
          .split("\n\n")
          .slice(2)
          .join(" ")
          .replace(/\n(?! )/g, " "),
      );
  }
  return texts.join("\n");
}

async function approve(system, ...statements) {
  system.put(">udd>SysAdmin>Admin>approved_commands.ct", `${statements.join(";\n")};\nend;\n`);
  const admin = await system.login("Admin");
  const answer = await admin.run("cwd >sc1; make_commands [home_dir]>approved_commands");
  expect(answer).toMatch(/SUCCESSFUL/);
  await admin.drop();
}

describe.each(USERS)("%s can run every command recommended", (user) => {
  test("by notices, errors and help", async () => {
    const system = await bootSite(starterSite());
    const terminal = await enter(system, user);
    const names = recommended(
      `${await adviceFor(system, terminal, user)}\n${await helpFor(terminal)}`,
    );
    expect(names).toEqual(expect.arrayContaining(["help", "edm", "basic", "print"]));
    expect(await refusedAmong(terminal, names)).toEqual([]);
  });

  test("by each step of the tour", async () => {
    const terminal = await enter(await bootSite(starterSite()), user);
    terminal.listener.resized({ columns: 80, rows: 24 });
    const steps = [await terminal.run("help tour")];
    const count = Number(/^Step 1 of (\d+)/m.exec(steps[0])[1]);
    for (let step = 2; step <= count; step++) steps.push(await terminal.run(`help tour ${step}`));
    const names = recommended(steps.join("\n"));
    expect(names.length).toBeGreaterThan(1);
    expect(await refusedAmong(terminal, names)).toEqual([]);
  });
});

test("a student can type the whole of the tour that they are given", async () => {
  const lee = await (await bootSite(starterSite())).login("Lee");
  expect(lee.screen).toMatch(/"help tour"/);
  const typed = (await lee.run("help tour")).match(/(?<=^ +! ).*/gm);
  lee.send(typed.map((line) => `${line}\r`).join(""));
  const output = await lee.expect(/Lee\.Class .*standby/);
  expect(output.match(/^\w+: .*/gm)).toEqual([expect.stringMatching(/^print: The ring brackets/)]);
  expect(await lee.run("print tour_note")).toBe("Hello from the tour.");
});

describe("advice follows a site's approved list", () => {
  test.each([
    ["command: logout"],
    ["command: help; command: basic; command: start; command: rename; command: delete"],
    ["command: help; command: am; command: pr; command: dd; command: dl; command: alm"],
  ])("of %s", async (list) => {
    const system = await bootSite(starterSite());
    await approve(system, list);
    const lee = await system.login("Lee");
    const text = `${await adviceFor(system, lee, "Lee")}\n${await helpFor(lee)}`;
    expect(await refusedAmong(lee, recommended(text + (await lee.run("help tour"))))).toEqual([]);
  });

  test("in the names that the site has chosen", async () => {
    const system = await bootSite(starterSite());
    await approve(
      system,
      "command: inbox; path: >sss>accept_messages",
      "command: show; path: >sss>pr",
      "command: edm; path: >sss>who",
    );
    const [lee, smith] = [await system.login("Lee"), await system.login("Smith")];
    await smith.run("sm Lee hi");
    expect(lee.news()).toBe("You have a message. To see it, type inbox.\n");
    expect(await lee.run("inbox")).toMatch(/^From Smith.*: hi$/);
    expect(await lee.run("cat")).toMatch(/use show\.$/);
    expect(await lee.run("print")).toMatch(/Type show instead\.$/);
    expect(await lee.run("vi")).not.toMatch(/edm/);
  });
});

test("a user who cannot accept messages sees each one at once", async () => {
  const system = await bootSite(starterSite());
  const [lee, smith] = [await system.login("Lee"), await system.login("Smith")];
  expect(await smith.run("sm Lee hi")).toBe("");
  expect(lee.news()).toBe("From Smith.ProgLing 14:05: hi\n");
});

describe("a refusal for lack of authority", () => {
  test.each(["Smith", "Jones", "Gray", "guest"])(
    "tells %s who may, and what else to do",
    async (user) => {
      const terminal = await enter(await bootSite(starterSite()), user);
      const lines = Object.entries(PRIVILEGED).map(([name, words]) => `${name} ${words}`);
      let refusals = 0;
      for (const line of [...lines, "add_user Lee Guest", "set_password Smith"]) {
        const answer = await terminal.run(line);
        if (!REFUSED.test(answer) && !line.startsWith("set_password")) continue;
        refusals++;
        expect(answer, line).toMatch(
          /\nOnly [\s\S]*administrator\s\(\*\.SysAdmin\)\smay\sdo\sthis\.\n(To|You) .+$/,
        );
      }
      expect(refusals).toBe(user === "Jones" ? 11 : 15);
    },
  );

  test("is still the gate's, and gives Jones commands that work", async () => {
    const system = await bootSite(starterSite());
    const jones = await system.login("Jones");
    const hinted = async (line) => {
      const answer = await jones.run(line);
      expect(answer).toMatch(/^\w+: No access to execute the segment.*admin_gate_\n/);
      return /type (.*)$/.exec(answer)[1];
    };
    expect(await jones.run(await hinted("print_pdt Class"))).toMatch(/Projectid: Class/);
    expect(await jones.run(await hinted("register Xu Class"), "pw", "pw")).toMatch(
      /Xu is a temporary person on Class/,
    );
    expect(system.log.join("\n")).toMatch(/Jones.*admin_gate_/);
  });

  test("sends a delegated administrator by the long route", async () => {
    const system = await bootSite(starterSite());
    const jones = await system.login("Jones");
    await jones.run("add_user Park ProgLing -attributes administrator");
    const park = await system.login("Park ProgLing");
    expect(await park.run("add_user Lee ProgLing")).toMatch(
      /No access.*\nOnly a registered administrator[\s\S]*use cv_pmf, and install\.$/,
    );
  });

  test("is explained when a table cannot be written among the system's", async () => {
    const system = await bootSite(starterSite());
    system.put(">udd>ProgLing>Smith>mine.ct", "command: list; end;");
    const smith = await system.login("Smith");
    expect(await smith.run("cwd >sc1; make_commands [home_dir]>mine")).toMatch(
      /No access.*\nOnly a system administrator.*\n.*\nFATAL ERROR/,
    );
  });

  test("is explained after install's verdict too", async () => {
    const system = await bootSite(starterSite());
    system.put(">udd>ProgLing>Smith>ProgLing.pmf", "Projectid: ProgLing; personid: Smith; end;");
    const smith = await system.login("Smith");
    await smith.run("cv_pmf ProgLing");
    expect(await smith.run("install ProgLing")).toMatch(
      /^ProgLing.pdt not installed: .*\nOnly an administrator of the project/,
    );
  });
});

describe("a name that is not a command", () => {
  test.each([
    ["ac", "The real Multics had ac, but this one does not."],
    ["day", "The real Multics had day, but this one does not. Try date."],
    ["emacs", "The real Multics had emacs, but this one does not. Try edm."],
    ["qedx", "The real Multics had qedx, but this one does not. Try edm."],
    ...["dx", "tx", "dal", "dll", "select", "remote", "delta", "relate", "layout", "oprator"].map(
      (word) => [word, "Type help for a list."],
    ),
    ["delte", "Did you mean delete?"],
    ["woh", "Did you mean who?"],
    ["chnage_wdr", "Did you mean change_wdir?"],
  ])("%s draws no wild guess", async (word, advice) => {
    const smith = await (await bootSite(starterSite())).login("Smith");
    expect(await smith.run(word)).toBe(`${word}: Command not found. ${advice}`);
  });

  test("is traced to a source that the user can read and run", async () => {
    const system = await bootSite(starterSite());
    system.put(">udd>ProgLing>Smith>job.ec", "string done\n");
    system.put(">udd>ProgLing>Smith>sum.basic", "10 PRINT 1\n");
    system.put(">udd>ProgLing>Smith>secret.basic", "10 PRINT 1\n");
    const [smith, lee] = [await system.login("Smith"), await system.login("Lee")];
    await smith.run("set_acl secret.basic null");
    const logged = system.log.length;
    for (const [terminal, line, advice] of [
      [smith, "hello", "Type alm >samples>hello to assemble it, and then hello to run it."],
      [smith, ">samples>hello", "Type alm >samples>hello to"],
      [smith, "job", "Type exec_com job to run it."],
      [smith, "sum.basic", "Type basic sum to run it."],
      [smith, "secret", "Type help for a list."],
      [smith, "cwd >samples; hog", "Type change_wdir to go home, alm >samples>hog to"],
      [lee, "primes", "Type basic >samples>primes to run it."],
      [lee, "hello", "Type help for those that are."],
    ])
      expect(await terminal.run(line)).toContain(advice);
    expect(system.log.slice(logged)).toEqual([]);
  });
});

test("the rank in a new command's declaration is all that advice needs", async () => {
  const system = await bootSite(starterSite());
  const command = {
    names: ["count_persons"],
    summary: "count the persons in the PNT",
    rank: "system",
    *run(shell) {
      yield* shell.print(String((yield* shell.call(adminGate.list_persons)).length));
    },
  };
  system.addCommand("count_persons", procedureOf(command));
  const [admin, smith] = [await system.login("Admin"), await system.login("Smith")];
  expect(await admin.run("count_person")).toMatch(/Did you mean count_persons/);
  expect(await smith.run("count_person")).not.toMatch(/count_persons/);
  expect(await smith.run("count_persons")).toMatch(/\nOnly a system administrator .* may do this/);
});
