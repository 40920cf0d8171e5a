import { describe, expect, test } from "vitest";
import { testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";

const UP = "\x1b[A";
const HOME = ">udd>ProgLing>Smith";

async function session(names: string[] = [], site = {}) {
  const files = Object.fromEntries(names.map((name) => [`${HOME}>${name}`, "text\n"]));
  const system = await bootSite(testSite({ files, ...site }));
  const terminal = await system.login("Smith ProgLing");
  /** Presses each run of keys in turn, and returns what was printed. */
  async function press(...runs) {
    terminal.news();
    for (const keys of runs) {
      terminal.send(keys);
      await system.clock.settle(200);
    }
    return terminal.news();
  }
  /** Types some text and a Tab, and returns what the Tab printed. Then erases the line. */
  async function tab(typed) {
    await press(typed);
    const printed = await press("\t");
    await press("\x15");
    return printed;
  }
  return { system, terminal, press, tab };
}

describe("Tab", () => {
  test("completes a unique name, then a common prefix, and then lists", async () => {
    const { terminal, press, tab } = await session(["notes.one", "notes.two"]);
    for (const typed of ["print_wd", "who;print_wd", "string [print_wd", "help print_wd"]) {
      expect(await tab(typed)).toBe("ir ");
    }
    expect(await tab(">system_library_standard>print_wd")).toBe("ir ");
    expect(await tab("print <Smith>notes.t")).toBe("wo ");
    expect([await tab("zz"), await tab("print zz"), await tab("print <<<<<")]).toEqual([
      "",
      "",
      "",
    ]);
    expect([await tab("notes"), await tab("hcs")]).toEqual(["", ""]);
    expect(await press("print n", "\t", "\t")).toBe(
      "print notes.\nnotes.one  notes.two\nprint notes.",
    );
    await press("o", "\t");
    expect(await terminal.run("")).toContain("text");
  });

  test("finds commands by the search rules", async () => {
    const { terminal, tab } = await session();
    await terminal.run("create_dir tools; link >system_library_standard>who tools>zebra");
    expect(await tab("zeb")).toBe("");
    await terminal.run("add_search_rules tools");
    expect(await tab("zeb")).toBe("ra ");
  });

  test("adds a directory's >, which is removed if no name follows", async () => {
    const { terminal, press } = await session();
    expect(await press("cwd >ud\t", "Pro\t")).toBe("cwd >udd>ProgLing>");
    await terminal.run("");
    expect(await terminal.run("pwd")).toMatch(/>ProgLing$/);
  });

  test.each(["a b", "a;logout", 'a"b', "a[who]", "a(b c)", "a語"])(
    "makes %s one word",
    async (name) => {
      const { terminal, press } = await session([name]);
      await press("string a\t");
      expect((await terminal.run("")).split("\n").at(-1)).toContain(name);
      await press("delete a\t");
      await terminal.run("");
      expect(await terminal.run("list")).toContain("no entries");
    },
  );

  test("lists a bounded number, and no name that would reorder the screen", async () => {
    const names = Array.from({ length: 130 }, (_, number) => `n${number}`);
    const { tab } = await session([...names, "n\u202eevil"]);
    const listing = await tab("print n");
    expect(listing.match(/n\d+/g)).toHaveLength(100);
    expect(listing).toContain("(30 more)");
  });

  test("shows nothing that the user may not list, and logs no violation", async () => {
    const { system, terminal, tab } = await session();
    system.put(">udd>ProgLing>Jones>secret", "");
    await terminal.run("link >udd>ProgLing>Jones>secret peek");
    await terminal.run("link loop loop");
    for (const path of [
      "<Jones>",
      "<Jones>secret>",
      ">udd>Lab>Green>",
      ">pdd>",
      "peek>",
      "loop>",
    ]) {
      expect(await tab(`print ${path}`)).toBe("");
    }
    expect([await tab("print pee"), await tab("pee")]).toEqual(["k ", ""]);
    expect(system.log.filter((line) => line.includes("violation"))).toEqual([]);
  });

  test("offers only approved commands in the special listener", async () => {
    const { tab } = await session([], { ProgLing: "personid: Smith; initproc: special_listener;" });
    expect(await tab("logo")).toBe("ut ");
    expect([await tab("dump_s"), await tab(">system_library_standard>")]).toEqual(["", ""]);
  });

  test("is a character in a paste, and for other readers", async () => {
    const { terminal, press } = await session(["notes"]);
    expect(await press("string\tn\t\r")).toMatch(/^string\tn\t\nn\n/);
    expect(await press("\x1b[200~string n\t", "\x1b[201~\r")).toMatch(/^string n\t\nn\n/);
    await terminal.type("edm new");
    expect(await press("n", "\t", UP)).toBe("n\t");
  });

  test("leaves no half line behind when QUIT overtakes it", async () => {
    const { terminal, press } = await session();
    terminal.send("print_wd\t");
    await press("\x03", "start\r");
    expect(await terminal.run("string ok")).toBe("ok");
  });
});

describe("the history", () => {
  test("holds command lines, but not what was typed to edm or before login", async () => {
    const { terminal, press } = await session();
    await terminal.run("edm new", "some text", ".", "w", "q");
    expect(await press(UP, UP, UP)).toBe("edm new");
  });

  test("never holds a password", async () => {
    const { terminal, press } = await session();
    for (const line of [
      "help set_password",
      "operator set_password Smith x",
      'who;op "set_pass"word Smith "x y"',
      "op set_pasword Smith x",
      "op (set_password) Smith x",
      "who;chpass Smith x",
    ]) {
      await terminal.run(line);
    }
    expect(await press(UP)).toBe("help set_password");
  });
});

test("the next user of the connection gets neither history nor modes", async () => {
  const { terminal, press } = await session();
  await terminal.run("set_tty -modes erkl,ll40");
  await terminal.type("logout -hold");
  await press("");
  expect(await press(UP)).toBe("");
  await terminal.attempt("login Jones ProgLing", "jones");
  expect(await press(UP)).toBe("");
  expect(await terminal.run("set_tty")).toBe("Modes: ^erkl,^ll");
});

test("set_tty sets all the modes or none, and resets them to the screen's own", async () => {
  const { terminal } = await session();
  terminal.listener.resized({ columns: 100, rows: 30 });
  expect(await terminal.run("set_tty -modes erkl,ll40 -print")).toBe("Modes: erkl,ll40");
  expect(await terminal.run("junk@string ab#c")).toMatch(/\nac$/);
  expect(await terminal.run("set_tty -modes ^erkl,ll5")).toContain("from 10 to 4096. ll5");
  expect(await terminal.run("set_tty -modes ^erkl,fast")).toContain("The modes are");
  expect(await terminal.run("set_tty -print")).toBe("Modes: erkl,ll40");
  expect(await terminal.run("set_tty -reset -print")).toBe("Modes: ^erkl,ll100");
  expect(await terminal.run("stty")).toContain("use set_tty");
});
