// Shares the host's time between the input of all lines, and the machine.
//
// Input is decoded as it arrives, outside any process, where the traffic controller cannot preempt
// it. So lines are served in rotation, a piece at a time, and for no longer in a turn of the host's
// loop than the machine's own slice. What a piece overspends is owed in the turns that follow.

/** In milliseconds. */
const TIME_PER_TURN = 1;

/** Takes one piece of a line's input, and tells whether there may be more. */
export type Feed = () => boolean;

export class InputPacer {
  private readonly waiting = new Set<Feed>();
  private spent = 0;
  private turnRequested = false;

  /** A line has input. It is served at once, if there is time. */
  offer(feed: Feed): void {
    this.waiting.add(feed);
    this.serve();
  }

  private serve(): void {
    for (const feed of this.waiting) {
      if (this.spent >= TIME_PER_TURN) break;
      const start = performance.now();
      this.waiting.delete(feed);
      if (feed()) this.waiting.add(feed);
      this.spent += performance.now() - start;
    }
    if (this.turnRequested || this.spent === 0) return;
    this.turnRequested = true;
    setImmediate(() => {
      this.turnRequested = false;
      this.spent = Math.max(0, this.spent - TIME_PER_TURN);
      this.serve();
    });
  }
}
