// A limit on how often something may happen: at most a fixed number of times in any 60 seconds.
//
// Events are counted separately for each source, such as a user or a terminal. A source that has
// had no event for a minute is forgotten, so memory use depends only on the last minute's events.

import { type Clock, MINUTE } from "../emu/clock.js";

export class PerMinuteLimit {
  /**
   * The times of each source's recent events, oldest first. The sources are in the order of their
   * latest events, so those that can be forgotten are at the front.
   */
  private readonly recent = new Map<string, number[]>();

  constructor(
    private readonly clock: Pick<Clock, "monotonic">,
    private readonly limit: number,
  ) {}

  /** Counts an event and returns true, or returns false if its source has reached the limit. */
  allow(source: string): boolean {
    const now = this.clock.monotonic();
    const isRecent = (time: number): boolean => now - time < MINUTE;
    for (const [other, times] of this.recent) {
      if (times.some(isRecent)) break;
      this.recent.delete(other);
    }
    const times = this.recent.get(source)?.filter(isRecent) ?? [];
    if (times.length >= this.limit) return false;
    times.push(now);
    this.recent.delete(source);
    this.recent.set(source, times);
    return true;
  }
}
