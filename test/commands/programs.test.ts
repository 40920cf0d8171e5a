import { describe, expect, test } from "vitest";
import { assembleAt, runProgram, subsystem as subsystemOf } from "../harness/programs.js";
import { testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

async function smithAt(site = testSite()) {
  const system = await bootSite(site);
  return { system, smith: await system.login("Smith ProgLing") };
}

describe("a program", () => {
  test("takes its arguments, formats values, reads a line and calls commands", async () => {
    const { smith } = await smithAt();
    await assembleAt(
      smith,
      "p",
      `temp n,line(128)
       invoke cv_dec_, ap|4,*, n
       invoke ioa_$nnl, =s!^a|^5d|^o|^w|^f|^3a|^^^/!, ap|2,*, n, =8, =1, =-1.5, =s/é/
       invoke iox_$get_line, line
       invoke create, line`,
    );
    expect(await smith.run('p "a b" -42; list made', "made")).toMatch(
      /^a b\| {2}-42\|10\|000000000001\|-1\.5\|é {2}\|\^\nmade\nSegments = 1/,
    );
  });

  test("calls gates, and gets a refusal as a code or as a condition", async () => {
    const { smith } = await smithAt();
    const asking = `temp code,status(200)
      invoke hcs_$create_directory, =s/d/, code
      invoke ioa_, =s/^d/, code
      invoke hcs_$status, =s/d/, status
      invoke ioa_, =s/kind ^d, ^d name, ^a/, status, status+1, status+2
      invoke hcs_$create_directory, =s/d/, code
      invoke ioa_, =s/^d/, code
      invoke hcs_$create_directory, =s/d/`;
    expect(await runProgram(smith, asking)).toMatch(
      /^0\nkind 1, 1 name, d\n4\nError: name_duplication condition at .*>p\|\d+ .*\nThere is already/,
    );
  });

  test("is linked when a link is first used, and can be fixed and restarted", async () => {
    const { smith } = await smithAt();
    const caller =
      "invoke ioa_, =s/before/\ninvoke other$count\ninvoke other$count\ninvoke ioa_, =s/^d ^d/, other$total, other$fixed+1\nreturn\ninvoke never$there";
    expect(await runProgram(smith, caller)).toMatch(
      /^before\nError: linkage_error .*\nThe search rules find no segment other/,
    );
    await assembleAt(
      smith,
      "other",
      "entry count\nsegdef total,fixed\ncount: aos total\nshort_return\nfixed: dec 6,7\nuse static\ntotal: dec 40",
    );
    expect(await smith.run("start")).toBe("42 7");
    expect(await smith.run("p; other$absent")).toMatch(
      /^before\n42 7\nother\$absent: There is no entry or segdef absent/,
    );
  });

  test("recurses, until its stack is full", async () => {
    const { smith } = await smithAt();
    const factorial = `entry main
      temp n,less,result
      main: save; invoke cv_dec_, ap|2,*, n; invoke fact, n, result; invoke ioa_, =s/^d/, result; return
      fact: save; ldq ap|2,*; tze base; sbq =1,dl; stq less; invoke fact, less, result
      ldq result; mpy ap|2,*; stq ap|4,*; return
      base: ldq =1,dl; stq ap|4,*; return`;
    expect(await runProgram(smith, factorial, "12")).toBe("479001600");
    expect(await smith.run("p -1")).toMatch(
      /^Error: stack_overflow .*\nA stack segment has at most 64K/,
    );
    for (let level = 3; level < 10; level++) await smith.run("p -1");
    expect(await smith.run("p 1")).toMatch(/at most 512K words together/);
    await smith.run("release -all");
    expect(await smith.run("p 3; list_known_segments")).toMatch(/^6\n(?![\s\S]*stack)/);
  });

  test.each([
    ["dis", "privileged_instruction"],
    ["oct 0", "illegal_opcode"],
    ["mme4", "mme4"],
    ["ldq =1\ndiv =0", "divide_check"],
    ["lda loop,*\nloop: arg loop,*", "lockup"],
    ["loop: xec loop", "lockup"],
    ["lda 100000", "out_of_bounds"],
    ["lda far,*\nfar: its 400,0", "missing_segment"],
    ["lda inner,*\ninner: its 1,0", "ring_violation"],
    ["tra sp|0", "access_violation"],
    ["lda bad,*\nbad: oct 46", "linkage_error"],
    ["invoke ioa_, =s/^d/", "bad_argument"],
    ["invoke hcs_$initiate", "bad_argument"],
    ["invoke admin_gate_$read_log", "access_violation"],
    ["call hcs_$+500", "ring_violation"],
  ])("that does %j raises %s at a new level", async (source, condition) => {
    const { smith } = await smithAt();
    expect(await runProgram(smith, source)).toMatch(
      new RegExp(
        `^Error: ${condition} condition at >udd>ProgLing>Smith>p\\|\\d+ \\(segment 2\\d\\d, ring 4\\)\\.\\n\\S`,
      ),
    );
    expect(smith.screen).toMatch(/ level 2\n\n$/);
  });

  test("extends a segment by writing past its end, within a and the quota", async () => {
    const { smith } = await smithAt();
    await smith.run("create data; set_acl data rw");
    expect(await runProgram(smith, "aos data$+5000")).toMatch(
      /access_violation.*\nNo access to extend/,
    );
    expect(await smith.run("set_acl data rwa; start")).toBe("");
    expect(await smith.run("dump_segment data 11610 1; list data")).toMatch(
      /^011610 0+1\nSegments = 1, records = 5/,
    );
  });

  test("that is execute-only runs and calls out, but cannot be read or entered elsewhere", async () => {
    const { smith } = await smithAt();
    await assembleAt(smith, "secret", "invoke print_wdir");
    expect(await smith.run("set_acl secret e; secret")).toBe(">udd>ProgLing>Smith");
    expect(await runProgram(smith, "lda secret$")).toMatch(/No access to read/);
    expect(await runProgram(smith, "tra secret$+3")).toMatch(/entered only at its entries/);
  });

  test("calling commands without end is stopped, and everything is given back at logout", async () => {
    const { system, smith } = await smithAt();
    const frames = system.machine.paging.pageTables.inUse;
    await assembleAt(smith, "p", "invoke debug, =s/p/");
    smith.send(`p\r${"c\r".repeat(70)}`);
    expect(await smith.expect(/at most \d+/)).toMatch(/at most (128 deep|384 segments)/);
    await smith.drop();
    expect(system.machine.paging.pageTables.inUse).toBeLessThan(frames + 10);
  });
});

describe("a protected subsystem", () => {
  const subsystem = (source) => subsystemOf(source, 0o10);

  test("gets fresh registers, gives none back, and works at its caller's validation level until it lowers it", async () => {
    const { gray } = await subsystem(`gate look(out)
      temp level
      look: save; sta ap|2,*; lda =77,dl
      invoke hcs_$get_validation_level, level; invoke ioa_, =s/level ^d/, level
      invoke hcs_$set_validation_level, =4
      invoke hcs_$get_validation_level, level; invoke ioa_, =s/level ^d/, level
      return`);
    const caller = `temp seen,after
      lda =5,dl; invoke <>udd>ProgLing>box>|[look], seen; sta after
      invoke ioa_, =s/^d ^d/, seen, after
      invoke hcs_$get_validation_level, seen; invoke ioa_, =s/level ^d/, seen
      invoke hcs_$set_validation_level, =4`;
    expect(await runProgram(gray, caller)).toMatch(
      /^level 5\nlevel 4\n0 5\nlevel 5\nError: ring_violation/,
    );
  });

  test("is not led to its caller's data by the working directory, and makes no outward call", async () => {
    const { jones, gray } = await subsystem(
      "gate a\ngate b\na: aos missing$\nshort_return\nb: save\ncall <>udd>ProgLing>Gray>p>|[main]\nreturn",
    );
    await gray.run("create missing");
    await assembleAt(gray, "p", "nop");
    expect(await gray.run("<box$a")).toMatch(/linkage_error .*ring 4\)\.\n.*no segment missing/);
    expect(await gray.run("debug", "r", "q")).not.toMatch(/box\|/);
    expect(await gray.run("<box$b")).toMatch(
      /ring_violation .*>box\|\d+ .*ring 4\)\.\n.*outward call/,
    );
    expect(await jones.run("box$a")).toMatch(/linkage_error/);
  });
});

