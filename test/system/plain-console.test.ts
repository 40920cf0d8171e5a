// Tests the operator's input and the log when the full-screen console is not shown.

import { expect, onTestFinished, test } from "vitest";
import { spawnInPty } from "../harness/needs.js";
import {
  atTerminal,
  bootProgram,
  Peer,
  PROGRAM,
  scratchFolder,
  telnet,
} from "../harness/program.js";

const BOOT = ["boot", "--port", "0", "--ptys", "0", "--no-console"];

test("a password that a script gives twice is not taken for a request, and so never printed", async () => {
  const { operator } = await bootProgram(scratchFolder());
  operator.write("set_password Smith\nhunter2\nhunter2\nhmu\n");
  await operator.expect(/is changed[\s\S]*Load = /);
  expect(operator.text).not.toMatch(/hunter2/);
});

test("^Z at the console stops nothing", async () => {
  const operator = atTerminal(scratchFolder(), BOOT);
  await operator.expect(/To stop the system/);
  operator.write("\x1a");
  operator.write("hmu\r");
  await operator.expect(/Load = /);
  operator.write("\x03");
  expect(await operator.exit).toBe(0);
});

test("in a shell's background it serves its lines, and stops cleanly when it is told to", async () => {
  const script = 'set -m; "$@" & wait $!; echo "status $?"';
  const child = spawnInPty("sh", ["-c", script, "sh", process.execPath, PROGRAM, ...BOOT], {
    cwd: scratchFolder(),
  });
  const shell = new Peer((text) => child.write(text));
  child.onData((text) => shell.hear(text));
  child.onExit(() => shell.end());
  const [, port, pid] = /telnet: \S+ (\d+)[\s\S]*kill (\d+)/.exec(await shell.expect(/"kill \d+"/));
  onTestFinished(
    () => void (shell.text.includes("status") || process.kill(Number(pid), "SIGKILL")),
  );
  expect(await telnet(Number(port)).login("Smith")).toMatch(/logged in/);
  process.kill(Number(pid));
  expect(await shell.expect(/status \d+/)).toMatch(/status 0$/);
});

test("^C at the password prompt shuts down, and asks no more", async () => {
  const operator = atTerminal(scratchFolder(), BOOT);
  await operator.expect(/To stop the system/);
  operator.write("set_password Smith\r");
  await operator.expect(/Password:/);
  operator.write("hunter2\x03");
  expect(await operator.exit).toBe(0);
  expect(operator.text).not.toMatch(/hunter2|again/);
});

test("users are served while the operator's terminal reads none of the log", async () => {
  // Their log is more than a pty and its reader hold.
  const VISITS = 1000;
  const operator = atTerminal(scratchFolder(), BOOT);
  const port = Number(/^telnet: \S+ (\d+)/m.exec(await operator.expect(/To stop the system/))[1]);
  operator.child.pause();
  const guest = telnet(port);
  for (let visit = 0; visit < VISITS; visit++) {
    guest.write("enter Anyone Guest\rlogout -hold\r");
    await guest.expect(/logged out/);
  }
  operator.child.resume();
  for (let visit = 0; visit < VISITS; visit++) await operator.expect(/ logout: /);
  operator.write("shutdown\r");
  expect(await operator.exit).toBe(0);
});
