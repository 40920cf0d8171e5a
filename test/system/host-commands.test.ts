// Tests the subcommands of the built program: their results, messages and exit statuses.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checksumOf } from "../../emu/disk/checksum.js";
import {
  addName,
  atTerminal,
  bootProgram,
  digestOf,
  mx645,
  scratchFolder,
  telnet,
  writeFiles,
} from "../harness/program.js";
import { SMF, testSite } from "../harness/sites.js";

function withImage() {
  const folder = scratchFolder();
  expect(mx645(folder, ["image", "create", "a.img"])).toMatchObject({ status: 0, stderr: "" });
  return { folder, image: join(folder, "a.img"), run: (...words) => mx645(folder, words) };
}

/** Checks that a run ended with status 1, and printed a line or two on standard error. */
function expectFailure({ status, stderr }, cause) {
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^mx645: .*\n(.*\n)?$/);
  expect(status).toBe(1);
}

describe("image put, get and ls", () => {
  test("copy text in and out, and only put writes", () => {
    const { folder, image, run } = withImage();
    writeFileSync(join(folder, "in.txt"), Buffer.from("\ufeffnaïve\r\ntwo\r\n", "utf16le"));
    expect(run("image", "put", "a.img", "in.txt", ">udd>ProgLing>Smith>new>text")).toMatchObject({
      status: 0,
      stderr: "",
    });
    const digest = digestOf(image);
    expect(run("image", "get", "a.img", "/udd/ProgLing/Smith/new/text").stdout).toBe(
      "naïve\ntwo\n",
    );
    run("image", "get", "a.img", ">user_dir_dir>ProgLing>Smith>new>text", "out.txt");
    expect(readFileSync(join(folder, "out.txt"), "utf8")).toBe("naïve\ntwo\n");
    expect(run("image", "ls", "a.img", ">udd>ProgLing>Smith>new").stdout).toMatch(
      /\(4,4,4\) +1 {2}text/,
    );
    expect(run("image", "ls", "a.img", ">system_library_standard").stdout).toMatch(
      /process_overseer_/,
    );
    expect(run("image", "check", "a.img").stdout).toMatch(/is clean/);
    expect(digestOf(image)).toBe(digest);
  });

  test("say which code page they assumed, and take another", () => {
    const { folder, run } = withImage();
    writeFileSync(join(folder, "in.txt"), Buffer.from([0xe4, 0xe0, 10]));
    expect(run("image", "put", "a.img", "in.txt", ">x").stderr).toMatch(/1252.*--encoding/);
    run("image", "put", "a.img", "in.txt", ">x", "--encoding", "windows-1251");
    expect(run("image", "get", "a.img", ">x").stdout).toBe("да\n");
  });

  test("refuse what cannot be done, and change nothing", () => {
    const { folder, image, run } = withImage();
    writeFiles(
      folder,
      Object.entries({ small: "x", huge: "x".repeat(2 ** 20 + 1), whole: "x".repeat(2 ** 20) }),
    );
    const digest = digestOf(image);
    expectFailure(
      run("image", "put", "a.img", "small", ">udd>ProgLing>ProgLing.installed.pdt"),
      /ring brackets \(0,0,0\)/,
    );
    expectFailure(run("image", "put", "a.img", "huge", ">new>x"), /at most 256K words/);
    expectFailure(run("image", "put", "a.img", "whole", ">udd>Guest>new>x"), /quota/);
    expectFailure(run("image", "put", "a.img", "absent", ">x"), /no such file/);
    expectFailure(run("image", "put", "a.img", "small", ">sss>x"), /again at each boot/);
    expectFailure(run("image", "get", "a.img", ">sc1>pnt"), /ring brackets \(0,0,0\)/);
    expectFailure(run("image", "get", "a.img", ">sc1>site.persmf"), /not found/);
    expectFailure(run("image", "get", "a.img", ">sc1>site.smf", "a.img"), /the image itself/);
    expectFailure(run("image", "create", "a.img"), /never overwritten/);
    expect(digestOf(image)).toBe(digest);
  });
});