describe("debug", () => {
  const SOURCE =
    "entry main\ntemp n\nmain: save\nlda =3,dl\nloop: sba =1,dl\ntnz loop\ncall inner\nreturn\ninner: save\nsta n\nshow: invoke ioa_, =s/A is ^d/, n\nreturn";

  test("steps, stops at breakpoints, and shows and sets registers and words", async () => {
    const { smith } = await smithAt();
    await assembleAt(smith, "p", SOURCE);
    const say = async (line) =>
      (await smith.type(line)).replace(`${line}\n`, "").replace(/\n?debug: $/, "");
    expect(await say("debug p")).toMatch(/^p\|0 \(main\) +\d{12} +eapbp/);
    expect(await say("s 6")).toMatch(/^p\|6 \(main\+6\) .*lda/);
    await say("b loop");
    expect(await say("c")).toMatch(/^Breakpoint\.\np\|7 \(loop\)/);
    await say("c");
    expect(await say("r")).toMatch(/^a 0+2 .*\nx0 .*\nap .*\nindicators: carry/);
    await smith.type("d loop", "b show");
    expect(await say("b")).toMatch(/^p\|\d+ \(show\)$/);
    await say("c");
    expect(await say("t")).toMatch(
      /^at p\|\d+ \(show\)\ncalled from p\|\d+ \(loop\+6\), with its frame at sb\|\d+$/,
    );
    await say("set sp|40 52");
    expect(await say("x sp|40")).toMatch(/ 0+52$/);
    expect((await say("l loop 2")).split("\n").map((line) => line.split(/ +/)[3])).toEqual([
      "sba",
      "tnz",
    ]);
    expect(await say("x 1|0")).toMatch(/ring brackets \(0,0,0\)/);
    expect(await say("b nowhere")).toMatch(/no such label/);
    expect(await say("set sp|1000040 1")).toMatch(/offset must be an octal number from 0 to/);
    expect(await say("c")).toMatch(/^A is 42\nThe program has returned\.\nr /);
  });

  test("examines a program that has faulted, and can steer it past the fault", async () => {
    const { smith } = await smithAt();
    await runProgram(smith, "dis\nnext: invoke ioa_, =s/past it/");
    expect(await smith.run("debug", "s", "set ic next", "c")).toMatch(
      / dis[\s\S]*Error: privileged_instruction[\s\S]*past it$/,
    );
    expect(smith.screen).not.toMatch(/level 2\n\n$/);
    expect(await smith.run("debug")).toMatch(/No program/);
  });
});

