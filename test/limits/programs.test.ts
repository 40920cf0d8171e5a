// Tests the limits of a running program. Each limit is reached exactly, and then exceeded by one.

import { expect, test } from "vitest";
import { executeLine } from "../../commands/listener/command-processor.js";
import { Shell } from "../../commands/shell.js";
import { Governor } from "../../emu/scheduler/governor.js";
import { session } from "../commands/language/session.js";
import { assembleAt, runProgram } from "../harness/programs.js";
import { lines } from "./edges.js";
import { numbered } from "./numbered.js";

const SAY_RAN = "invoke ioa_, =s/ran/";

/** Returns a program that writes the last word of a stack of the given size. */
const usingStack = (words) => `eax1 ${words - 1}; stz sb|0,x1`;

test("a command line gives a program 64 arguments, and no more", async () => {
  const { smith } = await session();
  const words = (count) => numbered("w", count).join(" ");
  expect(await runProgram(smith, "invoke ioa_, =s/^a/, ap|128,*", words(64))).toBe("w64");
  expect(await smith.run(`p ${words(65)}`)).toMatch(/^p: .*at most 64 arguments.*$/);
});

test("a call that builds its own list has 64 arguments, and no more", async () => {
  const { smith } = await session();
  const calling = (count) => `tempd list(66)
    eapbp word; ${lines(count, (at) => `stpbp list+${2 * at}`)}
    lda =${2 * count},du; sta list; stz list+1; call string(list); return
    word: acc /x/`;
  expect(await runProgram(smith, calling(64))).toBe(Array(64).fill("x").join(" "));
  expect(await runProgram(smith, calling(65))).toMatch(/at most 64 arguments/);
});

test("a word or a line of 511 characters reaches a program whole, and a longer one not at all", async () => {
  const { smith } = await session();
  const longest = "x".repeat(511);
  expect(await runProgram(smith, "invoke ioa_, =s/^a/, ap|2,*", longest)).toBe(longest);
  expect(await smith.run(`p ${longest}x`)).toMatch(/^p: .*at most 511 characters.*$/);

  const reading = "temp line(128)\ninvoke iox_$get_line, line\ninvoke ioa_, =s/<^a>/, line";
  await assembleAt(smith, "echo", reading);
  expect(await smith.run("echo", longest)).toContain(`<${longest}>`);
  expect(await smith.run("echo", `${longest}x`)).toMatch(/at most 511 characters/);
});

test("a stack has 64K words, and no more", async () => {
  const { smith } = await session();
  expect(await runProgram(smith, `${usingStack(65_536)}; ${SAY_RAN}`)).toBe("ran");
  expect(await runProgram(smith, usingStack(65_537))).toMatch(/stack_overflow.*\n.*at most 64K/);
});

test("a process's stacks and linkage segments have 512K words together, and no more", async () => {
  const { smith } = await session();
  // Each run also takes a page of linkage, so eight suspended runs with 63K words of stack each use
  // up the limit.
  await assembleAt(smith, "stays", `${usingStack(63 * 1024)}; ldbr 0`);
  await assembleAt(smith, "over", `${usingStack(63 * 1024 + 1)}; ldbr 0`);
  for (let run = 1; run <= 7; run++) expect(await smith.run("stays")).toMatch(/privileged_instr/);
  expect(await smith.run("over")).toMatch(/stack_overflow.*\n.*at most 512K words together/);
  await smith.run("release");
  expect(await smith.run("stays")).toMatch(/privileged_instruction/);
});

/**
 * Logs in a user with a command `down N LINE`, which runs LINE at a depth of N calls. The call from
 * the listener counts as one.
 */
async function descending() {
  const { system, smith } = await session();
  system.addCommand("down", (context, [depth, line]) =>
    executeLine(Shell.of(context), depth > 3 ? `down ${depth - 1} "${line}"` : line),
  );
  return smith;
}

test("commands call one another 128 deep, and no deeper", async () => {
  const smith = await descending();
  expect(await smith.run('down 129 "string bottom"')).toMatch(/^string: .*at most 128 deep.*$/);
  expect(await smith.run('down 128 "string bottom"')).toBe("bottom");
});

test("after QUIT or a fault in the deepest call, a command can be run but can call no other", async () => {
  const smith = await descending();
  await assembleAt(smith, "faults", "ldbr 0");
  for (const typed of [['down 128 "query Well?"', "\x03"], ["down 128 faults"]]) {
    expect(await smith.type(...typed)).toMatch(/ level 2\n/);
    expect(await smith.run('down 3 "string bottom"')).toMatch(/at most 128 deep/);
    expect(await smith.type("release")).toMatch(/^release\nr [\d:. ]+\n\n$/);
  }
});

