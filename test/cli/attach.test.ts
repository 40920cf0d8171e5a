// Tests `mx645 attach` against real pty lines, with a stand-in for the system.

import { execFileSync } from "node:child_process";
import { closeSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { lockImage } from "../../cli/image/image-lock.js";
import { attach } from "../../cli/subcommands/attach.js";
import { openPtyLines } from "../../terminals/host/pty.js";
import { openDevice } from "../../terminals/host/pty-device.js";
import { needs, spawnInPty } from "../harness/needs.js";
import { GREETING, numberedLines, Switchboard, until } from "../terminals/host/switchboard.js";
import { program, scratchImage, start } from "./lock-fixture.js";

async function boot(count: number) {
  needs("ptys");
  const image = scratchImage();
  const board = new Switchboard();
  const lock = await lockImage(image);
  const ptys = await openPtyLines(count, board.answer);
  lock.offerLines(ptys);
  async function shutDown() {
    await ptys.close();
    await lock.release();
  }
  onTestFinished(shutDown);
  const command = program(
    `import { attach } from "./cli/subcommands/attach.js";
    import { signalled } from "./cli/host/stop-requests.js";
    await attach(${JSON.stringify(image)}, signalled());`,
  );
  return { image, board, command, shutDown, ptys };
}

test("passes piped input whole, and ends after the last output of the connection", async () => {
  const { board, command } = await boot(1);
  const text = numberedLines(20_000);
  const run = start(command);
  run.child.stdin.end(text);
  const call = await board.connection(0);
  await until(() => call.input.length >= text.length);
  call.say(text);
  call.connection.hangUp();
  expect(await run.ended).toEqual([0, null]);
  expect([call.input === text, run.stdout === GREETING + text]).toEqual([true, true]);
  expect(run.stderr).toMatch(/^Attached to .* \^\] to leave\.\nThe system has hung up\.\n$/);
});

test("shows the last output when the system shuts down", async () => {
  const { board, command, shutDown } = await boot(1);
  const run = start(command);
  (await board.connection(0)).say("Shutting down.");
  await until(() => run.stdout);
  board.connections[0].say(" Goodbye.");
  await shutDown();
  expect(await run.ended).toEqual([0, null]);
  expect(run.stdout).toBe(`${GREETING}Shutting down. Goodbye.`);
});

test("gives simultaneous clients different pty lines, and frees the line of a killed client", async () => {
  const { image, board, command } = await boot(2);
  const [first] = [start(command), start(command)];
  await board.connection(1);
  expect(board.connections.map((call) => call.connection.name).sort()).toEqual(["tty01", "tty02"]);
  await expect(attach(image)).rejects.toThrow("are busy");
  first.child.kill("SIGKILL");
  await first.ended;
  const dropped = await until(() => board.connections.find((call) => call.hangups));
  start(command);
  expect((await board.connection(2)).connection.name).toBe(dropped.connection.name);
});

test.each(["^]", "hangup", "SIGTERM"])(
  "is raw at a terminal, and restores it at %s",
  async (how) => {
    const { board, command } = await boot(1);
    const script = `stty -g; sh -c 'echo "pid $$"; exec "$@"' sh "$@"; echo "status $?"; stty -g; read x`;
    const terminal = spawnInPty("sh", ["-c", script, "sh", process.execPath, ...command], {});
    onTestFinished(() => terminal.kill());
    let screen = "";
    terminal.onData((text) => {
      screen += text;
    });
    const call = await board.connection(0);
    await until(() => screen.includes("Hello."));
    terminal.write("secret\x03\r");
    await until(() => call.input === "secret\x03\r");

    if (how === "^]") terminal.write("\x1d");
    else if (how === "hangup") call.connection.hangUp();
    else process.kill(Number(/pid (\d+)/.exec(screen)?.[1]), how);
    const [, status, modes] = await until(() => /status (\d+)\s+(\S+)\s/.exec(screen));
    expect([status, modes]).toEqual(["0", screen.split("\r")[0]]);
    expect(screen).not.toContain("secret");
  },
);

test("tells the size of its terminal, and each change of it", async () => {
  const { board, command } = await boot(1);
  const terminal = spawnInPty(process.execPath, command, { cols: 101, rows: 31 });
  onTestFinished(() => terminal.kill());
  const call = await board.connection(0);
  expect(await until(() => call.size)).toEqual({ columns: 101, rows: 31 });
  terminal.resize(60, 20);
  await until(() => call.size.columns !== 101);
  expect(call.size).toEqual({ columns: 60, rows: 20 });
});

test("sends piped input unchanged through a device that was opened in cooked mode", async () => {
  const { board, command, ptys } = await boot(1);
  const slave = openDevice(ptys.lines[0].device);
  execFileSync("stty", ["sane"], { stdio: [slave] });
  closeSync(slave);
  start(command).child.stdin.end("a\nb\r\n.");
  const call = await board.connection(0);
  await until(() => call.input.endsWith("."));
  expect(call.input).toBe("a\nb\r\n.");
});

test("on Windows, says that there are no ptys and what to use instead", async () => {
  vi.stubGlobal("process", Object.create(process, { platform: { value: "win32" } }));
  onTestFinished(() => void vi.unstubAllGlobals());
  await expect(attach("site.img")).rejects.toThrow(/^Windows has no pty.*\n.*telnet.*built-in/);
  await expect(openPtyLines(4, new Switchboard().answer)).rejects.toThrow(
    /^Windows has no pty.*built-in terminals/,
  );
});

test("fails clearly without an image, a system or pty lines", async () => {
  needs("ptys");
  await expect(attach(`${scratchImage()}.missing`)).rejects.toThrow("There is no image");
  await expect(attach(scratchImage())).rejects.toThrow("No system is running");
  await expect(attach((await boot(0)).image)).rejects.toThrow("but no pty lines");
});
