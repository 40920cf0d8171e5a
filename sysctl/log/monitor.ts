// Logging what protection has stopped, and the bugs that commands have met.

import { messageOf, type Refusal } from "../../base/refusal.js";
import type { Monitor } from "../../rings/gatekeeper.js";
import type { Process } from "../../rings/process.js";
import { userName } from "../../rings/user.js";
import type { Log } from "./log.js";

export class LogMonitor implements Monitor {
  constructor(private readonly log: Log) {}

  violation(process: Process, refusal: Refusal): void {
    const heading = `violation: ${userName(process.user)}`;
    this.log.writeRationed(heading, `${heading}. ${refusal.message}`);
  }

  /** Bugs have an allowance of their own, so that a flood of violations cannot hide one. */
  bug(process: Process, procedure: string, error: unknown): void {
    const heading = `bug: in ${procedure}, run by ${userName(process.user)}`;
    this.log.writeRationed(heading, `${heading}. ${describeBug(error)}`);
  }
}

/** The message, and the function that it came from. */
export function describeBug(error: unknown): string {
  const place =
    error instanceof Error ? /^\s+at (\S+) \(/m.exec(error.stack ?? "")?.[1] : undefined;
  return place === undefined ? messageOf(error) : `${messageOf(error)} (at ${place})`;
}
