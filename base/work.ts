// Long work, written as a generator so that it can be paused.
//
// The whole machine runs on one thread. Code that may take long therefore yields every so often, and
// the scheduler can then run another process.

/** Long work that never blocks, but yields often enough to leave the scheduler in charge. */
export type Work<Result = void> = Generator<undefined, Result, void>;

/** Does long work in one go, where nobody else is waiting for the processor. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
