import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { listenTelnet } from "../../../terminals/host/telnet.js";
import { COMMAND, OPTION, TelnetProtocol } from "../../../terminals/host/telnet-protocol.js";
import { GREETING, numberedLines, Switchboard, until } from "./switchboard.js";

const { IAC, IP, DO, WILL, SB } = COMMAND;
const wire = (...bytes: number[]) => String.fromCharCode(...bytes);
const OPENING = wire(...new TelnetProtocol().opening());

async function serve() {
  const board = new Switchboard();
  const server = await listenTelnet({ port: 0, address: "127.0.0.1", answer: board.answer });
  onTestFinished(() => server.close());

  async function dial() {
    const index = board.connections.length;
    const socket = connect(server.port, server.address).setDefaultEncoding("latin1");
    onTestFinished(() => void socket.destroy());
    const client = { socket, screen: "" };
    socket.on("error", () => {});
    socket.on("data", (bytes) => {
      client.screen += bytes.toString("latin1");
    });
    return Object.assign(client, { recorded: await board.connection(index) });
  }
  return { board, server, dial };
}

test("negotiates before the greeting, and passes on only what was typed", async () => {
  const client = await (await serve()).dial();
  client.socket.write(`${wire(IAC, DO, OPTION.ECHO)}a${wire(IAC, IP, IAC, DO, 6)}b`);
  await until(() => client.recorded.input.endsWith("b") && client.screen.endsWith(wire(6)));
  expect(client.screen).toBe(OPENING + GREETING + wire(IAC, WILL, OPTION.TIMING_MARK));
  expect(client.recorded).toMatchObject({ input: "ab", interrupts: 1 });
});

test("passes on the size of the client's window", async () => {
  const { socket, recorded } = await (await serve()).dial();
  socket.write(wire(IAC, SB, OPTION.WINDOW_SIZE, 0, 100, 0, 30, IAC, COMMAND.SE));
  expect(await until(() => recorded.size)).toEqual({ columns: 100, rows: 30 });
});

test.each(["end", "destroy", "resetAndDestroy"] as const)(
  "hangs up once at the client's %s, and reuses the lowest free name",
  async (how) => {
    const { board, server, dial } = await serve();
    const [, second] = [await dial(), await dial(), await dial()];
    second.socket[how]();
    await until(() => second.recorded.hangups);
    await dial();
    await dial();
    await server.close();
    expect(
      board.connections.map((recorded) => [recorded.connection.name, recorded.hangups]),
    ).toEqual([1, 2, 3, 2, 4].map((number) => [`net00${number}`, 1]));
  },
);

test("pushes back while the client does not read, and loses nothing", async () => {
  const client = await (await serve()).dial();
  const sent = client.recorded.flood();
  await until(() => client.recorded.drains);
  client.recorded.connection.hangUp();
  await until(() => client.socket.closed);
  expect(client.screen === OPENING + GREETING + sent).toBe(true);
});

test("delivers the last output after a hangup, though input is unread", async () => {
  const client = await (await serve()).dial();
  client.recorded.connection.holdInput(true);
  client.socket.write(numberedLines(50_000));
  const sent = client.recorded.flood();
  client.recorded.connection.hangUp();
  await until(() => client.socket.closed);
  expect(client.screen === OPENING + GREETING + sent).toBe(true);
  expect(client.recorded).toMatchObject({ input: "", hangups: 0 });
});

test("lets the system refuse a connection as it answers", async () => {
  const { board, dial } = await serve();
  board.onConnection = (recorded) => {
    recorded.say("Full.");
    recorded.connection.hangUp();
  };
  const client = await dial();
  await until(() => client.socket.closed);
  expect([client.screen, client.recorded.hangups]).toEqual([`${OPENING}Full.`, 0]);
});

test("keeps held input until it is released", async () => {
  const { socket, recorded } = await (await serve()).dial();
  const paste = numberedLines(10_000);
  recorded.connection.holdInput(true);
  await new Promise((resolve) => socket.write(paste.slice(0, 1000), resolve));
  socket.write(paste.slice(1000));
  expect(recorded.input).toBe("");
  recorded.connection.holdInput(false);
  await until(() => recorded.input.length >= paste.length);
  expect(recorded.input).toBe(paste);
});

test("notices a client that leaves while its input is held", async () => {
  const { socket, recorded } = await (await serve()).dial();
  recorded.connection.holdInput(true);
  socket.write(numberedLines(10_000), () => socket.destroy());
  expect(await until(() => recorded.hangups)).toBe(1);
});

test("hangs up on an endless subnegotiation, and says why", async () => {
  const client = await (await serve()).dial();
  client.socket.write(wire(IAC, SB) + numberedLines(1000));
  await until(() => client.socket.closed);
  expect(client.screen).toContain("subnegotiation did not end");
  expect(client.recorded).toMatchObject({ input: "", hangups: 1 });
});

test("hangs up on a client that asks for replies and reads none", async () => {
  const { socket, recorded } = await (await serve()).dial();
  socket.pause();
  for (let megabytes = 0; megabytes < 16; megabytes++) recorded.say("x".repeat(2 ** 20));
  socket.write(wire(IAC, DO, OPTION.TIMING_MARK).repeat(2000));
  expect(await until(() => recorded.hangups)).toBe(1);
});

test("rejects with Node's error when the port is taken", async () => {
  const { board, server } = await serve();
  const second = listenTelnet({ ...server, answer: board.answer });
  await expect(second).rejects.toMatchObject({ code: "EADDRINUSE" });
});
