// A stand-in for the system, which greets each connection and records what the host reports.

import { vi } from "vitest";
import type { Answer, Connection } from "../../../terminals/connection.js";

export const GREETING = "Hello.\r\n";

/** Waits until a condition holds. The time limit only ends a test that hangs. */
export const until = <Value>(condition: () => Value) =>
  vi.waitUntil(condition, { timeout: 60_000, interval: 2 });

/** Returns numbered lines, so that a lost, repeated or misplaced piece is easy to detect. */
export const numberedLines = (count: number) =>
  Array.from({ length: count }, (_, number) => `${String(number).padStart(9)}\n`).join("");

export class RecordedConnection {
  input = "";
  interrupts = 0;
  drains = 0;
  hangups = 0;
  size;

  constructor(readonly connection: Connection) {}

  say(text: string) {
    return this.connection.transmit(Buffer.from(text, "latin1"));
  }

  /** Transmits until the host pushes back, and returns all that was sent. */
  flood() {
    const piece = numberedLines(1000);
    let pieces = 1;
    while (this.say(piece)) pieces++;
    return piece.repeat(pieces);
  }
}

export class Switchboard {
  readonly connections: RecordedConnection[] = [];
  onConnection = (recorded: RecordedConnection) => void recorded.say(GREETING);

  readonly answer: Answer = (connection) => {
    const recorded = new RecordedConnection(connection);
    this.connections.push(recorded);
    this.onConnection(recorded);
    return {
      received(bytes) {
        recorded.input += Buffer.from(bytes).toString("latin1");
      },
      interrupted: () => recorded.interrupts++,
      drained: () => recorded.drains++,
      resized: (size) => Object.assign(recorded, { size }),
      hungUp: () => recorded.hangups++,
    };
  };

  connection(index: number) {
    return until(() => this.connections[index]);
  }
}
