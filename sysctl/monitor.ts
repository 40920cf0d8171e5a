// Logging what protection has stopped, and the bugs that commands have met.
//
// The log is bounded, so a user who could write to it without end could push everything else out.
// Each process therefore has an allowance of messages, which comes back with time.

import { type Clock, MINUTE } from "../emu/clock.js";
import { messageOf, type Refusal } from "../emu/refusal.js";
import type { Monitor } from "../rings/gatekeeper.js";
import type { Process } from "../rings/process.js";
import { userName } from "../rings/user.js";
import type { Log } from "./log.js";

export const MESSAGES_A_MINUTE = 60;

export class LogMonitor implements Monitor {
  private readonly allowances = new WeakMap<Process, { since: number; used: number }>();

  constructor(
    private readonly log: Log,
    private readonly clock: Clock,
  ) {}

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
    const now = this.clock.monotonic();
    let allowance = this.allowances.get(process);
    if (allowance === undefined || now - allowance.since >= MINUTE) {
      allowance = { since: now, used: 0 };
      this.allowances.set(process, allowance);
    }
    if (++allowance.used <= MESSAGES_A_MINUTE) this.log.write(message);
    else if (allowance.used === MESSAGES_A_MINUTE + 1) {
      this.log.write(
        `violation: ${userName(process.user)} has more, which go unlogged for a minute.`,
      );
    }
  }
}

/** The message, and the function that it came from. */
export function describeBug(error: unknown): string {
  const place =
    error instanceof Error ? /^\s+at (\S+) \(/m.exec(error.stack ?? "")?.[1] : undefined;
  return place === undefined ? messageOf(error) : `${messageOf(error)} (at ${place})`;
}
