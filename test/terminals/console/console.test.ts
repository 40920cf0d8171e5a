// Tests the console over a whole system on a simulated clock, and reads its frames as text.

import xterm from "@xterm/headless";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { SystemObserver } from "../../../cli/console/console-observer.js";
import { KEYS } from "../../../scripts/screen.mjs";
import { requestWords, wantsPassword } from "../../../sysctl/gates.js";
import { BuiltInTerminal, UNSHOWN_LIMIT } from "../../../terminals/console/built-in-terminal.js";
import { OperatorConsole } from "../../../terminals/console/console.js";
import { TERMINAL_LIMIT } from "../../../terminals/console/console-state.js";
import { EmulatedScreen } from "../../../terminals/console/emulated-screen.js";
import { OperatorLog } from "../../../terminals/console/operator-log.js";
import { rowWidth } from "../../../terminals/console/text.js";
import { cases, FUZZ_TIME_LIMIT, SEED } from "../../harness/fuzz.js";
import { SMF, starterSite, testSite } from "../../harness/sites.js";
import { bootSite, buildDisk, TestSystem } from "../../harness/test-system.js";

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = (rows) => rows.map((row) => row.map(({ text }) => text).join("")).join("\n");
const SMITH = { person: "Smith", password: "smith" };

function openOn(system, columns = 80, rows = 24) {
  const { control, answer } = system.system;
  const observer = new SystemObserver(control, [SMITH]);
  const frames = [];
  const display = { size: { columns, rows }, show: (frame) => frames.push(frame) };
  const requests = { words: requestWords, wantsPassword, send: (words) => control.request(words) };
  const shutDown = vi.fn();
  const screen = new OperatorConsole(
    { clock: system.clock, observer, requests, answer, waysIn: ["telnet"], shutDown },
    display,
    xterm.Terminal,
  );
  control.context.log.onMessage = (line) => {
    system.log.push(line);
    observer.noteChange();
    screen.log(line);
  };
  onTestFinished(() => screen.close());
  const text = () => textOf(frames.at(-1)?.rows ?? []);
  /** The emulator works on the host's own timers, so each try gives it a turn. */
  const shows = (pattern) =>
    vi.waitFor(
      async () => {
        await system.clock.advance(30);
        expect(text()).toMatch(pattern);
      },
      { timeout: 60_000, interval: 1 },
    );
  const type = (typed) => screen.type(bytesOf(typed));
  return { screen, observer, display, frames, shutDown, text, shows, type };
}

test("with ten users at the prompt it draws nothing, and reads no memory", async () => {
  const system = await TestSystem.boot(await buildDisk(testSite()), 16);
  for (let count = 0; count < 10; count++) await system.login("Admin SysAdmin");
  const { shows, frames } = openOn(system, 160, 50);
  await shows(/Type "login Person Project"/);
  // By now the terminal has been hung up for not logging in, and the load's history is level.
  await system.clock.advance(10 * 60_000);
  await shows(/Nobody has logged in for/);
  const within = vi.spyOn(system.system.volume.supervisor, "within");
  const drawn = frames.length;
  await system.clock.advance(60_000);
  expect([frames.length, within.mock.calls.length]).toEqual([drawn, 0]);
  expect(textOf(frames.at(-1).rows)).toMatch(/20 of 40 units, 10 of 20 users/);
});

test("the faults that it causes by looking are not in the rate that it shows", async () => {
  const system = await TestSystem.boot(await buildDisk(testSite()), 16);
  const terminal = await system.login("Smith ProgLing");
  for (const command of ["list", "who", "help list"]) await terminal.run(command);
  const observer = new SystemObserver(system.system.control, []);
  await terminal.run("list >system_library_standard");
  observer.sample();
  const before = system.machine.paging.meters.pageFaults;
  observer.view();
  observer.segments(terminal.name);
  observer.sample();
  expect(system.machine.paging.meters.pageFaults).toBeGreaterThan(before);
  expect(observer.view().pageFaultRate).toBe(0);
});

test("it follows the operator's limit and a new SAT", async () => {
  const system = await bootSite();
  const { shows, type } = openOn(system);
  await shows(/0 of 40 units[\s\S]*ProgLing +0\/1/);
  type(`${KEYS.operator}maxunits 30\r`);
  await shows(/0 of 30 units/);
  const admin = await system.login("Admin SysAdmin");
  system.put(">udd>SysAdmin>Admin>new.smf", SMF.replace("maxprim: 1", "maxprim: 2"));
  await admin.run("cv_smf new.smf; install new.sat");
  await shows(/2 of 40 units[\s\S]*ProgLing +0\/2/);
});

