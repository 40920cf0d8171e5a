import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { BACKLOG_LIMIT } from "../../../terminals/host/held-input.js";
import { openPtyLines } from "../../../terminals/host/pty.js";
import { openDevice } from "../../../terminals/host/pty-device.js";
import { emptyPty, PtyEnd } from "../../../terminals/host/pty-end.js";
import { GREETING, numberedLines, Switchboard, until } from "./switchboard.js";

vi.mock("node:timers/promises", { spy: true });

/** A terminal program, which reads only when the test looks at its screen. */
class Caller {
  private text = "";
  readonly end: PtyEnd;

  constructor(device: string) {
    this.end = new PtyEnd(openDevice(device), { readable() {}, drained() {} });
  }

  type(text: string) {
    this.end.write(Buffer.from(text, "latin1"));
  }

  /** Everything up to now, once it ends in the given way. */
  async screen(ending: string) {
    await until(() => {
      this.text += Buffer.from(emptyPty(this.end.descriptor)).toString("latin1");
      return this.text.endsWith(ending);
    });
    return this.text;
  }
}

async function serve(count = 1) {
  const board = new Switchboard();
  const ptys = await openPtyLines(count, board.answer);
  const callers = new Set<Caller>();
  const leave = (caller: Caller) => callers.delete(caller) && caller.end.close();
  onTestFinished(async () => {
    callers.forEach(leave);
    await ptys.close();
  });

  async function dial(device = ptys.lines[0].device) {
    const index = board.calls.length;
    const caller = new Caller(device);
    callers.add(caller);
    return { caller, call: await board.call(index) };
  }
  return { board, ptys, dial, leave };
}

test("answers on the device that is opened, and carries every byte unchanged", async () => {
  const { board, ptys, dial } = await serve(2);
  const { caller, call } = await dial(ptys.lines[1].device);
  const everyByte = String.fromCharCode(...Array(256).keys());
  call.say(everyByte);
  expect(await caller.screen("\xff")).toBe(GREETING + everyByte);
  caller.type(`${everyByte}end`);
  await until(() => call.input.endsWith("end"));
  expect(call.input).toBe(`${everyByte}end`);
  expect(board.calls.map((each) => each.line.name)).toEqual(["tty02"]);
});

test("gives the next caller none of the last one's output, modes or line", async () => {
  const { dial, leave } = await serve();
  const first = await dial();
  first.call.flood();
  execFileSync("stty", ["sane"], { stdio: [first.caller.end.descriptor] });
  leave(first.caller);
  await until(() => first.call.hangups);

  const { caller, call } = await dial();
  first.call.say("stale");
  first.call.line.hangUp();
  call.say("\n!");
  expect(await caller.screen("!")).toBe(`${GREETING}\n!`);
  caller.type("a\n.");
  await until(() => call.input.endsWith("."));
  expect([call.input, first.call.hangups]).toEqual(["a\n.", 1]);
});

test("pushes back while the caller does not read, and loses nothing", async () => {
  const { caller, call } = await (await serve()).dial();
  const sent = `${call.flood()}end`;
  call.say("end");
  expect(await caller.screen("end")).toBe(GREETING + sent);
  expect(call.drains).toBe(1);
});

test("keeps held input until it is let go", async () => {
  const { caller, call } = await (await serve()).dial();
  const paste = numberedLines(20_000);
  call.line.holdInput(false);
  call.line.holdInput(true);
  caller.type(paste);
  call.say(`${call.flood()}end`);
  await caller.screen("end");
  expect(call.input).toBe("");
  call.line.holdInput(false);
  await until(() => call.input.length >= paste.length);
  expect(call.input).toBe(paste);
});

test("sees a close behind held input, and gives the next caller a call of his own", async () => {
  const { dial, leave } = await serve();
  const first = await dial();
  first.call.line.holdInput(true);
  first.call.flood();
  first.caller.type(numberedLines(30_000));
  leave(first.caller);
  await until(() => first.call.hangups);
  const { caller, call } = await dial();
  caller.type("mine");
  await until(() => call.input.endsWith("mine"));
  expect([first.call.input, call.input]).toEqual(["", "mine"]);
});

