import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { BACKLOG_LIMIT } from "../../../terminals/host/held-input.js";
import { openPtyLines } from "../../../terminals/host/pty.js";
import { openDevice } from "../../../terminals/host/pty-device.js";
import { emptyPty, PtyEnd } from "../../../terminals/host/pty-end.js";
import { program, start } from "../../cli/lock-fixture.js";
import { needs } from "../../harness/needs.js";
import { GREETING, numberedLines, Switchboard, until } from "./switchboard.js";

vi.mock("node:timers/promises", { spy: true });

/** A terminal program, which reads only when the test looks at its screen. */
class Client {
  private text = "";
  readonly end: PtyEnd;

  constructor(device: string) {
    this.end = new PtyEnd(openDevice(device), { readable() {}, drained() {} });
  }

  type(text: string) {
    this.end.write(Buffer.from(text, "latin1"));
  }

  /** Waits until the output ends with `ending`, and returns all the output so far. */
  async screen(ending: string) {
    await until(() => {
      this.text += Buffer.from(emptyPty(this.end.descriptor)).toString("latin1");
      return this.text.endsWith(ending);
    });
    return this.text;
  }
}

async function serve(count = 1) {
  needs("ptys");
  const board = new Switchboard();
  const ptys = await openPtyLines(count, board.answer);
  const clients = new Set<Client>();
  const leave = (client: Client) => clients.delete(client) && client.end.close();
  onTestFinished(async () => {
    clients.forEach(leave);
    await ptys.close();
  });

  async function dial(device = ptys.lines[0].device) {
    const index = board.connections.length;
    const client = new Client(device);
    clients.add(client);
    return { client, recorded: await board.connection(index) };
  }
  return { board, ptys, dial, leave };
}

test("answers on the device that is opened, and carries every byte unchanged", async () => {
  const { board, ptys, dial } = await serve(2);
  const { client, recorded } = await dial(ptys.lines[1].device);
  const everyByte = String.fromCharCode(...Array(256).keys());
  recorded.say(everyByte);
  expect(await client.screen("\xff")).toBe(GREETING + everyByte);
  client.type(`${everyByte}end`);
  await until(() => recorded.input.endsWith("end"));
  expect(recorded.input).toBe(`${everyByte}end`);
  expect(board.connections.map((each) => each.connection.name)).toEqual(["tty02"]);
});

test("gives the next client none of the last one's output, modes or connection", async () => {
  const { dial, leave } = await serve();
  const first = await dial();
  first.recorded.flood();
  execFileSync("stty", ["sane"], { stdio: [first.client.end.descriptor] });
  leave(first.client);
  await until(() => first.recorded.hangups);

  const { client, recorded } = await dial();
  first.recorded.say("stale");
  first.recorded.connection.hangUp();
  recorded.say("\n!");
  expect(await client.screen("!")).toBe(`${GREETING}\n!`);
  client.type("a\n.");
  await until(() => recorded.input.endsWith("."));
  expect([recorded.input, first.recorded.hangups]).toEqual(["a\n.", 1]);
});

test("pushes back while the client does not read, and loses nothing", async () => {
  const { client, recorded } = await (await serve()).dial();
  const sent = `${recorded.flood()}end`;
  recorded.say("end");
  expect(await client.screen("end")).toBe(GREETING + sent);
  expect(recorded.drains).toBe(1);
});

test("keeps held input until it is released", async () => {
  const { client, recorded } = await (await serve()).dial();
  const paste = numberedLines(20_000);
  recorded.connection.holdInput(false);
  recorded.connection.holdInput(true);
  client.type(paste);
  recorded.say(`${recorded.flood()}end`);
  await client.screen("end");
  expect(recorded.input).toBe("");
  recorded.connection.holdInput(false);
  await until(() => recorded.input.length >= paste.length);
  expect(recorded.input).toBe(paste);
});

