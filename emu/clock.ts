// Time, as the host gives it to the machine, and as people read it.
//
// Calendar time is for showing and storing, and may jump. Everything that is metered or waited
// for uses the monotonic time. Both are in milliseconds.

export type Cancel = () => void;

export interface Zone {
  readonly name: string;
  readonly minutesEast: number;
}

export interface Clock {
  /** Since 1970, UTC. */
  calendar(): number;
  monotonic(): number;
  zoneAt(time: number): Zone;
  after(delay: number, action: () => void): Cancel;
  /** Runs `action` once the host has attended to its input and output. */
  soon(action: () => void): void;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** As `2026-12-20 14:05:09 UTC`. */
export function formatTime(clock: Pick<Clock, "zoneAt">, time: number): string {
  const zone = clock.zoneAt(time);
  const local = new Date(time + zone.minutesEast * MINUTE).toISOString();
  return `${local.slice(0, 10)} ${local.slice(11, 19)} ${zone.name}`;
}
