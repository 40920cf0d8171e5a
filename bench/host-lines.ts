// Callers on the host's real lines: a pty device, or a telnet socket.

import { constants, openSync } from "node:fs";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { ReadStream } from "node:tty";
import { Terminal } from "../cli/scripted-terminal.js";

/** The scripting API's terminal, with a real line where it would have the system itself. */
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

export const callPty = (device: string): Terminal =>
  terminalOn(
    device,
    new ReadStream(openSync(device, constants.O_RDWR | constants.O_NOCTTY), { writable: true }),
  );

/** It leaves the server's offers unanswered, which the server allows. */
export const callTelnet = (port: number): Terminal =>
  terminalOn("telnet", connect({ port, host: "127.0.0.1", noDelay: true }));