test("sees a close behind held input, and gives the next client a new connection", async () => {
  const { dial, leave } = await serve();
  const first = await dial();
  first.recorded.connection.holdInput(true);
  first.recorded.flood();
  first.client.type(numberedLines(30_000));
  leave(first.client);
  await until(() => first.recorded.hangups);
  const { client, recorded } = await dial();
  client.type("mine");
  await until(() => recorded.input.endsWith("mine"));
  expect([first.recorded.input, recorded.input]).toEqual(["", "mine"]);
});

test("passes on a ^C from behind held input", async () => {
  const { client, recorded } = await (await serve()).dial();
  recorded.connection.holdInput(true);
  client.type(`${numberedLines(30_000)}\x03`);
  await until(() => recorded.input.endsWith("\x03"));
  expect(recorded.input.length).toBeLessThanOrEqual(4096);
});

test("hangs up, and says why, rather than lose sight of a client who floods it", async () => {
  const { client, recorded } = await (await serve()).dial();
  recorded.connection.holdInput(true);
  client.type("x".repeat(BACKLOG_LIMIT + 1));
  expect(await client.screen("call again.\r\n")).toContain("more than 4,194,304 bytes");
  expect(recorded.hangups).toBe(1);
});

test("makes a reserved pty line's client wait instead, and loses nothing", async () => {
  const { ptys, dial } = await serve();
  ptys.reserve(() => {});
  const { client, recorded } = await dial();
  const paste = numberedLines(BACKLOG_LIMIT / 8);
  recorded.connection.holdInput(true);
  client.type(paste);
  await until(() => client.end.output.length < paste.length - BACKLOG_LIMIT);
  recorded.connection.holdInput(false);
  await until(() => recorded.input.length >= paste.length);
  expect([recorded.input === paste, recorded.hangups]).toEqual([true, 0]);
});

test("says when the system has hung up, and connects again at the next key", async () => {
  const { board, dial } = await serve();
  const { client, recorded } = await dial();
  recorded.connection.hangUp();
  await client.screen(`${GREETING}The system has hung up. Press Enter to call again.\r\n`);
  client.type("\r\nlogin");
  await client.screen(GREETING);
  expect(board.connections).toMatchObject([{ hangups: 0, input: "" }, { input: "login" }]);
});

test("reserves only pty lines that are neither open nor reserved", async () => {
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
  const { client, recorded } = await dial(ptys.reserve(onHangup)?.device);
  const sent = `${recorded.flood()}end`;
  recorded.say("end");
  recorded.connection.hangUp();
  expect(onHangup).not.toHaveBeenCalled();
  expect(await client.screen("end")).toBe(GREETING + sent);
  expect(onHangup).toHaveBeenCalledOnce();
});

test("hangs up when a reservation is released, even with input held", async () => {
  const { ptys, dial } = await serve();
  const reservation = ptys.reserve(() => {});
  const { recorded } = await dial();
  recorded.connection.holdInput(true);
  reservation?.release();
  expect(recorded.hangups).toBe(1);
});

test("waits 2 seconds for a client who never reads, and then closes", async () => {
  const { ptys, dial } = await serve();
  const { recorded } = await dial();
  recorded.say("x".repeat(2 ** 20));
  delay.mockClear();
  await ptys.close();
  expect(recorded.hangups).toBe(1);
  expect(delay.mock.calls.reduce((sum, [milliseconds]) => sum + milliseconds, 0)).toBe(2000);
});

test("leaks no descriptor in 50 connections", async () => {
  const descriptors = () => readdirSync("/dev/fd").length;
  // Node opens a few descriptors permanently when it starts its first child process.
  await (await serve()).ptys.close();
  const before = descriptors();
  const { ptys, dial, leave } = await serve();
  for (let count = 0; count < 50; count++) {
    const reservation = ptys.reserve(() => {});
    const { client, recorded } = await dial();
    leave(client);
    await until(() => recorded.hangups);
    reservation?.release();
  }
  await ptys.close();
  expect(descriptors()).toBe(before);
});

