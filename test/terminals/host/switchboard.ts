// A stand-in for the system, which greets each call and records what the host tells it.

import { vi } from "vitest";
import type { Answer, Connection } from "../../../terminals/connection.js";

export const GREETING = "Hello.\r\n";

/** The time limit only ends a test that hangs. */
export const until = <Value>(condition: () => Value) =>
  vi.waitUntil(condition, { timeout: 60_000, interval: 2 });

/** Text in which a lost, repeated or misplaced piece shows. */
export const numberedLines = (count: number) =>
  Array.from({ length: count }, (_, number) => `${String(number).padStart(9)}\n`).join("");

export class RecordedCall {
  input = "";
  interrupts = 0;
  drains = 0;
  hangups = 0;
  size;

  constructor(readonly line: Connection) {}

  say(text: string) {
    return this.line.transmit(Buffer.from(text, "latin1"));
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
  readonly calls: RecordedCall[] = [];
  onCall = (call: RecordedCall) => void call.say(GREETING);

  readonly answer: Answer = (line) => {
    const call = new RecordedCall(line);
    this.calls.push(call);
    this.onCall(call);
    return {
      received(bytes) {
        call.input += Buffer.from(bytes).toString("latin1");
      },
      interrupted: () => call.interrupts++,
      drained: () => call.drains++,
      resized: (size) => Object.assign(call, { size }),
      hungUp: () => call.hangups++,
    };
  };

  call(index: number) {
    return until(() => this.calls[index]);
  }
}
