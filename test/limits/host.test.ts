// Tests the limits of the host's connections, the image's lock and the mx645 command. Each limit is
// reached exactly, and then exceeded by one.
//
// A time limit is tested with fake timers: one millisecond before the limit, and then at it.

import { EventEmitter, once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { logPrinter } from "../../cli/console/log-printer.js";
import { askSteadiness, lockImage } from "../../cli/image/image-lock.js";
import { Conversation } from "../../cli/image/lock-socket.js";
import { Terminal } from "../../cli/scripted-terminal.js";
import { HeldInput } from "../../terminals/host/held-input.js";
import { listenTelnet } from "../../terminals/host/telnet.js";
import { TelnetConnection } from "../../terminals/host/telnet-connection.js";
import { COMMAND, OPTION } from "../../terminals/host/telnet-protocol.js";
import { scratchImage } from "../cli/lock-fixture.js";
import { has } from "../harness/needs.js";
import { mx645, scratchFolder } from "../harness/program.js";
import { Switchboard } from "../terminals/host/switchboard.js";

const { IAC, DO, SB, SE } = COMMAND;
const MIB = 1_048_576;

function stopTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
}

async function expectAfter(milliseconds, hasHappened) {
  await vi.advanceTimersByTimeAsync(milliseconds - 1);
  expect(hasHappened()).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(hasHappened()).toBe(true);
}

const AT_ONCE = {
  offer(feed) {
    while (feed());
  },
};

/** Opens a telnet connection on a socket whose buffers are always full. */
function unreadCall() {
  stopTimers();
  const socket = Object.assign(new PassThrough(), { write: vi.fn(() => false) });
  const board = new Switchboard();
  new TelnetConnection("net001", socket, AT_ONCE, () => {}).start(board.answer);
  const send = (...bytes) => {
    socket.push(Uint8Array.from(bytes));
    socket.emit("readable");
  };
  return { socket, send, call: board.connections[0] };
}

test("a telnet subnegotiation may have 4,096 bytes, and one more ends the connection with a message", () => {
  const { socket, send, call } = unreadCall();
  send(IAC, SB, ...new Uint8Array(4096), IAC, SE, 0x61);
  expect([call.input, call.hangups]).toEqual(["a", 0]);
  send(IAC, SB, ...new Uint8Array(4097), IAC, SE, 0x62);
  expect([call.input, call.hangups]).toEqual(["a", 1]);
  expect(String(Buffer.from(socket.write.mock.lastCall[0]))).toMatch(/within 4,096 bytes/);
});

test("a telnet client may leave 4,096 bytes of replies unread, and the next reply ends the connection", () => {
  const { send, call } = unreadCall();
  const askForThreeBytes = () => send(IAC, DO, OPTION.TIMING_MARK);
  for (let unread = 3; unread <= 4096; unread += 3) askForThreeBytes();
  expect(call.hangups).toBe(0);
  askForThreeBytes();
  expect(call.hangups).toBe(1);
});

test.each([
  ["a hangup", 10_000, (line) => line.hangUp()],
  ["a shutdown", 1000, (_, server) => server.close()],
])("after %s a telnet client has %i ms to take its output", async (_, milliseconds, end) => {
  const board = new Switchboard();
  const server = await listenTelnet({ port: 0, address: "127.0.0.1", answer: board.answer });
  const client = connect({ port: server.port, host: server.address, allowHalfOpen: true });
  onTestFinished(() => Promise.all([client.destroy(), server.close()]));
  await once(client, "data");
  const [{ connection: line }] = board.connections;
  stopTimers();
  end(line, server);
  await expectAfter(milliseconds, () => line.socket.destroyed);
});

test("a pty keeps 4 MiB of held input, and one more byte is too much", () => {
  const input = new HeldInput(() => {});
  input.hold(true);
  input.add(new Uint8Array(4 * MIB));
  expect(input.full).toBe(false);
  input.add(new Uint8Array(1));
  expect(input.full).toBe(true);
});

