// Tests the commands that work on entries, on the contents of segments and on access control lists.

import { describe, expect, test } from "vitest";
import { SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const HOME = ">udd>ProgLing>Smith";

async function smithWith(files = {}, smf = SMF) {
  const inHome = Object.entries(files).map(([name, text]) => [`${HOME}>${name}`, text]);
  const system = await bootSite(testSite({ smf, files: Object.fromEntries(inHome) }));
  return { system, smith: await system.login("Smith ProgLing") };
}

describe("entries", () => {
  test("are created, listed, renamed, moved and deleted", async () => {
    const { smith } = await smithWith({ notes: "one\ntwo\n" });
    expect(
      await smith.run(
        "create b a; create_dir d; link notes l; rename a c; move b d; copy notes d>n",
      ),
    ).toBe("");
    expect(await smith.run("list")).toBe(
      [
        "Segments = 2, records = 1.",
        "  rewa  (4,4,4)    0  c",
        "  rewa  (4,4,4)    1  notes",
        "Directories = 1.",
        "  rewa  (4,4,4)    1  d",
        "Links = 1.",
        `  l  -> ${HOME}>notes`,
      ].join("\n"),
    );
    expect(await smith.run("cwd d; pwd; print n <l; list -directory; cwd; pwd")).toBe(
      `${HOME}>d\none\ntwo\none\ntwo\nThere are no entries.\n${HOME}`,
    );
    expect(await smith.run("delete l c; print notes 2; list -link")).toBe(
      "two\nThere are no entries.",
    );
  });

  test("a directory that holds anything is deleted only when its user says so", async () => {
    const { smith } = await smithWith({ "d>e>f": "x" });
    expect(await smith.run("delete_dir d", "perhaps", "no")).toMatch(
      /Do you want to delete .*\nPlease answer/,
    );
    expect(await smith.run("print d>e>f")).toBe("x");
    await smith.run("delete_dir d", "yes");
    expect(await smith.run("create_dir g; delete_dir g; list")).toBe("There are no entries.");
  });

  test.each([
    ["print nothing", `print: Entry not found. ${HOME}>nothing`],
    ["print no>thing", `print: Directory not found. ${HOME}>no`],
    ["print d", `print: This is a directory, not a segment. ${HOME}>d`],
    ["cwd a", `change_wdir: This is a segment, not a directory. ${HOME}>a`],
    ["create a", `create: There is already a segment of that name. ${HOME}>a`],
    ["copy d>b a", `copy: There is already a segment of that name. ${HOME}>a`],
    ["rename a d", `rename: There is already a directory of that name. ${HOME}>d`],
    ["rename a d>c", /cannot hold <, >/],
    ["delete d", `delete: This is a directory: use delete_dir. ${HOME}>d`],
    ["delete_dir a", `delete_dir: This is a segment: use delete. ${HOME}>a`],
    ["move d d>e", /cannot be moved into itself/],
    ["create <<<<x", /nothing above the root/],
    ["create a>>b", /cannot be empty/],
    ["delete >", /use delete_dir/],
    ["delete_dir >", /root is in no directory/],
    ["print", /Something is missing\. Usage: print PATH/],
    ["pwd x", /too many arguments/],
    ["list -lnk", /did you mean -link/],
    ["set_acl a rx Jones", /letters from rewa\. rx/],
    ["set_acl a r a.b.c.d", /An access name is/],
    ["delete_acl a Jones", /Jones\.\*\.\* is not on the ACL/],
    ["dump_segment a 9", /must be an octal number/],
    ["dump_segment a 2000 1", /out of bounds/],
    ['print "a', /quote is not closed/],
    ["frobnicate", /^frobnicate: Command not found/],
  ])("%s gets a clear error, and changes nothing", async (line, error) => {
    const { smith } = await smithWith({ a: "text", "d>b": "more" });
    const before = await smith.run("list; list d; print a");
    expect(await smith.run(line)).toMatch(error);
    expect(await smith.run("list; list d; print a")).toBe(before);
  });

  test("one that is refused does not stop the rest", async () => {
    const { smith } = await smithWith({ a: "" });
    expect(await smith.run('create a "b; c"; list')).toMatch(/already a segment[\s\S]* b; c$/);
  });

  test("names, pathnames, depth and links stop at their limits", async () => {
    const { smith } = await smithWith();
    const name = "n".repeat(32);
    expect(await smith.run(`create ${name}; create ${name}n`)).toMatch(
      /^create: An entry name has at most 32[^\n]*$/,
    );
    for (let depth = 4; depth <= 15; depth++)
      expect(await smith.run("create_dir d; cwd d")).toBe("");
    expect(await smith.run("create s; create_dir d")).toMatch(
      /^create_dir: Directories nest at most 15 deep/,
    );
    expect(await smith.run("cwd; create_dir e; move d e")).toMatch(/at most 15 deep/);
    await smith.run(`cwd e${`; create_dir ${name}; cwd ${name}`.repeat(4)}`);
    expect(await smith.run(`create ${"x".repeat(14)}`)).toBe("");
    expect(await smith.run(`create ${"y".repeat(15)}`)).toMatch(/at most 168/);
    expect(await smith.run("cwd; rename e longer")).toMatch(/at most 168/);
    await smith.run(
      `link ${name} l1${Array.from({ length: 10 }, (_, at) => `; link l${at + 1} l${at + 2}`).join("")}`,
    );
    expect(await smith.run("print l10")).toBe("");
    expect(await smith.run("print l11")).toMatch(/at most 10 links/);
  });

  test("a directory holds thousands, and gives back its pages when they go", async () => {
    const { smith } = await smithWith();
    const batches = Array.from({ length: 4 }, (_, batch) =>
      Array.from({ length: 500 }, (_, at) => `s${batch}_${at}`).join(" "),
    );
    for (const names of batches) expect(await smith.run(`create ${names}`)).toBe("");
    expect(await smith.run("list")).toMatch(/^Segments = 2,000,/);
    for (const names of batches) expect(await smith.run(`delete ${names}`)).toBe("");
    expect(await smith.run(`status ${HOME}`)).toMatch(/records: +0/);
  });
});

describe("contents", () => {
  test("are printed as text, with control codes made visible", async () => {
    const { smith } = await smithWith({ t: "naïve\t🙂\n\u001b[2J\n" });
    expect(await smith.run("print t")).toBe("naïve\t🙂\n\\033[2J");
    expect(await smith.run("print t 2 2 -number")).toBe("    2  \\033[2J");
  });

  test("are dumped in octal, with repeated lines left out", async () => {
    const { smith } = await smithWith({ t: `abc\n${"-".repeat(76)}` });
    const dashes = "055055055055";
    expect((await smith.run("dump_segment t")).split("\n")).toEqual([
      `000000 141142143012 ${dashes} ${dashes} ${dashes}`,
      `000004 ${dashes} ${dashes} ${dashes} ${dashes}`,
      "======",
      `000020 ${dashes} ${dashes} ${dashes} ${dashes}`,
    ]);
    expect(await smith.run("truncate t 1; dump_segment t 0 2 -ch")).toMatch(
      /^000000 141142143012 0{12} +abc\.{5}$/,
    );
  });

  test("a whole segment of 256K words is copied exactly", async () => {
    const text = Array.from({ length: 2 ** 17 }, (_, line) => `${String(line).padStart(7)}\n`).join(
      "",
    );
    const { system, smith } = await smithWith({ big: text });
    await smith.run("copy big again");
    expect(system.get(`${HOME}>again`) === text).toBe(true);
  });

  test("quota refuses a copy whole, and comes back with a deletion", async () => {
    const { smith } = await smithWith(
      { big: "x".repeat(4096 * 3) },
      SMF.replace("maxprim: 1;", "$& quota: 7;"),
    );
    expect(await smith.run("copy big two; status <")).toMatch(/quota: +7 records, 6 used/);
    expect(await smith.run("copy big three")).toMatch(
      /^copy: Record quota overflow.* quota of 7.* >udd>ProgLing$/,
    );
    expect(await smith.run("list")).not.toMatch(/three/);
    expect(await smith.run("delete two; copy big three")).toBe("");
  });

  test("a move carries its records to the new quota, and into or out of a process directory", async () => {
    const system = await bootSite(testSite({ files: { ">udd>Lab>d>x": "x".repeat(5000) } }));
    const admin = await system.login("Admin SysAdmin");
    expect(await admin.run("move >udd>Lab>d >udd>ProgLing; status >udd>Lab >udd>ProgLing")).toMatch(
      /0 used[\s\S]*3 used/,
    );
    expect(
      await admin.run("move >udd>ProgLing>d>x >pdd>process_1; move >pdd>process_1>x y; print y"),
    ).toBe("x".repeat(5000));
  });
});

describe("an ACL", () => {
  test("is decided by its most specific match alone", async () => {
    const system = await bootSite(testSite({ files: { ">public>x": "secret" } }));
    const admin = await system.login("Admin SysAdmin");
    const users = {};
    for (const user of ["Smith.ProgLing", "Smith.Lab", "Brown.ProgLing", "Green.Lab"])
      users[user] = await system.login(user);
    const readers = async (acl) => {
      await admin.run(`set_acl >public e *; set_acl >public>x ${acl}`);
      const allowed = [];
      for (const [user, terminal] of Object.entries(users)) {
        if ((await terminal.run("print >public>x")) === "secret") allowed.push(user);
      }
      return allowed;
    };
    expect(await readers("r .ProgLing")).toEqual(["Smith.ProgLing", "Brown.ProgLing"]);
    expect(await readers("r *.*.* null Smith")).toEqual(["Brown.ProgLing", "Green.Lab"]);
    expect(await readers("r Smith.Lab null *.ProgLing.a")).toEqual(["Smith.Lab", "Green.Lab"]);
    expect(await readers("null Green.Lab.m w Smith.Lab")).toEqual(["Green.Lab"]);
  });

  test.each([
    ["r", "list >d"],
    ["e", "print >d>x"],
    ["w", "rename >d>x y"],
    ["w", "delete >d>x"],
    ["w", "set_acl >d>x r Jones"],
    ["a", "create >d>new"],
    ["a", "link x >d>new"],
  ])("on a directory needs %s for %s", async (letter, line) => {
    const system = await bootSite(testSite({ files: { ">d>x": "" } }));
    const [admin, smith] = [await system.login("Admin SysAdmin"), await system.login("Smith Lab")];
    await admin.run(`set_acl >d>x r *; set_acl >d ${"rewa".replace(letter, "")} Smith`);
    expect(await smith.run(line)).toMatch(`it takes ${letter}, and`);
    await admin.run(`set_acl >d e${letter} Smith`);
    expect(await smith.run(line)).not.toMatch(/No access/);
  });

  test("on a segment needs w to change it and a to extend it", async () => {
    const { smith } = await smithWith({ x: "text" });
    expect(await smith.run("set_acl x ra; truncate x")).toMatch(/No access to write/);
    expect(await smith.run("set_acl x rw; truncate x 2001")).toMatch(/No access to extend/);
    expect(await smith.run("truncate x 2000; set_acl x rwa; truncate x 2001; list")).toMatch(
      /records = 2/,
    );
  });
});
