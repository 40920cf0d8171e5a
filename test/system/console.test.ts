// Tests the built program's console on a real pty, by reading the screen that the operator sees.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { KEYS, Screen } from "../../scripts/screen.mjs";
import { needs } from "../harness/needs.js";
import { mx645, PROGRAM, scratchFolder, telnet, writeFiles } from "../harness/program.js";

beforeEach(() => needs("ptys"));

const BOOT = [PROGRAM, "boot", "--port", "0", "--ptys", "0"];
const ESCAPE = "\x1b";

function run(command, options = {}) {
  const screen = new Screen(command, { cwd: scratchFolder(), ...options });
  onTestFinished(async () => {
    if (!screen.ended) process.kill(-screen.child.pid, "SIGKILL");
    await screen.exit;
  });
  return screen;
}

async function boot(options = {}) {
  const screen = run([process.execPath, ...BOOT], options);
  await screen.shows(/Type "login Person Project"/, /\^T new terminal/);
  return screen;
}

/** Runs a shell command line, in which "$@" boots the system. */
const inShell = (script, options, nodeOptions = []) =>
  run(["sh", "-c", script, "sh", process.execPath, ...nodeOptions, ...BOOT], options);

const portOf = (screen) => Number(/telnet \S+ (\d+)/.exec(screen.text)[1]);

const colouredCells = ({ lines }) =>
  lines
    .flatMap((line) => Array.from({ length: line.length }, (_, column) => line.getCell(column)))
    .filter((cell) => !cell.isFgDefault() || !cell.isBgDefault());

test("from an empty folder, what the first screen says leads to a ready message", async () => {
  const screen = await boot();
  const [, login, password] = /Type "(login \w+)"\. The password is "(\w+)"/.exec(screen.text);
  screen.type(`${login}\r`);
  await screen.shows(/^Password:/m);
  screen.type(`${password}\r`);
  await screen.shows(
    /^r \d\d:\d\d/m,
    /Smith.ProgLing +con01 +2 primary +4 +blocked/,
    /ProgLing +1\/1/,
  );
  expect(screen.text).not.toContain(password);
  expect(await telnet(portOf(screen)).login("Jones")).toMatch(/logged in/);
  screen.type(`${KEYS.operator}shutdown\r`);
  expect(await screen.exit).toMatchObject({ exitCode: 0 });
});

test("a preemption is seen from both sides at 80x24, and the screen follows a resize", async () => {
  const screen = await boot();
  for (const number of [1, 2, 3, 4]) {
    await screen.login("Brown", `con0${number}`);
    screen.type(KEYS.newTerminal);
  }
  await screen.login("Smith", "con05");
  screen.type(KEYS.nextTerminal);
  const bothSides = [
    /Preempted by a user with a/,
    /con01 +2 out in \d+s/,
    /con05.*─ Smith.ProgLing/,
  ];
  await screen.shows(...bothSides, /8 of 8 units/);
  screen.resize(3, 2);
  await screen.shows(/^ mx\n/);
  screen.resize(160, 50);
  await screen.shows(...bothSides, /Queue 4/, /Brown in ring 4/, /notice: Brown.ProgLing/);
  screen.type(KEYS.zoom);
  await screen.shows(/^─ Terminal con01.{140,}(\n[^─\n]*){40}/m);
});

test("^C in a built-in terminal is QUIT, for a program that is seen to use the processor", async () => {
  const screen = await boot();
  await screen.login("Smith", "con01");
  screen.type("basic\r10 goto 10\rrun\r");
  await screen.shows(/ready +[1-9]\d*%/, /Queues 0 0 0 0 1/);
  screen.type(KEYS.interrupt);
  await screen.shows(/blocked/, /Queues 0 0 0 0 0/);
  expect(screen.ended).toBe(false);
});

test("tags and escape codes from users are shown as text, and NO_COLOR leaves no colour", async () => {
  const cwd = scratchFolder();
  const text = `{red-fg}x{/} ${ESCAPE}[41mred ${ESCAPE}]0;title\x07${ESCAPE}[6n日本語😀e\u0301|\n`;
  mx645(cwd, ["image", "create", "mx645.img"]);
  mx645(cwd, ["image", "put", "mx645.img", "-", "/udd/ProgLing/Smith/trick"], text);
  const screen = await boot({ cwd, env: { NO_COLOR: "1" } });
  await screen.login("Smith", "con01");
  screen.type(`print trick\r${KEYS.operator}warn Smith {red-fg}y{/}\r${KEYS.nextTerminal}`);
  const seen = [
    /^\{red-fg\}x\{\/\} .*red .*日本語.*e\u0301\|$/m,
    /operator: warn Smith \{red-fg\}y\{\/\}/,
    /From the operator: \{red-fg\}y/,
  ];
  await screen.shows(...seen);
  screen.resize(100, 30);
  await screen.shows(...seen, /^─ Operator ─{89}$/m);
  expect(colouredCells(screen)).toEqual([]);
  for (const code of ["[41m", "]0;", "[6n"]) expect(screen.output).not.toContain(ESCAPE + code);
});

