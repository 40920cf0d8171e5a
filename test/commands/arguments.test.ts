// Checks that each control argument, star name and mode either works or is reported as unsupported.

import { expect, test } from "vitest";
import { FAMILIES } from "../../commands/index.js";
import { starterSite } from "../harness/sites.js";
import { bootSite, buildDisk } from "../harness/test-system.js";

const loginTo = async (user) => (await bootSite(starterSite())).login(user);

/** The commands whose operands are free text, starting at either the first or the second. */
const ALL_TEXT =
  /^(exists|path|entry|directory|string|query|response|equal|nequal|nless|ngreater|minus|divide|quotient|mod|explain_login)$/;
const LATER_TEXT = /^(send_message|exec_com|debug|operator)$/;

test("no command takes an unknown control argument for a name", async () => {
  const admin = await loginTo("Admin");
  const names = Object.values(FAMILIES).flatMap((family) => family.map(({ names }) => names[0]));
  for (const name of names.filter((one) => !ALL_TEXT.test(one))) {
    for (const words of LATER_TEXT.test(name) ? ["-zz"] : ["-zz", "x --zz", "x y –zz"]) {
      expect(await admin.run(`${name} ${words}`)).toContain(
        `${name}: The control argument ${words.split(" ").at(-1)} is not supported. `,
      );
    }
  }
  expect(await admin.run("list")).toBe("There are no entries.");
});

test("free text and negative numbers may begin with a hyphen", async () => {
  const system = await bootSite(starterSite());
  system.put(">udd>ProgLing>Jones>e.ec", "&command_line off\nstring &1\n");
  const jones = await system.login("Jones");
  expect(await jones.run("string -a; ec e -b; equal -c -c; exists argument -d; plus -1 -2")).toBe(
    "-a\n-b\ntrue\ntrue\n-3",
  );
  expect(await jones.run("am; sm Jones -x marks it")).toMatch(/: -x marks it/);
  expect(await jones.run("explain_login Smith -brief")).toMatch(/Admitted/);
  expect(await jones.run("exists segment -all; entry -foo")).toBe("false\n-foo");
  expect(await jones.run("create -x")).toContain("write [wd]>-x");
  expect(await jones.run("create “my file”")).toMatch(/Curly quotes .*U\+201C/);
  expect(await jones.run("create [wd]>-x; delete [wd]>-x")).toBe("");
});

test("Multics's usual arguments of get_quota and list_acl work", async () => {
  const smith = await loginTo("Smith");
  expect(await smith.run("gq -long")).toMatch(
    /^>udd>ProgLing>Smith:\nquota = 2000; used = \d+; left = \d+; of >udd>ProgLing$/,
  );
  expect(await smith.run("gq -wd")).toBe(await smith.run("gq"));
  expect(await smith.run("create a; srb a 4 5 6; la a -rb")).toBe(
    "Ring brackets: (4,5,6)\nrewa  Smith.ProgLing.*",
  );
  expect(await smith.run("la -wd")).toBe(await smith.run("la"));
  expect(await smith.run("sa a r -wd")).toMatch(/-wd is not supported/);
});

test("a message to a star name reaches everyone else whom it matches", async () => {
  const system = await bootSite(starterSite());
  const terminals = [];
  for (const user of ["Smith", "Jones", "Brown", "Lee"]) terminals.push(await system.login(user));
  const [smith, jones, brown] = terminals;
  await jones.run("am");
  expect(await smith.run("sm *.ProgLing hi")).toMatch(/waits for those who have not accepted/);
  expect(terminals.map((terminal) => terminal.news())).toEqual([
    "",
    "From Smith.ProgLing 14:05: hi\n",
    expect.stringMatching(/^You have a message/),
    "",
  ]);
  expect(await brown.run("am")).toMatch(/: hi$/);
  expect(await smith.run("sm *.* all")).toBe("");
  expect(terminals.filter((terminal) => /: all/.test(terminal.news())).length).toBe(3);
  expect(await smith.run("sm *.Guest hi")).toMatch(/Nobody else who is logged in matches/);
  expect(await smith.run("who -brief *.Class J*")).toBe("Jones.ProgLing\nLee.Class");
});

test("a star name either matches or is named as unsupported", async () => {
  const admin = await loginTo("Admin");
  await admin.run("create a.x; create_dir d");
  expect(await admin.run("gq *")).toMatch(/^>udd>SysAdmin>Admin>d:\nquota/);
  expect(await admin.run("explain_access *.x")).toMatch(/Admin>a\.x\n +ACL/);
  const lines = [
    "tc *.x",
    "ds *.x",
    "cwd d*",
    "edm *.x",
    "alm *.alm",
    "basic *",
    "ec *",
    "create *",
  ];
  lines.push("cv_pmf *", "install *", "print_pdt P*", "print_sat P*", "list_persons S*", "mq * 1");
  lines.push("help l*", "where l*", "remove_user S* ProgLing", "delete_proj P*", "fo *", "debug *");
  for (const line of lines)
    expect.soft(await admin.run(line), line).toMatch(/Star names are not supported/);
});

test.each(["sma", "s", "sa", "m", "rs", "r Brown sm"])(
  "the directory mode %s is refused on a segment, and through a link to one",
  async (modes) => {
    const smith = await loginTo("Smith");
    await smith.run("create z; link z l");
    for (const path of ["z", "l", "**"])
      expect(await smith.run(`set_acl ${path} ${modes} Jones`)).toMatch(
        /is a mode for directories/,
      );
    expect(await smith.run("list_acl z")).toBe("rewa  Smith.ProgLing.*");
  },
);

test("directory modes reach only the directories that a star name matches", async () => {
  const smith = await loginTo("Smith");
  await smith.run("create z; create_dir d; link d l");
  expect(await smith.run("sa * sma Jones")).toMatch(/^set_acl: sma is a mode for directories.*>z$/);
  expect(await smith.run("sa * s Brown -dr; sa l sa Gray; sa * rw Lee -sm")).toBe("");
  expect(await smith.run("la d")).toMatch(/\nrewa +Jones\S+\nre +Brown\S+\nrea +Gray\S+$/);
  expect(await smith.run("la z")).toMatch(/^rewa +Smith\S+\nrw +Lee\S+$/);
});

test("site.acl refuses a directory's modes for a segment, but takes them for a tree", async () => {
  const site = starterSite();
  site.masterFiles.set("site.acl", ">sc1>motd sma *.*.*");
  await expect(buildDisk(site)).rejects.toThrow(/site\.acl:1: sma is a mode for directories/);
  site.masterFiles.set("site.acl", ">samples s *.*.*");
  const smith = await (await bootSite(site)).login("Smith");
  expect(await smith.run("la >samples>hello.alm")).toMatch(/^re +\*\.\*\.\*$/m);
});

test("site.acl keeps an invisible character that is part of an entry's name", async () => {
  const site = starterSite();
  for (const name of ["a\u200cb", "ab"]) site.files.set(`>samples>${name}`, Uint8Array.of(65));
  site.masterFiles.set("site.acl", ">samples re *.*.*\n>samples>a\u200cb rw Gray.*.*");
  const admin = await (await bootSite(site)).login("Admin");
  expect(await admin.run("la >samples>ab")).not.toContain("Gray");
  expect(await admin.run("la >samples>a?*b")).toContain("Gray");
});