test("the lock's holder has 3 seconds to answer", async () => {
  stopTimers();
  const socket = new PassThrough();
  const answer = new Conversation(socket).hearSoon();
  await expectAfter(3000, () => socket.destroyed);
  expect(await answer).toBe("");
});

test("a running system keeps a commit whole for a reader for ten minutes", async () => {
  const image = scratchImage();
  const lock = await lockImage(image);
  onTestFinished(() => lock.release());
  const events = new EventEmitter();
  const hold = { chosen: () => events.emit("chosen"), letGo: () => events.emit("let go") };
  lock.offerSteadiness(async () => hold);
  stopTimers();
  const asked = await askSteadiness(image);
  onTestFinished(asked.letGo);
  asked.chosen();
  await once(events, "chosen");
  const letGo = once(events, "let go");
  const [reader] = lock.clients;
  await expectAfter(600_000, () => reader.socket.destroyed);
  await letGo;
});

test("a script's terminal waits 10 seconds, and holds a program at 4 MiB of untaken output", async () => {
  stopTimers();
  const board = new Switchboard();
  board.onConnection = () => {};
  const terminal = new Terminal("script", board.answer);
  const [call] = board.connections;
  expect([call.say("x".repeat(4 * MIB - 1)), call.say("y")]).toEqual([true, false]);
  let output = "";
  terminal.expect("never").catch((error) => ({ output } = error));
  await expectAfter(10_000, () => output.length === 4 * MIB);
});

test.each([
  ["--ptys", 256, 257, "0 to 256"],
  ["--core", 16, 15, "16 to 16384"],
  ["--core", 16_384, 16_385, "16 to 16384"],
])("boot takes %s %i, and not %i", (option, limit, past, range) => {
  const boot = (value) => mx645(scratchFolder(), ["boot", "none.img", option, String(value)]);
  expect(boot(limit)).toMatchObject({ status: 1, stderr: expect.stringContaining("none.img") });
  expect(boot(past)).toMatchObject({ status: 2, stderr: expect.stringContaining(range) });
});

test("put takes 1 MiB of text, and leaves that whole when it is given more, or input without end", () => {
  const folder = scratchFolder();
  const image = (...words) => mx645(folder, ["image", words[0], "a.img", ...words.slice(1)]);
  const text = "x".repeat(MIB);
  writeFileSync(join(folder, "full"), text);
  writeFileSync(join(folder, "over"), `${text}y`);
  mx645(folder, ["image", "create", "a.img", "--bare"], "secret\n");
  expect(image("put", "full", ">text").status).toBe(0);
  for (const file of has("unix") ? ["over", "/dev/zero"] : ["over"])
    expect(image("put", file, ">text").stderr).toMatch(/holds .*256K words/);
  expect(image("get", ">text").stdout === text).toBe(true);
});

test("1,024 finished connections may linger, and one more closes the oldest", async () => {
  const board = new Switchboard();
  const server = await listenTelnet({ port: 0, address: "127.0.0.1", answer: board.answer });
  const clients = [];
  onTestFinished(() => Promise.all([clients.map((client) => client.destroy()), server.close()]));
  while (clients.length < 1025) {
    clients.push(connect({ port: server.port, host: server.address, allowHalfOpen: true }));
    await once(clients.at(-1), "data");
  }
  stopTimers();
  const lines = board.connections.map(({ connection }) => connection);
  const closed = () => lines.filter(({ socket }) => socket.destroyed).map(({ name }) => name);
  for (const line of lines.slice(0, 1024)) line.hangUp();
  expect(closed()).toEqual([]);
  lines[1024].hangUp();
  expect(closed()).toEqual(["net001"]);
});

test("2 MiB of the log wait for their reader, and what follows is counted", async () => {
  const output = new PassThrough({ highWaterMark: 1 });
  const print = logPrinter(output);
  for (let line = 0; line < 2048 + 3; line++) print("x".repeat(1023));
  expect(output.writableLength).toBe(2 * MIB);
  let text = "";
  for await (const piece of output) {
    text += piece;
    if (text.endsWith("read.\n")) break;
  }
  expect(text.slice(2 * MIB)).toBe("Dropped 3 messages while this output was not being read.\n");
});
