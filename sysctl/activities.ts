// The system control process's main loop.
//
// It is one scheduled process in ring 0, with many things in hand: a login dialogue on each idle
// line, logouts, installs. Each is an activity, a generator that waits on event channels just as a
// process does, and the ready ones take a step in turn. Timers, hangups and gates change nothing
// themselves: they start an activity. So whatever an activity does between two yields is atomic.

import {
  awaiting,
  EventChannel,
  type Native,
  type Waiter,
} from "../emu/scheduler/event-channel.js";

class Activity implements Waiter {
  state: "ready" | "blocked" | "ended" = "blocked";

  constructor(
    private readonly loop: Activities,
    readonly code: Native<void>,
  ) {}

  wake(): void {
    if (this.state === "blocked") this.loop.makeReady(this);
  }

  /** It is never stepped again. */
  cancel(): void {
    this.state = "ended";
  }
}

export class Activities {
  /** Told of whatever an activity throws. The others go on. */
  onError: ((error: unknown) => void) | undefined;
  private ready: Activity[] = [];
  /** Nearly all its wakeups come from someone at a terminal. */
  private readonly work = new EventChannel("input");
  private lastRequest: Promise<unknown> = Promise.resolve();

  *main(): Native<void> {
    for (;;) {
      while (this.ready.length === 0) yield this.work;
      const turn = this.ready;
      this.ready = [];
      for (const activity of turn) {
        this.step(activity);
        yield;
      }
    }
  }

  start(code: Native<void>): Activity {
    const activity = new Activity(this, code);
    this.makeReady(activity);
    return activity;
  }

  /** Does one step of work in the process, soon. */
  post(action: () => void): void {
    this.start(once(action));
  }

  /** Runs code in the process, for someone outside it who wants the outcome. */
  run<Result>(code: Native<Result>): Promise<Result> {
    return new Promise((resolve, reject) => this.start(settling(code, resolve, reject)));
  }

  /**
   * The same, but only after every earlier request has ended. Whatever changes the SAT or a PDT, or
   * reads one across a yield, is a request. Logins go on between its steps.
   */
  request<Result>(code: Native<Result>): Promise<Result> {
    const outcome = this.lastRequest.then(() => this.run(code));
    this.lastRequest = outcome.catch(() => undefined);
    return outcome;
  }

  /** Makes a request from a gate, in the caller's process, and blocks for the answer. */
  serve<Result>(code: Native<Result>): Native<Result> {
    return awaiting(this.request(code));
  }

  makeReady(activity: Activity): void {
    activity.state = "ready";
    this.ready.push(activity);
    this.work.notify();
  }

  private step(activity: Activity): void {
    if (activity.state !== "ready") return;
    try {
      const step = activity.code.next();
      if (step.done || activity.state !== "ready") {
        activity.cancel();
      } else if (step.value === undefined) {
        this.ready.push(activity);
      } else {
        activity.state = "blocked";
        step.value.waiter = activity;
      }
    } catch (error) {
      activity.cancel();
      this.onError?.(error);
    }
  }
}

/** A step of work, as code that never waits. */
export function* once<Result>(action: () => Result): Native<Result> {
  return action();
}

function* settling<Result>(
  code: Native<Result>,
  resolve: (result: Result) => void,
  reject: (error: unknown) => void,
): Native<void> {
  try {
    resolve(yield* code);
  } catch (error) {
    reject(error);
  }
}