test("with ten hogs running, another user is answered at once, the hogs share equally, and QUIT stops one", async () => {
  const system = await bootSite(testSite());
  system.clock.tick = 2;
  const hogs = [];
  for (let count = 0; count < 10; count++) hogs.push(await system.login("Admin SysAdmin"));
  const smith = await system.login("Smith Lab");
  await assembleAt(hogs[0], "hog", "loop: aos sp|100\ntra loop");
  for (const hog of hogs) hog.send("hog\r");
  await system.clock.settle(200);
  const tasks = system.system.control.sessions.all.map((session) => session.process.task);
  const times = () => tasks.slice(0, 10).map((task) => task.processorTime);

  const before = times();
  await system.clock.settle(800);
  const shares = times().map((time, index) => time - before[index]);
  expect(Math.max(...shares) - Math.min(...shares)).toBeLessThanOrEqual(32);
  expect(Math.min(...shares)).toBeGreaterThan(100);

  const waiting = times();
  expect(await smith.run("pwd")).toBe(">udd>Lab>Smith");
  expect(times()).toEqual(waiting);
  hogs[3].send("\x03");
  expect(await hogs[3].expect(/level 2/)).toMatch(/QUIT/);
  expect(tasks.map((task) => task.state === "ready")).toEqual(
    tasks.map((_, index) => index !== 3 && index < 10),
  );
});