test("an address space is shown as it is in its user's own ring", async () => {
  const system = await bootSite(starterSite());
  await system.login("Smith ProgLing");
  const gray = await system.login("Gray");
  await gray.run("list");
  const { shows, type } = openOn(system);
  type(KEYS.users);
  await shows(/Smith in ring 4/);
  type(KEYS.down);
  await shows(/Gray in ring 5/);
  await shows(/>hcs_ +\(0,0,63\) +by a ring crossing/);
  await shows(/>list +\(0,63,63\) +read, execute +1\/1/);
});

test("a password is asked for twice, and is neither shown nor kept in the history", async () => {
  const system = await bootSite();
  const { shows, type, frames } = openOn(system, 160, 50);
  await shows(/The password is "smith"/);
  type(`${KEYS.operator}set_password Smith\rhunter2`);
  await shows(/^ Password: +$/m);
  type("\rhunter3\r");
  await shows(/The two passwords differed/);
  type("set_password Smith\rhunter2\rhunter2\rset_password Jones hunter4\r");
  await shows(/The password of Jones is changed/);
  type(KEYS.up + KEYS.up);
  await shows(/Jones is changed.*\n > set_password Smith +$/m);
  expect(textOf(frames.flatMap(({ rows }) => rows))).not.toMatch(/hunter/);
  expect(textOf(frames.at(-1).rows)).not.toMatch(/The password is "smith"/);
  await system.login("Smith ProgLing", "hunter2");
});

test("^C abandons a half-made request, and only then shuts down", async () => {
  const { type, shutDown } = openOn(await bootSite());
  type(KEYS.interrupt);
  type(`${KEYS.operator}wh${KEYS.interrupt}set_password Smith\r${KEYS.interrupt}`);
  expect(shutDown).not.toHaveBeenCalled();
  type(KEYS.interrupt);
  expect(shutDown).toHaveBeenCalledOnce();
});

test("closing a terminal logs its user out, and a key connects again", async () => {
  const system = await bootSite();
  const { shows, type } = openOn(system);
  type("login Jones ProgLing\rjones\r");
  await shows(/2 of 40 units/);
  type(KEYS.closeTerminal);
  await shows(/0 of 40 units[\s\S]*Hung up/);
  type("login Brown ProgLing\rbrown\r");
  await shows(/Brown.ProgLing +con01/);
  type(KEYS.newTerminal.repeat(TERMINAL_LIMIT));
  await shows(/\(16 open\)[\s\S]*There can be only 16 terminals/);
});

test("a paste of more than the type-ahead holds arrives whole", async () => {
  const system = await bootSite();
  const { shows, type } = openOn(system);
  const lines = Array.from({ length: 600 }, (_, index) => `${index} ${"x".repeat(300)}`);
  type("login Jones ProgLing\rjones\redm big\r");
  for (const line of lines) type(`${line}\r`);
  type(".\rw\rq\rprint_wdir\r");
  await shows(/^>udd>ProgLing>Jones/m);
  expect(system.get(">udd>ProgLing>Jones>big")).toBe(`${lines.join("\n")}\n`);
});

test("a built-in terminal tells its size, and holds output until its screen has caught up", async () => {
  const listener = { drained: vi.fn(), resized: vi.fn() };
  const emulated = new EmulatedScreen(xterm.Terminal);
  const terminal = new BuiltInTerminal(1, emulated, () => listener, vi.fn());
  terminal.resize({ columns: 50, rows: 7 });
  expect(listener.resized).toHaveBeenLastCalledWith({ columns: 50, rows: 7 });
  expect(terminal.transmit(bytesOf("x".repeat(UNSHOWN_LIMIT - 1)))).toBe(true);
  expect(terminal.transmit(bytesOf("!"))).toBe(false);
  await vi.waitFor(() => expect(listener.drained).toHaveBeenCalledOnce(), { timeout: 30_000 });
  expect(emulated.rows().at(-1)).toMatch(/x!$/);
});