test("says in one line why node-pty cannot be loaded", async () => {
  needs("unix");
  vi.doMock("node-pty", () => ({
    get default() {
      throw new Error("Failed to load native module: pty.node, checked: build\nRequire stack:");
    },
  }));
  onTestFinished(() => vi.doUnmock("node-pty"));
  await expect(openPtyLines(1, new Switchboard().answer)).rejects.toThrow(
    /^node-pty cannot be loaded \(.*pty\.node\).*$/,
  );
});

/** Opens a device, does something to it in Perl, which has `ioctl`, and closes it. */
const tamperWith = (device, action) => execFileSync("perl", [...perlWords(action), device]);
const perlWords = (action) => [
  "-MPOSIX",
  "-e",
  `sysopen(T, $ARGV[0], O_RDWR | O_NOCTTY) or die $!; ${action} or die $!`,
];

const STOP_OUTPUT = "tcflow(fileno(T), TCOOFF)";

test("is raw on a connection that begins in cooked mode, as every one does on macOS", async () => {
  const { ptys, dial } = await serve();
  tamperWith(ptys.lines[0].device, 'open(STDIN, "<&T") and !system("stty sane")');
  const { client, recorded } = await dial();
  expect(await client.screen("\n")).toBe(GREETING);
  client.type("a\n.");
  await until(() => recorded.input.endsWith("."));
  expect(recorded.input).toBe("a\n.");
});

test("gives the next client none of the last one's size, speed or permissions", async () => {
  const { ptys, dial, leave } = await serve();
  const { device } = ptys.lines[0];
  const look = () => [
    statSync(device).mode,
    tamperWith(device, `open(STDIN, "<&T") and !system("stty -a")`).toString(),
  ];
  const first = await dial();
  const before = look();
  tamperWith(device, 'open(STDIN, "<&T") and !system("stty rows 5 cols 7 300 min 0 erase x")');
  chmodSync(device, 0o666);
  leave(first.client);
  await until(() => first.recorded.hangups);
  await dial();
  expect(look()).toEqual(before);
});

// The numbers are those of Linux's TIOCEXCL and TIOCSETD. macOS undoes both at the last close.
test.each([
  ["exclusive mode", "ioctl(T, 0x540C, 0)"],
  ["stopped output", STOP_OUTPUT],
  ["another line discipline", '$n = pack("i", 27); ioctl(T, 0x5423, $n) || $!{EINVAL}'],
  ["no permissions", "chmod(0, $ARGV[0])"],
])("serves a client after one who left %s", async (_, action) => {
  needs("ptys", "linux");
  // Root ignores exclusive mode and permissions, so the ptys are served by a process that is not root.
  const run = start(
    program(`
      import { execFileSync } from "node:child_process";
      import { writeSync } from "node:fs";
      import { openPtyLines } from "./terminals/host/pty.js";
      import { openDevice } from "./terminals/host/pty-device.js";
      await import("node-pty");
      if (process.getuid() === 0) process.setuid(65534);
      const ptys = await openPtyLines(1, () => ({
        received: (bytes) => process.stdout.write(bytes, () => process.exit()),
        hungUp() {},
      }));
      execFileSync("perl", [...${JSON.stringify(perlWords(action))}, ptys.lines[0].device]);
      writeSync(openDevice(ptys.reserve(() => {}).device), "hello");
    `),
  );
  await run.ended;
  expect(run.stdout, run.stderr).toBe("hello");
});

test("tells the operator if an unusable device cannot get its name back", async () => {
  needs("ptys", "linux");
  const board = new Switchboard();
  const tell = vi.fn();
  const ptys = await openPtyLines(1, board.answer, tell);
  onTestFinished(() => ptys.close());
  const old = ptys.lines[0].device;
  // A child process inherits the master, and so keeps the name in use.
  start(["--eval", "process.stdin.resume()"]);
  tamperWith(old, STOP_OUTPUT);
  await until(() => tell.mock.calls.length);
  const { device } = ptys.lines[0];
  expect(tell.mock.calls).toEqual([
    [`Line tty01 is now ${device}: a client left ${old} unusable.`],
  ]);
  expect(await until(() => ptys.reserve(() => {})?.device)).toBe(device);
});