test.each([
  ["indirect words", (at) => `arg chain+${at},*`, "lda chain,*", "arg chain"],
  ["xecs", (at) => `xec chain+${at}`, "xec chain", "nop"],
  ["xeds", (at) => `nop; xed chain+${2 * at}`, "xed chain", "nop; nop"],
])("an instruction goes through 1,024 %s, and one more is a lockup", async (_, link, head, end) => {
  const { smith } = await session();
  const through = (count) =>
    runProgram(smith, `${head}; ${SAY_RAN}; return; even\nchain: ${lines(count - 1, link)}${end}`);
  expect(await through(1024)).toBe("ran");
  expect(await through(1025)).toMatch(/^Error: lockup/);
});

test("the debugger shows 200 frames of a stack, and says when there are more", async () => {
  const { smith } = await session();
  const trace = async (frames) => {
    const source = `entry main\nmain: save; aos depth; lda depth; cmpa =${frames},dl; tze stop
      call main; stop: ldbr 0; use static; depth: oct 0`;
    await runProgram(smith, source);
    return smith.run("debug", "trace", "quit");
  };
  const [whole, cut] = [await trace(200), await trace(201)];
  for (const shown of [whole, cut]) expect(shown.match(/^(at|called from) /gm)).toHaveLength(200);
  expect(whole).not.toMatch(/and more/);
  expect(cut).toMatch(/only 200 frames are shown/);
});

test("a governed process runs 0.2 s at once however long it was idle, and then waits", () => {
  const hour = 3_600_000;
  expect([200, 201].map((used) => new Governor(45, 0).charge(used, hour))).toEqual([0, 45]);
});

test("after a line a governed process runs on credit for 20 ms, up to a debt of half a second", () => {
  const sitsOut = (debt, used) => {
    const governor = new Governor(45, 0);
    governor.charge(200 + debt, 0);
    governor.interact();
    return governor.charge(used, 0) > 0;
  };
  expect([sitsOut(0, 19), sitsOut(0, 20)]).toEqual([false, true]);
  expect([sitsOut(499, 1), sitsOut(500, 1)]).toEqual([false, true]);
});

test("the debugger has 100 breakpoints, and no more", async () => {
  const { smith } = await session();
  await assembleAt(smith, "p", "bss room,200");
  await smith.type("debug p");
  const setting = (at) => `b ${at.toString(8)}`;
  const hundred = Array.from({ length: 100 }, (_, at) => setting(at));
  expect(await smith.type(...hundred, setting(99))).not.toMatch(/at most/);
  expect(await smith.type(setting(100))).toMatch(/at most 100 breakpoints/);
});

test("a user whose program has filled their known segment table can still release it", async () => {
  const { smith } = await session();
  await smith.run(`create (${numbered("s", 390).join(" ")})`);
  expect(
    await runProgram(
      smith,
      lines(390, (at) => `eapbp s${at}$`),
    ),
  ).toMatch(/at most 384 segments/);
  for (const command of [
    "who",
    "date",
    "time",
    "user name",
    "hmu",
    "wd",
    "pd",
    "hd",
    "string a",
    "plus 1",
  ])
    expect(await smith.run(command)).not.toMatch(/at most 384/);
  expect(await smith.run("release")).toBe("");
  expect(await smith.run("print s1")).toBe("");
});

test("a program holds 376 segments, and no more, even of those that it finds as commands", async () => {
  const { smith } = await session();
  await smith.run(`create (${numbered("s", 390).join(" ")})`);
  const finding = (at) => `invoke hcs_$find_procedure, =s/s${at}/, found; eapbp s${at}$`;
  // The program also holds itself, its stack, its linkage segment, hcs_, tty_ and ioa_.
  const holding = (count) => `temp found; eapbp tty_$\n${lines(count - 6, finding)}${SAY_RAN}`;
  expect(await runProgram(smith, holding(376))).toBe("ran");
  expect(await runProgram(smith, holding(377))).toMatch(/at most 384 segments at once, of which 8/);
  expect(await smith.run("release")).toBe("");
});

test("a process can run more programs, one after another, than it can know", async () => {
  const { smith } = await session();
  await assembleAt(smith, "p", SAY_RAN);
  const names = `(${numbered("p", 400).join(" ")})`;
  expect(await smith.run(`copy p ${names}; ${names}`)).toBe(Array(400).fill("ran").join("\n"));
  expect(smith.system.system.control.sessions.all[0].process.space.known.size).toBeLessThanOrEqual(
    384,
  );
});

test("a linkage segment holds 64K words, and no more", async () => {
  const { smith } = await session();
  const holding = (words) => `segdef data\nnop\nuse static\nbss data,${words}`;
  for (const name of numbered("d", 5)) await assembleAt(smith, name, holding(12_000));
  const using = `${lines(6, (at) => `lda d${at}$data`)}${SAY_RAN}`;
  // The stubs take 16 words, the program's own section and entry 32, and each other header 8.
  const room = 65_536 - 16 - 32 - 5 * 12_008 - 8;
  await assembleAt(smith, "d6", holding(room));
  expect(await runProgram(smith, using)).toBe("ran");
  await assembleAt(smith, "d6", holding(room + 1));
  expect(await smith.run("p")).toMatch(/linkage segment has at most 64K words/);
});
