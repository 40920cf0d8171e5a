// The clock that the host provides to the machine, and the format in which people read a time.
//
// There are two kinds of time, both in milliseconds. Calendar time is the date and time of day. It
// is used for display and storage, and may jump when the host's clock is set. Monotonic time never
// jumps, so all code that measures or waits uses monotonic time.

/** A function that cancels a timer. */
export type Cancel = () => void;

/** A time zone: its name, and how many minutes it is ahead of UTC. */
export interface Zone {
  readonly name: string;
  readonly minutesEast: number;
}

export interface Clock {
  /** Returns the calendar time, in milliseconds since the start of 1970, UTC. */
  calendar(): number;
  /** Returns the milliseconds since some fixed moment. The result never decreases. */
  monotonic(): number;
  /** Returns the host's time zone at a calendar time. */
  zoneAt(time: number): Zone;
  /** Runs `action` once, after `delay` milliseconds, unless the timer is cancelled first. */
  after(delay: number, action: () => void): Cancel;
  /** Runs `action` as soon as the host has handled its pending input and output. */
  soon(action: () => void): void;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Formats a calendar time in the host's time zone, such as `2026-12-20 14:05:09 UTC`. */
export function formatTime(clock: Pick<Clock, "zoneAt">, time: number): string {
  const zone = clock.zoneAt(time);
  const local = new Date(time + zone.minutesEast * MINUTE).toISOString();
  return `${local.slice(0, 10)} ${local.slice(11, 19)} ${zone.name}`;
}
