import { describe, expect, test } from "vitest";
import { assembleAt } from "../../harness/programs.js";
import { SMF, testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";
import { HOME, outcomes, quit, session } from "./session.js";

describe("file_output", () => {
  test("adds output to a segment, and leaves errors, questions and ready messages at the terminal", async () => {
    const { system, smith } = await session({ out: "é" });
    expect(await smith.run("file_output out; string (a bc 🙂)")).toBe("");
    expect(await smith.run("frob; query Well?", "y")).toMatch(/frob: .*\nWell\? \(yes or no\)/);
    expect(await smith.run("fo; string inner; ro; string outer; ro; string seen")).toBe("seen");
    expect(system.get(`${HOME}>out`)).toBe("éa\nbc\n🙂\ntrue\nouter\n");
    expect(await smith.run("fo out -tc; print output_file; ro; print out")).toBe("inner");
  });

  test("is refused at once where it cannot write", async () => {
    const { smith } = await session({ shut: "kept", "d>e": "" });
    const table = [
      ["set_acl shut r; fo shut -truncate; print shut", /^file_output: No access.*\nkept$/],
      ["fo d", /is a directory/],
      ["fo <ProgLing.installed.pdt", /ring brackets/],
      ["revert_output", /already at the terminal/],
      [`fo (${"x ".repeat(17)}); ro -all; string back`, /^file_output: At most 16 .*\nback$/],
    ];
    expect(await outcomes(smith, table)).toEqual(table);
  });

  test.each([
    ["the segment is full", 2 ** 20, SMF, /at most 1,048,576 characters/],
    ["the quota is spent", 4096, SMF.replace("maxprim: 1;", "$& quota: 1;"), /quota overflow/],
  ])("ends, and loses nothing, when %s", async (_, size, smf, reason) => {
    const { system, smith } = await session({ out: "x".repeat(size - 3) }, smf);
    const answer = await smith.run("fo out; string (12 34 56)");
    expect(answer).toMatch(/^34\nstring: .*back at the terminal\. .*>out\n56$/);
    expect(answer).toMatch(reason);
    expect(system.get(`${HOME}>out`).slice(size - 4)).toBe("x12\n");
  });

  test("ends if its segment is deleted", async () => {
    const { smith } = await session();
    expect(await smith.run("fo x; delete x; string a")).toMatch(/^a\nstring: Entry not found/);
  });

  test("is suspended by QUIT until start, and is all on the disk at logout", async () => {
    const { system, smith } = await session();
    await smith.type("fo out; response ?; logout");
    await quit(smith);
    expect(await smith.run("string seen")).toBe("seen");
    smith.send("start\rlast\r");
    await smith.expect(/logged out/);
    expect((await system.afterPowerCut()).get(`${HOME}>out`)).toBe("last\n");
  });
});

test("ready messages can be turned off, and printed on request", async () => {
  const { smith } = await session();
  expect(await smith.type("ready_off", "string a")).toBe("ready_off\nstring a\na\n");
  expect(await smith.type("ready")).toMatch(/^ready\nr [\d:. ]+\n\n$/);
  expect(await smith.type("ready_on")).toMatch(/^ready_on\nr [\d:. ]+\n\n$/);
});

describe("the search rules", () => {
  const FIRST = ">system_library_standard\nreferencing_dir\nworking_dir";

  test("are changed by their user, and decide what a name means", async () => {
    const { system, smith } = await session({ "bin>x": "" });
    const table = [
      ["print_search_rules", FIRST],
      ["copy >sss>plus bin>(add times); where add", "where: Command not found. add"],
      ["add_search_rules bin; add 2 3; times 2 3; where add", `5\n6\n${HOME}>bin>add`],
      ["asr bin -before >system_library_standard; times 2 3", "5"],
      ["asr bin -after referencing_dir; dsr working_dir; psr", /^>sys\S+\nref\S+\n\S+>bin$/],
      ["copy bin>add sum; sum", /Command not found/],
      ["delete_dir bin -force; asr working_dir; sum 1", "1"],
      ["dsr bin; psr", FIRST],
      ["dsr >system_library_standard", /stays in the search rules/],
      ["dsr bin", /not a search rule/],
      ["asr < -after nowhere", /not a search rule/],
      ["asr sum", /not a directory/],
      ["asr <Jones", /No access to search/],
      ["cd d(a b c d e)(1 2 3 4 5) e(a b c d e) f(a b c d e) g(a b c d e); asr [dirs]", /most 22/],
      ["asr da1; where ls", ">system_library_standard>list"],
    ];
    expect(await outcomes(smith, table)).toEqual(table);
    expect(await (await system.login("Jones ProgLing")).run("psr")).toBe(FIRST);
  });

  test("find a program's links in the user's ring, and never in an inner one", async () => {
    const system = await bootSite(
      testSite({ Lab: "personid: Lee; ring: 4, 5; attributes: multip;" }),
    );
    const inner = await system.login("Lee Lab");
    await inner.run("create_dir lib; cwd lib");
    await assembleAt(inner, "helper", "invoke ioa_, =s/helped/");
    await inner.run("set_ring_brackets helper 4 5; set_ring_brackets [wd] 4 5; cwd");
    await assembleAt(inner, "plain", "invoke helper$main");
    await assembleAt(inner, "guard", "gate main\nmain: save\ninvoke helper$main\nreturn");
    await inner.run("set_ring_brackets plain 4 5; set_ring_brackets guard 4 4 5");
    await inner.type("logout");
    const outer = await system.login("Lee Lab -ring 5");
    expect(await outer.run("add_search_rules lib; plain")).toBe("helped");
    expect(await outer.run("guard")).toMatch(/search rules find no segment helper/);
  });
});

describe("the special listener, with the command language approved,", () => {
  async function leeWith(files) {
    const placed = Object.entries(files).map(([name, text]) => [`>udd>Lab>Lee>${name}`, text]);
    const Lab = "personid: Lee; initproc: special_listener;";
    const system = await bootSite(testSite({ Lab, files: Object.fromEntries(placed) }));
    const admin = await system.login("Admin SysAdmin");
    const more = "exec_com string where add_search_rules file_output revert_output".split(" ");
    const lines = more.map((name) => `i command: ${name};`);
    await admin.run("cwd >sc1; edm approved_commands.ct", "l logout", ...lines, "w", "q");
    expect(await admin.run("make_commands approved_commands")).toMatch(/SUCCESSFUL/);
    return system.login("Lee Lab");
  }

  test("finds every command through its list, however it is reached", async () => {
    const lee = await leeWith({
      "start_up.ec": "&print started",
      "run.ec": "&command_line off\n&f1",
      "if.ec": "&if [plus 1] &then",
      "return.ec": "&return [plus 1]",
      mine: "native procedure create\n",
    });
    expect(lee.screen).not.toMatch(/started/);
    for (const line of [
      "string [plus 1]",
      "string [string [>sss>plus 1]]",
      "[string create] x",
      "(create mine) x",
      "exec_com run create x",
      "exec_com run >sss>create x",
      "exec_com run exec_com run mine x",
      "exec_com if",
      "string [exec_com return]",
      "where create",
      "add_search_rules working_dir",
      "file_output out; create x; revert_output",
    ])
      expect(await lee.run(line), line).toMatch(/^(\S+: .*not available.*\n?)+$/);
    expect(await lee.run("list x")).toMatch(/Entry not found/);
    expect(await lee.run("string [list *.ec]")).toBe("if.ec return.ec run.ec start_up.ec");
  });
});
