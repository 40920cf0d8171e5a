// The governor, which holds a process to one part in so many of the processor.
//
// It is a bucket of processor time, which fills at the process's share of real time and holds a
// small allowance. A process that has overdrawn it sits out until it is level again. Just after its
// terminal has woken it, it may overdraw a little further, so that QUIT and `logout` answer at once.
// That too is paid back, so no pattern of typing gets more than the share. All times are in
// milliseconds.

const FREE_ALLOWANCE = 200;
/** Enough to answer a key and run a short command. */
const GRACE = 20;
const OVERDRAFT_LIMIT = 500;

export class Governor {
  private credit = FREE_ALLOWANCE;
  private grace = 0;

  constructor(
    readonly ratio: number,
    private reckonedAt: number,
  ) {}

  interact(): void {
    this.grace = GRACE;
  }

  /** Counts processor time that ended `now`, and gives how long the process must now sit out. */
  charge(used: number, now: number): number {
    const earned = (now - this.reckonedAt) / this.ratio;
    this.credit = Math.min(FREE_ALLOWANCE, this.credit + earned) - used;
    this.reckonedAt = now;
    this.grace -= used;
    const floor = this.grace > 0 ? -OVERDRAFT_LIMIT : 0;
    return Math.max(0, (floor - this.credit) * this.ratio);
  }
}
