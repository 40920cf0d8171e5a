// Tests where the built program listens, and what it does when suspended or signalled.

import { once } from "node:events";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { borrowLine, compute, eventually, IMAGE, READY, starterImage } from "../harness/lines.js";
import { has, needs } from "../harness/needs.js";
import { atTerminal, bootProgram, mx645, telnet } from "../harness/program.js";

/** Returns the addresses on which a process listens for TCP, in the kernel's notation. */
function listeningSockets(pid) {
  const held = readdirSync(`/proc/${pid}/fd`).flatMap((name) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${name}`);
    } catch (error) {
      // The descriptor has been closed since it was listed.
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

test("it listens on loopback alone, where its first line says", async () => {
  needs("linux");
  const { child, heading, port } = await bootProgram(starterImage(), "--ptys", "0");
  expect(heading).toBe(`telnet: 127.0.0.1 ${port}\nready\n`);
  const portInHex = port.toString(16).toUpperCase().padStart(4, "0");
  expect(listeningSockets(child.pid)).toEqual([`0100007F:${portInHex}`]);
});

test("stopped and continued, it answers all that came meanwhile, and keeps every user", async () => {
  needs("ptys");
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
  needs("unix");
  const folder = starterImage();
  let written = "";
  async function bootAndLogIn() {
    const system = await boot(folder);
    const brown = has("ptys") ? await eventually(() => borrowLine(folder)) : telnet(system.port);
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
