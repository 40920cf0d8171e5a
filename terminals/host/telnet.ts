// The telnet server: it accepts connections, and gives each a line with the lowest free name.

import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { MINUTE, SECOND } from "../../emu/clock.js";
import type { Answer } from "../line.js";
import { TelnetLine } from "./telnet-line.js";

/** Silence after which TCP begins to ask whether the client is still there. */
const KEEP_ALIVE_DELAY = MINUTE;

/** How long clients have to take their last output when the server closes. */
const CLOSING_TIME = SECOND;

/** Connections that the host may queue: enough for a full system to call at the same moment. */
const BACKLOG = 2048;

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
  const calls = new Map<number, TelnetLine>();
  const sockets = new Set<Socket>();

  function accept(socket: Socket): void {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
    let number = 1;
    while (calls.has(number)) number++;
    const name = `net${String(number).padStart(3, "0")}`;
    const line = new TelnetLine(name, socket, () => calls.delete(number));
    calls.set(number, line);
    line.ring(options.answer);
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
    for (const line of calls.values()) line.drop();
    const deadline = setTimeout(() => {
      for (const socket of sockets) socket.destroy();
    }, CLOSING_TIME);
    await closed;
    clearTimeout(deadline);
  }

  const { address, port } = server.address() as AddressInfo;
  return { address, port, close };
}
