// Event channels, which are how a process waits for something to happen.
//
// Native code (TypeScript that runs inside the machine) is written as generator functions. A plain
// `yield` lets other processes run. `yield channel` blocks the process until other code notifies
// the channel. As in Multics, a channel has one waiter at a time.
//
// A wakeup does not prove that the awaited condition is true, so every wait is a loop: `while
// (!condition) yield channel`. No other code runs between the test and the yield, so a wakeup
// cannot be lost.

/** What native code yields: a channel to block on, or undefined to let other processes run. */
export type Pause = EventChannel | undefined;

/** A run of native code that may block, and that finally returns a `Result`. */
export type Native<Result = void> = Generator<Pause, Result, void>;

export interface Waiter {
  wake(channel: EventChannel): void;
}

/**
 * What a process is waiting for: terminal input, room for terminal output, or the supervisor. QUIT
 * (the user's interrupt key) interrupts a wait for a terminal, but not a wait for the supervisor.
 * Only a wakeup for input moves the process to the scheduler's top level.
 */
export type WaitKind = "input" | "output" | "supervisor";

export class EventChannel {
  waiter: Waiter | undefined;

  constructor(readonly kind: WaitKind = "supervisor") {}

  /** Wakes the waiter. If there is no waiter, the notification is not remembered. */
  notify(): void {
    const waiter = this.waiter;
    this.waiter = undefined;
    waiter?.wake(this);
  }
}

/** Blocks the process until a promise settles, and then returns its value or throws its error. */
export function* awaiting<Result>(promise: Promise<Result>): Native<Result> {
  const channel = new EventChannel();
  let outcome: (() => Result) | undefined;
  const settle = (settled: () => Result): void => {
    outcome = settled;
    channel.notify();
  };
  promise.then(
    (result) => settle(() => result),
    (error: unknown) =>
      settle(() => {
        throw error;
      }),
  );
  while (outcome === undefined) yield channel;
  return outcome();
}