test.each(["xterm-256color", "tmux-256color"])(
  "under %s it is in colour, and says nothing on standard error",
  async (TERM) => {
    const cwd = scratchFolder();
    const screen = inShell('"$@" 2>errors', { cwd, env: { TERM } });
    await screen.shows(/login Smith/, /\^T new terminal/);
    expect(colouredCells(screen).length).toBeGreaterThan(0);
    screen.type(KEYS.operator + KEYS.interrupt);
    expect(await screen.exit).toMatchObject({ exitCode: 0 });
    expect(readFileSync(join(cwd, "errors"), "utf8")).toBe(
      "Made mx645.img from the starter site.\n",
    );
  },
);

test.each([
  ["a dumb terminal", '"$@"', { TERM: "dumb" }],
  ["input that is no terminal", '"$@" </dev/null', {}],
])("%s gets lines of text", async (_, script, env) => {
  const screen = inShell(script, { env });
  await screen.shows(/^ready$/m, /To stop the system/);
  expect(screen.terminal.buffer.active.type).toBe("normal");
});

test.each([
  ["SIGINT", /shut down.\nstatus 0/],
  ["SIGTERM", /shut down.\nstatus 0/],
  ["SIGHUP", /shut down.\nstatus 0/],
  ["SIGQUIT", /status 131/],
  ["SIGUSR2", /status 1\d\d/],
  ["SIGURG", /A bug stopped the command[\s\S]*status 1\n/],
])("after %s the terminal is as it was found", async (signal, ending) => {
  // SIGURG, which nothing else uses, is made to cause a crash.
  const cwd = writeFiles(scratchFolder(), [
    [
      "preload.cjs",
      `require("node:fs").writeFileSync("pid", String(process.pid));
       process.on("SIGURG", () => { throw new Error("a crash"); });`,
    ],
  ]);
  const script = 'ulimit -c 0; stty -g; "$@"; echo "status $?"; stty -g';
  const screen = inShell(script, { cwd, cols: 200 }, ["--require", "./preload.cjs"]);
  await screen.shows(/login Smith/);
  screen.type(KEYS.users);
  await screen.shows(/choose/);
  process.kill(Number(readFileSync(join(cwd, "pid"), "utf8")), signal);
  await screen.exit;
  const lines = screen.text.trimEnd().split("\n");
  expect(screen.text).toMatch(ending);
  expect(lines.at(-1)).toBe(lines[0]);
  expect(screen.terminal.buffer.active.type).toBe("normal");
  expect(screen.terminal.modes.applicationCursorKeysMode).toBe(false);
  expect(screen.output.lastIndexOf("25h")).toBeGreaterThan(screen.output.lastIndexOf("25l"));
});

test("a terminal that stops reading holds up nobody, and is brought up to date", async () => {
  const screen = await boot({ cols: 400, rows: 200 });
  const caller = telnet(portOf(screen));
  await caller.login("Jones");
  screen.child.pause();
  // Each of these redraws the whole screen, and together they are more than a pty holds.
  for (let round = 0; round < 12; round++) {
    screen.type(KEYS.zoom);
    screen.resize(400 - round, 200);
    await caller.run("logout -hold -brief\rlogin Jones\rjones");
  }
  screen.type(`${KEYS.operator}hmu\r`);
  screen.child.resume();
  expect(await screen.shows(/1 primary, 0 standby/)).toMatch(/Jones.ProgLing +net/);
});

test("the picture's script draws a preemption from a real run", () => {
  const file = join(scratchFolder(), "console.svg");
  spawnSync(process.execPath, ["scripts/picture.mjs", file, "132", "36", "0", "0"]);
  for (const picture of [file, "docs/console.svg"])
    expect(readFileSync(picture, "utf8")).toMatch(/out in \d+s[\s\S]*Preempted by/);
});