test("passes on a ^C from behind held input", async () => {
  const { caller, call } = await (await serve()).dial();
  call.line.holdInput(true);
  caller.type(`${numberedLines(30_000)}\x03`);
  await until(() => call.input.endsWith("\x03"));
  expect(call.input.length).toBeLessThanOrEqual(4096);
});

test("hangs up, and says why, rather than lose sight of a caller who floods it", async () => {
  const { caller, call } = await (await serve()).dial();
  call.line.holdInput(true);
  caller.type("x".repeat(BACKLOG_LIMIT + 1));
  expect(await caller.screen("call again.\r\n")).toContain("more than 4,194,304 bytes");
  expect(call.hangups).toBe(1);
});

test("makes a reserved line's caller wait instead, and loses nothing", async () => {
  const { ptys, dial } = await serve();
  ptys.reserve(() => {});
  const { caller, call } = await dial();
  const paste = numberedLines(BACKLOG_LIMIT / 8);
  call.line.holdInput(true);
  caller.type(paste);
  await until(() => caller.end.output.length < paste.length - BACKLOG_LIMIT);
  call.line.holdInput(false);
  await until(() => call.input.length >= paste.length);
  expect([call.input === paste, call.hangups]).toEqual([true, 0]);
});

test("says when the system has hung up, and calls again at the next key", async () => {
  const { board, dial } = await serve();
  const { caller, call } = await dial();
  call.line.hangUp();
  await caller.screen(`${GREETING}The system has hung up. Press Enter to call again.\r\n`);
  caller.type("\r\nlogin");
  await caller.screen(GREETING);
  expect(board.calls).toMatchObject([{ hangups: 0, input: "" }, { input: "login" }]);
});

test("reserves only lines that are neither open nor reserved", async () => {
  const { ptys, dial } = await serve(3);
  await dial();
  const [second, third, none] = [1, 2, 3].map(() => ptys.reserve(() => {}));
  expect([second?.device, third?.device]).toEqual(ptys.lines.slice(1).map((line) => line.device));
  expect(none).toBeUndefined();
  third?.release();
  expect(ptys.reserve(() => {})?.device).toBe(third?.device);
});

test("tells a reservation of a hangup only when the last output is in the device", async () => {
  const { ptys, dial } = await serve();
  const onHangup = vi.fn();
  const { caller, call } = await dial(ptys.reserve(onHangup)?.device);
  const sent = `${call.flood()}end`;
  call.say("end");
  call.line.hangUp();
  expect(onHangup).not.toHaveBeenCalled();
  expect(await caller.screen("end")).toBe(GREETING + sent);
  expect(onHangup).toHaveBeenCalledOnce();
});

test("hangs up when a reservation is released, even with input held", async () => {
  const { ptys, dial } = await serve();
  const reservation = ptys.reserve(() => {});
  const { call } = await dial();
  call.line.holdInput(true);
  reservation?.release();
  expect(call.hangups).toBe(1);
});

test("waits 2 seconds for a caller who never reads, and then closes", async () => {
  const { ptys, dial } = await serve();
  const { call } = await dial();
  call.say("x".repeat(2 ** 20));
  delay.mockClear();
  await ptys.close();
  expect(call.hangups).toBe(1);
  expect(delay.mock.calls.reduce((sum, [milliseconds]) => sum + milliseconds, 0)).toBe(2000);
});

test("leaks no descriptor in 200 calls", async () => {
  const descriptors = () => readdirSync("/dev/fd").length;
  // Node opens a few for good at its first child process.
  await (await serve()).ptys.close();
  const before = descriptors();
  const { ptys, dial, leave } = await serve();
  for (let count = 0; count < 200; count++) {
    const reservation = ptys.reserve(() => {});
    const { caller, call } = await dial();
    leave(caller);
    await until(() => call.hangups);
    reservation?.release();
  }
  await ptys.close();
  expect(descriptors()).toBe(before);
});

test("says in one line why node-pty cannot be loaded", async () => {
  vi.doMock("node-pty", () => ({
    get default() {
      throw new Error("Failed to load native module: pty.node, checked: build\nRequire stack:");
    },
  }));
  onTestFinished(() => vi.doUnmock("node-pty"));
  await expect(serve()).rejects.toThrow(/^node-pty cannot be loaded \(.*pty\.node\).*$/);
});
