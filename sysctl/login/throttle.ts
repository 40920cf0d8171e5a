// Slows down password guessing, with a delay that grows with each wrong password for one name.
//
// The delay depends on the name that was typed, whether or not it is registered, so it does not
// reveal which names exist. The delay comes before the answer, even when the password is right, so
// a guesser cannot save time by hanging up early.

import { type Clock, MINUTE, SECOND } from "../../emu/clock.js";

/**
 * The number of wrong passwords after which delays begin. The first two tries are never delayed.
 */
const FREE_FAILURES = 2;
const FIRST_DELAY = SECOND / 4;
/**
 * The longest delay. It slows a guesser, but is too short for a guesser to lock the real person
 * out.
 */
const LONGEST_DELAY = 4 * SECOND;
const FORGOTTEN_AFTER = 15 * MINUTE;
/** The most names remembered. Beyond that, the name whose last failure is oldest is forgotten. */
const NAME_LIMIT = 50_000;

export class Throttle {
  private readonly failures = new Map<string, { count: number; last: number }>();

  constructor(private readonly clock: Clock) {}

  /** Returns how long to wait before checking a password for this name, in milliseconds. */
  delayFor(name: string): number {
    const excess = this.countFor(name) - FREE_FAILURES;
    return excess < 0 ? 0 : Math.min(FIRST_DELAY * 2 ** excess, LONGEST_DELAY);
  }

  failed(name: string): void {
    const count = this.countFor(name) + 1;
    // Deleting first moves the name to the end of the map, which keeps the oldest failure at the
    // front.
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
