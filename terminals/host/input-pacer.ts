// Shares the host's time between decoding the connections' input and running the machine.
//
// Input is decoded as it arrives, outside any Multics process, so the scheduler cannot interrupt
// the work. The pacer therefore serves the connections in rotation, one piece of input at a time.
// In each turn of Node's event loop it spends no longer than the machine itself runs in a turn. If
// a piece takes too long, the extra time is deducted from the following turns.

/** How long input may be decoded in one turn of the event loop, in milliseconds. */
const TIME_PER_TURN = 1;

/** Handles one piece of a connection's input, and returns whether there may be more. */
export type Feed = () => boolean;

export class InputPacer {
  private readonly waiting = new Set<Feed>();
  private spent = 0;
  private turnRequested = false;

  /** Adds a connection that has input to the rotation, and serves it at once if time remains. */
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