describe("a bad image", () => {
  const newer = (bytes) => {
    for (const label of [bytes.subarray(0, 4608), bytes.subarray(4608, 9216)]) {
      label.writeUInt32BE(2, 8);
      label.writeUInt32BE(checksumOf(label.subarray(0, 4604)), 4604);
    }
    return bytes;
  };

  test.each([
    ["text", () => Buffer.from("hello\n"), /not an mx645 disk image/],
    ["empty", () => Buffer.alloc(0), /not an mx645 disk image/],
    ["cut short", (bytes) => bytes.subarray(0, bytes.length - 5000), /cut short/],
    ["overwritten", (bytes) => bytes.fill(1, 9216), /cannot be read|damaged/],
    ["newer", newer, /version 2.*\n.*newer release/],
  ])("that is %s is refused, untouched", (_, spoil, cause) => {
    const { image, run } = withImage();
    writeFileSync(image, spoil(readFileSync(image)));
    const digest = digestOf(image);
    expectFailure(run("boot", "a.img", "--port", "0"), cause);
    expectFailure(run("image", "check", "a.img"), cause);
    expect(digestOf(image)).toBe(digest);
  });

  test("with a flipped bit is found out by check, wherever the bit is", () => {
    const { image, run } = withImage();
    const intact = readFileSync(image);
    const said = [];
    for (let at = 100; at < intact.length; at += 4608 * 3) {
      writeFileSync(
        image,
        intact.map((byte, index) => (index === at ? byte ^ 4 : byte)),
      );
      const { status, stdout } = run("image", "check", "a.img");
      expect(status).toBe(1);
      said.push(stdout);
    }
    expect(said.join("")).toMatch(/^>\S+: Record \d+ .*checksum/m);
  });

  test("that is missing, or a folder, is refused", () => {
    const folder = scratchFolder();
    expectFailure(mx645(folder, ["boot", "none.img"]), /no image none\.img.*\n.*image create/);
    expectFailure(mx645(folder, ["boot", "."]), /not a file/);
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe("a running system", () => {
  test("keeps other writers out, by any name, but not readers; and its lock dies with it", async () => {
    const { folder, run } = withImage();
    addName(join(folder, "a.img"), join(folder, "b.img"));
    const { child, exit } = await bootProgram(folder, "a.img");
    expectFailure(run("boot", "b.img", "--port", "0"), `in use by process ${child.pid}`);
    expectFailure(run("image", "put", "a.img", "-", ">x"), `in use by process ${child.pid}`);
    expect(run("image", "get", "a.img", ">sc1>site.smf").stdout).toMatch(/Maxunits/);
    child.kill("SIGKILL");
    await exit;
    await bootProgram(folder, "b.img");
  });

  test("keeps its port, and a second boot makes no image", async () => {
    const { port } = await bootProgram(scratchFolder());
    const folder = scratchFolder();
    expectFailure(mx645(folder, ["boot", "--port", String(port)]), /is in use.*--port/);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("does not listen beyond loopback while a published password still works", () => {
    expectFailure(
      withImage().run("boot", "a.img", "--port", "0", "--listen", "0.0.0.0"),
      /passwords are unchanged for Smith, Jones/,
    );
  });
});

describe("a site folder", () => {
  test("becomes an image that boots, with its files in place", async () => {
    const folder = scratchFolder();
    writeFiles(join(folder, "site"), [
      ...testSite().masterFiles,
      ["site.acl", "/* for all */ >udd>Lab>Green re *.Lab\n"],
      ["files/udd/Lab/Green/notes/a.txt", "hello\r\n"],
    ]);
    expect(mx645(folder, ["image", "create", "a.img", "--site", "site"])).toMatchObject({
      status: 0,
      stderr: "",
    });
    const white = telnet((await bootProgram(folder, "a.img")).port);
    await white.login("White Lab");
    expect(await white.run("print <Green>notes>a.txt")).toMatch(/\nhello\nr /);
  });

  test.each([
    [
      { smf: SMF.replace("Maxusers", "Maxuser"), Lab: "personid Green;" },
      /site\.smf:1:15: error[\s\S]*Lab\.pmf:2:\d+: error/,
    ],
    [{ Lab: null }, /Lab\.pmf is missing/],
    [{ Extra: "personid: Green;" }, /Extra\.pmf is for no project/],
    [{ Lab: "personid: Green; ring: 1;" }, /within the project's rings, 4 to 5/],
    [{ SysAdmin: "personid: Nobody;" }, /no system administrator/],
    [
      { smf: SMF.replace("projectid: Lab;", "$& projectdir: >user_dir_dir>ProgLing>x;") },
      /lies within that of ProgLing/,
    ],
  ])("with errors (%#) makes nothing", (changes, cause) => {
    const folder = scratchFolder();
    writeFiles(join(folder, "site"), testSite(changes).masterFiles);
    const { status, stderr } = mx645(folder, ["image", "create", "a.img", "--site", "site"]);
    expect(stderr).toMatch(cause);
    expect([status, existsSync(join(folder, "a.img")), readdirSync(folder)]).toEqual([
      1,
      false,
      ["site"],
    ]);
  });
});

test.each([
  [[]],
  [["frob"]],
  [["boot", "--port", "x"]],
  [["boot", "--core", "1"]],
  [["image"]],
  [["image", "get", "a"]],
])("wrong usage %j gives status 2", (words) =>
  expect(mx645(scratchFolder(), words).status).toBe(2),
);

test.each(["boot", "attach", "image create", "image check", "image ls", "image get", "image put"])(
  "%s has --help",
  (words) => {
    const { status, stdout } = mx645(scratchFolder(), [...words.split(" "), "--help"]);
    expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: mx645 ${words}`)]);
  },
);

describe("master files on the host", () => {
  const PLAIN =
    '/* caf\u00e9 */\nProjectid: Lab;\npersonid: Green;\n  homedir: ">udd>Lab>a b";\npersonid: White;\nend;\n';
  const SAVED = {
    "with a mark and CR LF": Buffer.from(`\ufeff${PLAIN.replaceAll("\n", "\r\n")}`),
    "as UTF-16": Buffer.from(`\ufeff${PLAIN}`, "utf16le"),
    "in a Windows code page, with CR": Buffer.from(PLAIN.replaceAll("\n", "\r"), "latin1"),
    "by a word processor": Buffer.from(
      PLAIN.replace(/"(.*)"/, "“$1”")
        .replaceAll(": ", ":\u00a0")
        .replaceAll("\n", "\t")
        .replace("Projectid", "PROJECTID")
        .replace("end", "END")
        .trim(),
    ),
  };

  test.each(Object.entries(SAVED))(
    "saved %s give the same table by cv_pmf, a site folder and put",
    async (_, bytes) => {
      const folder = writeFiles(
        scratchFolder(),
        Object.entries({ "plain.pmf": PLAIN, "saved.pmf": bytes }),
      );
      const table = mx645(folder, ["cv_pmf", "plain.pmf", "--print"]);
      expect(table.stdout).toMatch(
        /homedir: ">udd>Lab>a b";[\s\S]*\nend;\nCONVERSION SUCCESSFUL\n$/,
      );
      expect(mx645(folder, ["cv_pmf", "saved.pmf", "--print"])).toEqual(table);

      writeFiles(join(folder, "site"), [...testSite().masterFiles, ["Lab.pmf", bytes]]);
      mx645(folder, ["image", "create", "a.img", "--site", "site"]);
      mx645(folder, ["image", "put", "a.img", "saved.pmf", ">udd>SysAdmin>Admin"]);
      const admin = telnet((await bootProgram(folder, "a.img", "--ptys", "0")).port);
      await admin.login("Admin SysAdmin");
      expect(await admin.run("print_pdt Lab -pmf")).toContain(
        table.stdout.replace("CONVERSION SUCCESSFUL\n", ""),
      );
      expect(await admin.run("cv_pmf saved; install saved.pdt")).toMatch(/No entry has changed/);
    },
  );

  test("with errors give diagnostics and the verdict on standard output, and status 1", () => {
    const { status, stdout } = mx645(
      scratchFolder(),
      ["cv_pmf", "-", "--print"],
      "Projectid: Lab;\npersonid Green;\nend;",
    );
    expect(stdout).toMatch(/^-:2:\d+: error[\s\S]*\nFATAL ERROR\. CONVERSION UNSUCCESSFUL\.\n$/);
    expect(status).toBe(1);
  });
});

test("a bare site takes its administrator's password from a pipe, unless it is empty", () => {
  const folder = scratchFolder();
  expect(mx645(folder, ["image", "create", "a.img", "--bare"], "\n").status).toBe(1);
  expect(mx645(folder, ["image", "create", "b.img", "--bare"], "piped\n").status).toBe(0);
});

test("a bare site asks for its administrator's password, and never shows it", async () => {
  const folder = scratchFolder();
  const creator = atTerminal(folder, ["image", "create", "a.img", "--bare"]);
  for (const prompt of [/Password for Admin\.SysAdmin:/, /Password again:/]) {
    await creator.expect(prompt);
    creator.write("sesame\r");
  }
  expect(await creator.exit).toBe(0);
  expect(creator.text).not.toMatch(/sesame/);
  const admin = telnet((await bootProgram(folder, "a.img")).port);
  await admin.login("Admin", "sesame");
  expect(await admin.run("list_persons")).toMatch(/project\nAdmin +SysAdmin\nr /);
});
