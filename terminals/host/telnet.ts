// The telnet server: it accepts connections, and gives each a line with the lowest free name.

import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { MINUTE, SECOND } from "../../emu/clock.js";
import type { Answer } from "../connection.js";
import { InputPacer } from "./input-pacer.js";
import { TelnetConnection } from "./telnet-connection.js";

/** Silence after which TCP begins to ask whether the client is still there. */
const KEEP_ALIVE_DELAY = MINUTE;

/** How long clients have to take their last output when the server closes. */
const CLOSING_TIME = SECOND;

/** Connections that the host may queue: enough for a full system to call at the same moment. */
const BACKLOG = 2048;

/** Finished calls that may wait for their clients to close. Each holds one of the host's descriptors. */
const LINGERING_LIMIT = 1024;

export interface TelnetOptions {
  readonly port: number;
  readonly address: string;
  readonly answer: Answer;
}

export interface TelnetServer {
  readonly address: string;
  readonly port: number;
  /** Stops listening and hangs up every call. */
  close(): Promise<void>;
}

/** Rejects with Node's own error if the address cannot be had. */
export async function listenTelnet(options: TelnetOptions): Promise<TelnetServer> {
  const connections = new Map<number, TelnetConnection>();
  /** Oldest first. */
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
  // A connection that cannot be accepted, for want of descriptors, must not stop those that were.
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
