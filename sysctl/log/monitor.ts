// Writes two kinds of event in the log for the gatekeeper: access violations, and bugs in commands.
//
// A user can cause either one again and again, so both are rationed.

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

  /** Logs a bug. Bugs have a ration of their own, so that a flood of violations cannot hide one. */
  bug(process: Process, procedure: string, error: unknown): void {
    const heading = `bug: in ${procedure}, run by ${userName(process.user)}`;
    this.log.writeRationed(heading, `${heading}. ${describeBug(error)}`);
  }
}

/** Returns an error's message, with the name of the function that threw it if that is known. */
export function describeBug(error: unknown): string {
  const place =
    error instanceof Error ? /^\s+at (\S+) \(/m.exec(error.stack ?? "")?.[1] : undefined;
  return place === undefined ? messageOf(error) : `${messageOf(error)} (at ${place})`;
}
