// The governor, which limits a process to a fraction of the processor's time. With a ratio of 10,
// for example, the process may use one millisecond in every ten.
//
// The governor keeps a balance of processor time, called the credit. The credit grows at the
// process's share of real time, up to a small allowance, and shrinks as the process runs. When the
// credit is negative, the process must wait until the credit is back at zero.
//
// Just after terminal input, the process may run briefly although its credit is negative, so that
// QUIT and `logout` respond at once. That time is charged too, so no pattern of typing gets more
// than the share. All times are in milliseconds.

/** The credit that a process starts with, which is also the most that it can save up. */
const FREE_ALLOWANCE = 200;
/** How long a process may run on negative credit after input: enough for a short command. */
const GRACE = 20;
/** How far below zero the credit may fall during the grace time before the process must wait. */
const OVERDRAFT_LIMIT = 500;

export class Governor {
  private credit = FREE_ALLOWANCE;
  private grace = 0;

  constructor(
    readonly ratio: number,
    private lastChargedAt: number,
  ) {}

  /** Notes that the process has received terminal input, which renews its grace time. */
  interact(): void {
    this.grace = GRACE;
  }

  /**
   * Charges for `used` milliseconds that ended at `now`. Returns how long the process must wait.
   */
  charge(used: number, now: number): number {
    const earned = (now - this.lastChargedAt) / this.ratio;
    this.credit = Math.min(FREE_ALLOWANCE, this.credit + earned) - used;
    this.lastChargedAt = now;
    this.grace -= used;
    const floor = this.grace > 0 ? -OVERDRAFT_LIMIT : 0;
    return Math.max(0, (floor - this.credit) * this.ratio);
  }
}
