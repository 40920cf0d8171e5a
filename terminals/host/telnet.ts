// The telnet server. It accepts TCP connections, gives each one the lowest free name (net001,
// net002 and so on), and passes it to the system.

import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { MINUTE, SECOND } from "../../emu/clock.js";
import type { Answer } from "../connection.js";
import { InputPacer } from "./input-pacer.js";
import { TelnetConnection } from "./telnet-connection.js";

/** How long a connection may be silent before TCP checks that the client is still there. */
const KEEP_ALIVE_DELAY = MINUTE;

/** How long clients have to read their last output when the server closes. */
const CLOSING_TIME = SECOND;

/**
 * How many connections may wait to be accepted: enough for all the users of a full system to
 * connect at the same moment.
 */
const BACKLOG = 2048;

/**
 * How many finished connections may wait for their clients to close. The number is limited because
 * each one uses a file descriptor.
 */
const LINGERING_LIMIT = 1024;

export interface TelnetOptions {
  readonly port: number;
  readonly address: string;
  readonly answer: Answer;
}

export interface TelnetServer {
  readonly address: string;
  readonly port: number;
  /** Stops listening and hangs up every connection. */
  close(): Promise<void>;
}

/** Starts the server. Rejects with Node's own error if it cannot listen on the address and port. */
export async function listenTelnet(options: TelnetOptions): Promise<TelnetServer> {
  const connections = new Map<number, TelnetConnection>();
  /** The sockets of finished connections whose clients have not closed yet, oldest first. */
  const lingering = new Set<Socket>();
  const pacer = new InputPacer();

  function linger(socket: Socket): void {
    if (socket.destroyed) return;
    lingering.add(socket);
    socket.once("close", () => lingering.delete(socket));
    const [oldest = socket] = lingering;
    if (lingering.size <= LINGERING_LIMIT) return;
    lingering.delete(oldest);
    oldest.destroy();
  }

  function accept(socket: Socket): void {
    let number = 1;
    while (connections.has(number)) number++;
    const name = `net${String(number).padStart(3, "0")}`;
    const connection = new TelnetConnection(name, socket, pacer, () => {
      connections.delete(number);
      linger(socket);
    });
    connections.set(number, connection);
    connection.start(options.answer);
  }

  const server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_DELAY },
    accept,
  );
  server.listen({ port: options.port, host: options.address, backlog: BACKLOG });
  await once(server, "listening");
  // Accepting fails when the host runs out of file descriptors. The error is ignored, so that the
  // existing connections carry on.
  server.on("error", () => {});

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const connection of connections.values()) connection.drop();
    const deadline = setTimeout(() => {
      for (const socket of lingering) socket.destroy();
    }, CLOSING_TIME);
    await closed;
    clearTimeout(deadline);
  }

  const { address, port } = server.address() as AddressInfo;
  return { address, port, close };
}
