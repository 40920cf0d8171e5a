// Event channels, and the generators that wait on them.
//
// Native code is a generator. It yields nothing to offer the processor to others, or an event
// channel to block until that channel is notified. A wakeup is only a hint, so every wait is a
// loop: `while (!condition) yield channel`. Nothing runs between the test and the yield, which is
// why no wakeup can be lost. As in Multics, a channel has one waiter at a time.

export type Pause = EventChannel | undefined;

/** Native code that may block. */
export type Native<Result = void> = Generator<Pause, Result, void>;

export interface Waiter {
  wake(channel: EventChannel): void;
}

/**
 * What a wait is for. QUIT interrupts a wait for a terminal, but not one for the supervisor, and
 * only input earns the scheduler's bonus for interaction.
 */
export type WaitKind = "input" | "output" | "supervisor";

export class EventChannel {
  waiter: Waiter | undefined;

  constructor(readonly kind: WaitKind = "supervisor") {}

  notify(): void {
    const waiter = this.waiter;
    this.waiter = undefined;
    waiter?.wake(this);
  }
}

/** Blocks until something that the host does in the background has been done. */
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