test("a built-in terminal keeps 4 MiB of held input, and hangs up at one byte more", async () => {
  const listener = { received: vi.fn(), hungUp: vi.fn() };
  const emulated = new EmulatedScreen(xterm.Terminal);
  const terminal = new BuiltInTerminal(1, emulated, () => listener, vi.fn());
  terminal.holdInput(true);
  terminal.type(new Uint8Array(4 * 2 ** 20));
  expect(terminal.connected).toBe(true);
  terminal.type(bytesOf("x"));
  expect(listener.hungUp).toHaveBeenCalledOnce();
  await vi.waitFor(() => expect(emulated.rows().join("")).toMatch(/4,194,304 bytes/), {
    timeout: 30_000,
  });
  terminal.type(bytesOf("y"));
  expect(listener.received.mock.calls).toEqual([[bytesOf("y")]]);
});

test("the emulated screen obeys cursor motion, at the editor's widths, and no other control sequence", async () => {
  const emulated = new EmulatedScreen(xterm.Terminal);
  const printed = "abc\x1b[2DX\r\n\x1b[?1049hy\x1b[2000000000b\x1b[2000000000L😀e\u0301";
  await new Promise((shown) => emulated.write(bytesOf(printed), shown));
  expect(emulated.rows().slice(0, 2)).toEqual(["aXc", "y😀e\u0301"]);
  expect(emulated.cursor).toEqual({ column: 4, row: 1 });
});

test("paging back through the operator's log skips no line", () => {
  const operatorLog = new OperatorLog();
  for (let line = 0; line < 50; line++) operatorLog.print(`<${line}> ${"word ".repeat(line % 20)}`);
  const seen = new Set();
  for (let turn = 0; turn < 50; turn++) {
    for (const [mark] of textOf(operatorLog.rows(40, 6)).matchAll(/<\d+>/g)) seen.add(mark);
    operatorLog.scrollPage(1, 40, 6);
  }
  expect(seen.size).toBe(50);
});

test("2,000 users scroll, and one under notice is always in sight", async () => {
  const { observer, shows, type } = openOn(await bootSite());
  const users = Array.from({ length: 2000 }, (_, index) => ({
    ...{
      name: `User${index}.Class`,
      terminalName: `net${index}`,
      weight: 1,
      primary: false,
      ring: 4,
    },
    ...{ state: "blocked", share: 0, secondsLeft: index === 1500 ? 9 : undefined },
  }));
  const view = { ...observer.view(), users };
  observer.view = () => view;
  await shows(/Users 1-4\/2000.*\n User1500.Class +net1500 .*out in 9s/);
  type(KEYS.users + KEYS.end);
  await shows(/User 2000\/2000[\s\S]*User1999 in ring 4/);
  type(KEYS.pageUp);
  await shows(/User1990 in ring 4/);
});

test(
  "at any size, after any keys, a frame fills the screen exactly and holds no control code",
  async () => {
    const system = await bootSite();
    await system.login("Smith ProgLing");
    const { screen, display, frames, type } = openOn(system);
    screen.log("2026-01-15 14:05:00 UTC  日本語の😀 \x1b[31m e\u0301 ".repeat(9));
    const length = (most) =>
      fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: most }));
    const keys = fc.array(fc.constantFrom(...Object.values(KEYS), "\r", "who", "語", "\x19"));
    await fc.assert(
      fc.asyncProperty(length(220), length(70), keys, async (columns, rows, typed) => {
        display.size = { columns, rows };
        type(typed.join(""));
        await system.clock.advance(30);
        const frame = frames.at(-1);
        expect(frame.rows.map(rowWidth)).toEqual(new Array(rows).fill(columns));
        expect(textOf(frame.rows)).not.toMatch(/(?!\n)\p{Cc}/u);
        expect(frame.cursor?.column ?? 0).toBeLessThan(columns);
        expect(frame.cursor?.row ?? 0).toBeLessThan(rows);
      }),
      { seed: SEED, numRuns: cases(200) },
    );
  },
  FUZZ_TIME_LIMIT,
);

test("a terminal's heading shows the paging keys once text has scrolled out of sight", async () => {
  const { shows, type, text } = openOn(await bootSite(starterSite()));
  await shows(/Type "login Smith"/);
  expect(text()).not.toMatch(/\^R/);
  type("login Smith\rsmith\rlist >sss\r");
  await shows(/Terminal con01 ─ \^R pages back/);
  type("\x12");
  await shows(/rows? back\. \^Y pages forward/);
});
