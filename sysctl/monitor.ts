// Logging what protection has stopped, and the bugs that commands have met.

import { messageOf, type Refusal } from "../emu/refusal.js";
import type { Monitor } from "../rings/gatekeeper.js";
import type { Process } from "../rings/process.js";
import { userName } from "../rings/user.js";
import type { Log } from "./log.js";

export class LogMonitor implements Monitor {
  constructor(private readonly log: Log) {}

  violation(process: Process, refusal: Refusal): void {
    this.write(process, `violation: ${userName(process.user)}. ${refusal.message}`);
  }

  bug(process: Process, procedure: string, error: unknown): void {
    this.write(
      process,
      `bug: in ${procedure}, run by ${userName(process.user)}. ${describeBug(error)}`,
    );
  }

  private write(process: Process, message: string): void {
    this.log.writeRationed(process, `violation: ${userName(process.user)}`, message);
  }
}

/** The message, and the function that it came from. */
export function describeBug(error: unknown): string {
  const place =
    error instanceof Error ? /^\s+at (\S+) \(/m.exec(error.stack ?? "")?.[1] : undefined;
  return place === undefined ? messageOf(error) : `${messageOf(error)} (at ${place})`;
}
