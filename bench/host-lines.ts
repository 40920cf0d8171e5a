// Connects a scripted terminal to a system through the host, as a real client would: by a pty
// (pseudo-terminal device) or by a telnet socket.

import { constants, openSync } from "node:fs";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { ReadStream } from "node:tty";
import { Terminal } from "../cli/scripted-terminal.js";

/** Returns a scripted terminal that talks to `stream`, and not directly to a system. */
function terminalOn(name: string, stream: Duplex): Terminal {
  return new Terminal(name, (screen) => {
    stream.on("data", (bytes: Buffer) => screen.transmit(bytes));
    stream.on("error", () => undefined).on("close", () => screen.hangUp());
    const ignore = (): void => undefined;
    return {
      received: (bytes) => stream.write(bytes),
      hungUp: () => stream.destroy(),
      interrupted: ignore,
      drained: ignore,
    };
  });
}

export const connectByPty = (device: string): Terminal =>
  terminalOn(
    device,
    new ReadStream(openSync(device, constants.O_RDWR | constants.O_NOCTTY), { writable: true }),
  );

/** Connects by telnet. The server's option requests go unanswered, which the server allows. */
export const connectByTelnet = (port: number): Terminal =>
  terminalOn("telnet", connect({ port, host: "127.0.0.1", noDelay: true }));
