// The delay that grows with each wrong password for one person.
//
// It goes by the name that was typed, registered or not, so it tells a guesser nothing. It comes
// before the answer, right or wrong, so hanging up early saves him nothing either.

import { type Clock, MINUTE, SECOND } from "../../emu/clock.js";

/** A slip or two of the fingers costs nothing. */
const FREE_FAILURES = 2;
const FIRST_DELAY = SECOND / 4;
/** Long enough to slow a guesser, and short enough that he cannot lock the person out. */
const LONGEST_DELAY = 4 * SECOND;
const FORGOTTEN_AFTER = 15 * MINUTE;
/** Beyond this many names, the one that failed longest ago is forgotten. */
const NAME_LIMIT = 50_000;

export class Throttle {
  private readonly failures = new Map<string, { count: number; last: number }>();

  constructor(private readonly clock: Clock) {}

  delayFor(name: string): number {
    const excess = this.countFor(name) - FREE_FAILURES;
    return excess < 0 ? 0 : Math.min(FIRST_DELAY * 2 ** excess, LONGEST_DELAY);
  }

  failed(name: string): void {
    const count = this.countFor(name) + 1;
    this.failures.delete(name);
    this.failures.set(name, { count, last: this.clock.monotonic() });
    const [oldest = name] = this.failures.keys();
    if (this.failures.size > NAME_LIMIT) this.failures.delete(oldest);
  }

  succeeded(name: string): void {
    this.failures.delete(name);
  }

  private countFor(name: string): number {
    const record = this.failures.get(name);
    const recent = record !== undefined && this.clock.monotonic() - record.last < FORGOTTEN_AFTER;
    return recent ? record.count : 0;
  }
}
