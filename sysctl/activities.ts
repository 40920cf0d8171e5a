// The main loop of the system control process: a small scheduler inside one process.
//
// System control has many jobs in progress at once: a login dialogue on each new connection,
// logouts, and installs of tables. Each job must be able to wait, for a typed line or for the disk,
// without holding up the others. A process for each job would be the obvious way, but then a
// thousand idle connections would be a thousand processes, and would compete with the users for the
// processor. So the traffic controller sees a single process in ring 0, and this module shares that
// process among the jobs.
//
// A job is called an activity. An activity is a generator that waits on event channels, just as a
// process does, and the ready activities each take one step in turn. Whatever an activity does
// between two yields is atomic. Timers and hangups happen outside any process, so they do not
// change sessions or tables themselves: they start an activity that does.
//
// There are three ways to begin an activity:
//
//     start             when nobody waits for a result
//     run               when somebody does
//     runExclusively    when, in addition, the activity needs the tables to itself

import { EventChannel, type Native, type Waiter } from "../emu/scheduler/event-channel.js";

class Activity implements Waiter {
  state: "ready" | "blocked" | "ended" = "blocked";

  constructor(
    readonly code: Native<void>,
    private readonly enqueue: (activity: Activity) => void,
  ) {}

  wake(): void {
    if (this.state !== "blocked") return;
    this.state = "ready";
    this.enqueue(this);
  }

  /** Ends the activity where it is. Its code never takes another step. */
  cancel(): void {
    this.state = "ended";
  }
}

export class Activities {
  /** Called with any error that an activity throws. The other activities continue. */
  onError: ((error: unknown) => void) | undefined;
  private ready: Activity[] = [];
  /**
   * The process waits here when no activity is ready. Nearly all its wakeups come from somebody at
   * a terminal, so the scheduler treats this as a wait for input.
   */
  private readonly work = new EventChannel("input");
  /** Resolves when the latest exclusive activity has ended, in success or in failure. */
  private lastExclusive: Promise<unknown> = Promise.resolve();

  /**
   * Runs the ready activities in turn, for ever. This is the code of the system control process.
   */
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

  /** Begins an activity, and returns it so that it can be cancelled. Its first step comes later. */
  start(code: Native<void>): Activity {
    const activity = new Activity(code, this.enqueue);
    activity.wake();
    return activity;
  }

  /**
   * Begins an activity, and returns a promise of its result or its error. Native code, such as a
   * gate's body, waits for the promise with `awaiting`.
   */
  run<Result>(code: Native<Result>): Promise<Result> {
    return new Promise((resolve, reject) => this.start(reportOutcome(code, resolve, reject)));
  }

  /**
   * Works like `run`, but begins only when every earlier exclusive activity has ended. Code must
   * run this way if it changes the SAT (the table of projects) or a PDT (a project's table of
   * users), or if it yields while reading one. Ordinary activities, such as logins, still run
   * between its steps.
   */
  runExclusively<Result>(code: Native<Result>): Promise<Result> {
    const outcome = this.lastExclusive.then(() => this.run(code));
    this.lastExclusive = outcome.catch(() => undefined);
    return outcome;
  }

  private readonly enqueue = (activity: Activity): void => {
    this.ready.push(activity);
    this.work.notify();
  };

  private step(activity: Activity): void {
    if (activity.state !== "ready") return;
    try {
      const step = activity.code.next();
      // The activity may have cancelled itself during the step.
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

/** Turns an ordinary function into native code that does all its work in one step. */
export function* inOneStep<Result>(action: () => Result): Native<Result> {
  return action();
}

function* reportOutcome<Result>(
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
