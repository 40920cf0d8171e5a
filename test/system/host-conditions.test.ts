import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { borrowLine, compute, eventually, IMAGE, READY, starterImage } from "../harness/lines.js";
import { atTerminal, bootProgram, mx645, Peer, telnet } from "../harness/program.js";

/** The addresses on which a process listens for TCP, in the kernel's notation. */
function listeningSockets(pid) {
  const held = readdirSync(`/proc/${pid}/fd`).flatMap((name) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${name}`);
    } catch (error) {
      // It has been closed since it was listed.
      if (error.code === "ENOENT") return [];
      throw error;
    }
  });
  const LISTENING = "0A";
  return readdirSync(`/proc/${pid}/net`)
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/${pid}/net/${table}`, "utf8").split("\n"))
    .map((row) => row.trim().split(/\s+/))
    .filter((fields) => fields[3] === LISTENING && held.includes(`socket:[${fields[9]}]`))
    .map((fields) => fields[1]);
}

test.runIf(process.platform === "linux")(
  "it listens on loopback alone, where its first line says",
  async () => {
    const { child, heading, port } = await bootProgram(starterImage(), "--ptys", "0");
    expect(heading).toBe(`telnet: 127.0.0.1 ${port}\nready\n`);
    const portInHex = port.toString(16).toUpperCase().padStart(4, "0");
    expect(listeningSockets(child.pid)).toEqual([`0100007F:${portInHex}`]);
  },
);

test("stopped and continued, it answers all that came meanwhile, and keeps every user", async () => {
  const folder = starterImage();
  const system = await bootProgram(folder, "--ptys", "2");
  const [jones, smith] = [telnet(system.port), atTerminal(folder, ["attach"])];
  await Promise.all([jones.login("Jones"), smith.login("Smith")]);
  await compute(jones);

  system.child.kill("SIGSTOP");
  smith.write("who\r");
  const newcomer = telnet(system.port);
  await once(newcomer.socket, "connect");
  expect(mx645(folder, ["attach"]).stderr).toMatch(/does not answer: it is stopped, or busy/);
  system.child.kill("SIGCONT");

  expect(await smith.expect(READY)).toMatch(/^who\n.*users = 2/);
  expect(await newcomer.login("Lee")).toMatch(/logged in/);
  expect(await (await borrowLine(folder)).expect(/Load/)).toContain("tty02");
  jones.write("\x03");
  await jones.expect(/level 2/);
});

/** Boots and stops once for each way. Every boot must find what was written before the last stop. */
async function expectCleanStops(boot, stops) {
  const folder = starterImage();
  let written = "";
  async function bootAndLogIn() {
    const system = await boot(folder);
    const brown = await eventually(() => borrowLine(folder));
    await brown.login("Brown");
    if (written !== "") expect(await brown.run("print kept")).toContain(written);
    return { system, brown };
  }
  for (const [index, stop] of stops.entries()) {
    const { system, brown } = await bootAndLogIn();
    // Unlike an editor's write, this is acknowledged before it is on the disk.
    await brown.run(`file_output kept; string change ${index}; revert_output`);
    written += `change ${index}\n`;
    stop(system.child);
    await brown.expect(/^Automatic logout: The system is shutting down/m);
    expect(await system.exit).toBe(0);
    expect(mx645(folder, ["image", "check", IMAGE]).status).toBe(0);
  }
  await bootAndLogIn();
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => (child) => child.kill(signal));

test("without a terminal, each signal leaves a clean image that has the last change", () =>
  expectCleanStops(bootProgram, SIGNALS));

test("at the console, each signal, and closing its window, leaves a clean image that has the last change", () =>
  expectCleanStops(
    (folder) => atTerminal(folder, ["boot", "--port", "0"]),
    [...SIGNALS, (child) => child.destroy()],
  ));

/** The built program in a folder of its own, with every package but node-pty. */
function installationWithoutPtys() {
  const folder = starterImage();
  for (const name of ["dist", "package.json"])
    cpSync(name, join(folder, name), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync("node_modules").filter((name) => name !== "node-pty"))
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  return folder;
}

function addUnbuiltPackage(folder) {
  const filter = (path) => !["build", "prebuilds"].includes(basename(path));
  const source = resolve("node_modules/node-pty");
  cpSync(source, join(folder, "node_modules/node-pty"), { recursive: true, filter });
}

test.each([
  ["is not installed", () => {}],
  ["has no native module", addUnbuiltPackage],
])("when node-pty %s, one line says why, and telnet works", async (_what, prepare) => {
  const folder = installationWithoutPtys();
  prepare(folder);
  const child = spawn(process.execPath, ["dist/mx645.js", "boot", "--port", "0"], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [output, errors] = [child.stdout, child.stderr].map((stream) => {
    const peer = new Peer(() => {});
    stream.on("data", (bytes) => peer.hear(String(bytes))).on("end", () => peer.end());
    return peer;
  });
  const [, port] = /^telnet: \S+ (\d+)\nready\n/.exec(await output.expect(/^ready\n/m));
  const remarks = (await errors.expect(/To stop/)).split("\n");
  expect(remarks.filter((line) => /pty|attach|^\s+at /.test(line))).toEqual([
    expect.stringMatching(/^There are no pty lines, because node-pty .*compiler\. Telnet still/),
  ]);
  expect(await telnet(Number(port)).login("Smith")).toMatch(/logged in/);
  expect(mx645(folder, ["attach"]).stderr).toMatch(/no pty lines.*\n.*connect by telnet/);
});
