import { describe, expect, test } from "vitest";
import { starterSite, testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";
import { HOME, outcomes, quit, session } from "./session.js";

const quiet = (...lines) => ["&command_line off", ...lines].join("\n");
const ENDLESS = "&label top\n&goto top\n";

describe("an exec_com", () => {
  test("prints and runs its commands, with its arguments substituted", async () => {
    const { smith } = await session({
      "echo.ec": "& a comment\n\n  string &1 &&\nfrob\n&command_line off\nstring end\n",
      "show.ec": "&print &ec_name &ec_dir &n <&2> <&9> &q1 &r1 &r9 &f2 &rf2 &10",
      "safe.ec": quiet("string &r1", 'string "<&q1>"'),
    });
    const table = [
      ["exec_com echo -a", /^string -a &\n-a &\nfrob\nfrob: Command not found.*\nend$/],
      ['ec show.ec "x""y" &1 c', `show ${HOME} 3 <&1> <> x""y "x""y" "" &1 c "&1" "c" `],
      ['ec safe "a"";[wd] &quit"', 'a";[wd] &quit\n<a";[wd] &quit>'],
      ["ec none", `exec_com: Entry not found. ${HOME}>none.ec`],
      ["string [ec safe]", /ended without &return/],
    ];
    expect(await outcomes(smith, table)).toEqual(table);
  });

  test("chooses, jumps, quits and returns", async () => {
    const { smith } = await session({
      "sign.ec": quiet(
        "&if [nless &1 0] &then &print below &else &if [nequal &1 0]",
        "&then &goto zero",
        "&else string above",
        "&if true &then &else &print never",
        "&quit",
        "&label zero",
        "&print nothing",
      ),
      "factorial.ec":
        "&if [nless &1 2] &then &return 1\n&return [times &1 [ec factorial [minus &1 1]]]",
    });
    expect(await smith.run("ec sign (-1 0 1)")).toBe("below\nnothing\nabove");
    expect(await smith.run("ec factorial 20")).toBe("2432902008176640000");
  });

  test.each([
    ["&prnt x", /There is no &prnt; did you mean &print/],
    ["string R&D_lab", /to mean & itself, write &&/],
    ["string &quit", /&quit must begin a line/],
    ["&if true", /&if has no &then/],
    ["&else &quit", /&else has no &if/],
    ["&if true &then &label x", /&label must begin a line/],
    ["&label twice", /two labels twice/],
    ["&goto", /needs a name/],
    ["&quit now", /Nothing may follow/],
    ["&if true &then ".repeat(65), /nests at most 64/],
    ["x".repeat(4097), /at most 4,096/],
  ])("with the mistake %.30s runs not at all", async (line, reason) => {
    const { smith } = await session({ "bad.ec": `&print ran\n&label twice\n${line}\n` });
    const answer = await smith.run("ec bad");
    expect(answer).toMatch(/^exec_com: Line 3: .*bad\.ec$/);
    expect(answer).toMatch(reason);
  });

  test.each([
    ["&goto &1", /no &label x/],
    ["&if &1 &then", /neither true nor false\. x/],
    ["&if [plus &1] &then", /\[plus\]: This is not a decimal number/],
    ["string (&1", /parenthesis is not closed/],
    ["&command_line &1", /on or off/],
  ])("ends at %s, and names the line", async (line, reason) => {
    const { smith } = await session({ "bad.ec": quiet("&print ran", line, "&print more") });
    const answer = await smith.run("ec bad x");
    expect(answer).toMatch(/^ran\nexec_com: Line 3: .*bad\.ec$/);
    expect(answer).toMatch(reason);
  });

  test("stops at the limits of nesting and of length, and can be run again", async () => {
    const { smith } = await session({
      "self.ec": quiet("ec self"),
      "deep.ec": `&return ${"[string ".repeat(15)}[ec deep]${"]".repeat(15)}`,
      "grow.ec": quiet(`ec grow ${"&1".repeat(20)}`),
    });
    for (const name of ["self", "deep", "self"])
      expect(await smith.run(`ec ${name}`)).toMatch(
        /^exec_com: .{0,20}At most 32 exec_coms.{0,99}$/,
      );
    expect(await smith.run("ec grow x")).toMatch(/^exec_com: .* at most 1,048,576 characters/);
  });

  test("that is endless shares the processor, and stops at QUIT", async () => {
    const { system, smith } = await session({ "spin.ec": ENDLESS });
    smith.send("ec spin\r");
    await system.clock.advance(20);
    expect(await (await system.login("Jones ProgLing")).run("plus 1 1")).toBe("2");
    expect(await quit(smith)).toMatch(/QUIT\nr .* level 2/);
    expect(await smith.type("release")).not.toMatch(/level/);
  });
});

describe("start_up.ec", () => {
  test("runs before the first ready message, and gets the argument login or new_proc", async () => {
    const { smith } = await session({ "start_up.ec": "&print for &1" });
    expect(smith.screen).toMatch(/\nfor login\nr /);
    expect(await smith.run("new_proc")).toMatch(/for new_proc$/);
    expect(await smith.run("process_overseer_")).toBe("");
  });

  test("is skipped with -no_start_up", async () => {
    const files = { ">udd>Lab>Lee>start_up.ec": "&print started" };
    const system = await bootSite(
      testSite({ Lab: "personid: Lee; attributes: nostartup;", files }),
    );
    expect((await system.login("Lee Lab -no_start_up")).screen).not.toMatch(/started/);
  });

  test.each(["&oops", "frob", "release", 'string "'])("with %s leaves a listener", async (line) => {
    const { smith } = await session({ "start_up.ec": line });
    expect(smith.screen).toMatch(/\n(exec_com|frob|release): /);
    expect(await smith.run("plus 1 1")).toBe("2");
  });

  test("leaves a listener after QUIT, and is not run again", async () => {
    const { smith } = await session({ "start_up.ec": `&print started\n${ENDLESS}` });
    await quit(smith);
    expect(await smith.run("release")).toBe("");
    expect(await smith.run("plus 1 1")).toBe("2");
  });
});

describe("the message of the day", () => {
  test("of the starter site points to the tour, unless the login is brief", async () => {
    const system = await bootSite(starterSite());
    const [smith, jones] = [await system.login("Smith"), await system.login("Jones -brief")];
    expect(smith.screen).toMatch(/help tour/);
    expect(jones.screen).not.toMatch(/help tour/);
    expect(await jones.run("print_motd")).toMatch(/help tour/);
  });

  test("is shown as text in both listeners, and skipped for a user who may not read it", async () => {
    const Lab = "personid: Lee; initproc: special_listener;\npersonid: Green; personid: White;";
    const system = await bootSite(testSite({ Lab, files: { ">sc1>motd": "news\u001b" } }));
    const admin = await system.login("Admin SysAdmin");
    await admin.run("set_acl >sc1>motd r Lee r Green");
    for (const user of ["Lee Lab", "Green Lab"])
      expect((await system.login(user)).screen).toMatch(/\nnews\\033\nType "help"/);
    const white = await system.login("White Lab");
    expect(white.screen).not.toMatch(/news|motd/);
    expect(await white.run("print_motd")).toMatch(/^print_motd: No access/);
    expect(await admin.run("delete >sc1>motd; pmotd")).toBe("There is no message of the day.");
  });
});
