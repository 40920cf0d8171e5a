// Defines `Work`, a long computation that is written as a generator so that it can be paused.
//
// The whole machine runs on one thread. Code that may take long therefore yields every so often, and
// the scheduler can then run another process.

/** A long computation that never waits for an event, but yields so that other processes can run. */
export type Work<Result = void> = Generator<undefined, Result, void>;

/** Runs work to its end and returns the result. Use it only where no other process is waiting. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
