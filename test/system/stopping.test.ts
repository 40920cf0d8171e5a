// Tests whether the built program ends when its window, its reader or its parent goes away.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { eventually, IMAGE, starterImage } from "../harness/lines.js";
import { has, needs, spawnInPty, unprivileged } from "../harness/needs.js";
import { bootProgram, mx645, Peer, PROGRAM, telnet, writeFiles } from "../harness/program.js";

const BOOT = '"$@" boot --port 0 --ptys 0';

/** Runs a line of the shell in a window of its own. In the line, "$@" is the program. */
function inWindow(folder, line, before = []) {
  const child = spawnInPty("sh", ["-c", line, "sh", ...before, process.execPath, PROGRAM], {
    cwd: folder,
  });
  const screen = new Peer((text) => child.write(text));
  child.onData((text) => screen.hear(text));
  child.onExit(() => screen.end());
  onTestFinished(() => void (screen.ended || child.kill("SIGKILL")));
  return Object.assign(screen, { child });
}

/** Waits until a file matches a pattern, and returns the match. */
const inFile = (folder, name, pattern) =>
  eventually(() => {
    const text = readFileSync(join(folder, name), "utf8");
    expect(text).toMatch(pattern);
    return pattern.exec(text);
  });

/** Returns the id of the image's holder, which is killed if it outlives the test. */
function holderOf(folder) {
  const holder = () =>
    /by process (\d+)/.exec(mx645(folder, ["image", "put", IMAGE, "-", "/x"]).stderr)?.[1];
  onTestFinished(() => void (holder() && process.kill(Number(holder()), "SIGKILL")));
  return Number(holder());
}

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "the log names %s when that stops the system",
  async (signal) => {
    needs("unix");
    const system = await bootProgram(starterImage(), "--ptys", "0");
    system.child.kill(signal);
    expect(await system.exit).toBe(0);
    expect(system.operator.text).toContain(`stopping: the host sent ${signal}.`);
  },
);

test("under nohup the system outlives its window, and kill -HUP still stops it", async () => {
  const folder = starterImage();
  // An interactive shell passes the hangup on to its jobs in the same way.
  const window = inWindow(
    folder,
    `nohup ${BOOT} & trap 'kill -HUP $!; exit' HUP; while :; do sleep 0.05; done`,
  );
  const [, port] = await inFile(folder, "nohup.out", /telnet: \S+ (\d+)\nready/);
  const pid = holderOf(folder);
  window.child.destroy();
  await window.closed();
  const smith = telnet(Number(port));
  expect(await smith.login("Smith")).toMatch(/logged in/);
  expect(await smith.run("pwd")).toContain(">Smith");
  // A SIGHUP just after the window has closed is taken to be the window's, so this tries again.
  await eventually(() => {
    if (!smith.ended) process.kill(pid, "SIGHUP");
    expect(smith.text).toContain("Automatic logout");
  });
  await inFile(folder, "nohup.out", /stopping: the host sent SIGHUP/);
});

test("under nohup, kill -HUP stops the system while its window is open", async () => {
  const folder = starterImage();
  const window = inWindow(folder, `nohup ${BOOT}; echo status $?`);
  const [, pid] = await inFile(folder, "nohup.out", /To stop the system, type "kill (\d+)"/);
  expect(holderOf(folder)).toBe(Number(pid));
  process.kill(Number(pid), "SIGHUP");
  expect(await window.expect(/status \d+/)).toMatch(/status 0$/);
});

test.each([
  ["boot --port 0", /Load/],
  ["boot --port 0 --no-console", /To stop/],
  ["attach", /Load/],
])("closing the window of %s ends it with status 0", async (line, started) => {
  const folder = starterImage();
  needs("ptys");
  if (line === "attach") await bootProgram(folder);
  // The shell catches the hangup, so that it lives to write down the program's status.
  const window = inWindow(
    folder,
    `trap : HUP; sh -c 'echo $$ > pid; exec "$@"' sh "$@" ${line}; echo $? > status`,
  );
  await window.expect(started);
  const [pid] = await inFile(folder, "pid", /\d+/);
  window.child.destroy();
  // Linux removes the device when its window closes. macOS keeps it while the shell has it open.
  if (has("linux")) await eventually(() => expect(existsSync(window.child.ptsName)).toBe(false));
  if (line !== "attach") spawnSync("sh", ["-c", `kill -HUP ${pid}`]);
  expect((await inFile(folder, "status", /\d+/))[0]).toBe("0");
});

test("SIGTERM ends a system whose output nobody reads", async () => {
  needs("unix");
  const { child, port } = await bootProgram(starterImage(), "--ptys", "0");
  const smith = telnet(port);
  await smith.login("Smith");
  child.stdout.pause();
  // The answers to these requests are more than a pipe holds.
  child.stdin.write(`${"help\n".repeat(1000)}bump Smith 0\n`);
  await smith.expect(/Automatic logout/);
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
  child.stdout.resume();
});

test("SIGTERM ends an attach whose output nobody reads", async () => {
  needs("ptys");
  const folder = starterImage();
  const system = await bootProgram(folder);
  const child = spawn(process.execPath, [PROGRAM, "attach"], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  child.stdin.write("login Brown\rbrown\rprint (long long long long)\r");
  await system.operator.expect(/login: Brown/);
  await eventually(() => expect(child.stdout.readableLength).toBeGreaterThan(16_000));
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("SIGTERM to npm start shuts the system down", async () => {
  needs("unix");
  const { start } = JSON.parse(readFileSync("package.json", "utf8")).scripts;
  const folder = writeFiles(starterImage(), [
    ["package.json", JSON.stringify({ scripts: { start } })],
  ]);
  symlinkSync(resolve("dist"), join(folder, "dist"));
  const npm = spawn("npm", ["start", "--", "--port", "0", "--ptys", "0"], { cwd: folder });
  const output = new Peer(() => {});
  npm.stdout.on("data", (text) => output.hear(String(text))).on("end", () => output.end());
  await output.expect(/^ready$/m);
  holderOf(folder);
  npm.kill("SIGTERM");
  await output.expect(/stopping: .*SIGTERM[\s\S]*shutdown\./);
  await output.closed();
});

test.each([
  ["--no-console", /telnet: \S+ (\d+)[\s\S]*To stop/],
  ["", /telnet 127\.0\.0\.1 (\d+)/],
])("after su, a terminal that takes no output holds up no user (%s)", async (option, started) => {
  // After su, the program has the terminal open, but is not allowed to open it again.
  const stopOutput =
    "until [ -e stop ]; do sleep 0.05; done; perl -MPOSIX -e 'tcflow 1, TCOOFF'; echo yes > stopped";
  const folder = starterImage();
  const window = inWindow(
    folder,
    `chmod 0 $(tty); (${stopOutput}) & exec ${BOOT} ${option}`,
    unprivileged(),
  );
  const port = Number(started.exec(await window.expect(started))[1]);
  writeFiles(folder, [["stop", ""]]);
  await inFile(folder, "stopped", /yes/);
  // The console draws a few frames a second. One of them will have fallen due by the second login.
  await telnet(port).login("Jones");
  await new Promise((resolve) => setTimeout(resolve, 500));
  expect(await telnet(port).login("Smith")).toMatch(/logged in/);
  const exit = new Promise((resolve) => window.child.onExit(resolve));
  window.child.kill("SIGTERM");
  expect(await exit).toMatchObject({ exitCode: 0, signal: 0 });
});
