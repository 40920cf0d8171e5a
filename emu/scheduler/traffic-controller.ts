// The traffic controller, which is the Multics name for the scheduler. It shares one processor
// among the processes, and also leaves time for the host's input and output.
//
// Each priority level has a queue of ready processes, and level 0 is the top. The first process in
// the highest queue runs. A process may use a fixed amount of time, its quantum, at each level. It
// then drops one level, where the quantum is twice as long. A process that is woken by terminal
// input goes back to the top.
//
// Processes run in short steps, and the scheduler can switch processes between any two steps. Steps
// are run in slices of about a millisecond, and the host gets a turn after each slice. A level that
// has waited too long gets the next slice, so no level can be starved. There is no periodic clock
// tick: when no process is ready, no code runs at all.

import type { Cancel, Clock } from "../clock.js";
import type { EventChannel, Pause, Waiter } from "./event-channel.js";
import type { Governor } from "./governor.js";

export const LEVELS = 5;
/** The quantum at the top level, in milliseconds. */
const FIRST_QUANTUM = 2;
/** The length of a slice, in milliseconds. The last step of a slice may run past its end. */
const SLICE = 1;

/**
 * How many slices a level may have to wait after it has run. If its last step was longer than a
 * slice, the wait grows in proportion, so a process gains nothing by taking long steps.
 */
const PATIENCE = 8;

/**
 * The most that one step is charged, in milliseconds. A step that seems to take longer means that
 * the host was paused, and the process should not pay for the pause.
 */
const LONGEST_STEP = 100;

/** The code that a task runs. Each call of `step` does a little work, and must not throw. */
export interface Program {
  step(): IteratorResult<Pause, void>;
}

/** The states of a task. A "governed" task is waiting because it has used up its share of time. */
export type TaskState = "ready" | "running" | "blocked" | "governed" | "stopped";

/** The scheduler's record of one process. */
export class Task implements Waiter {
  state: TaskState = "blocked";
  level = 0;
  /**
   * The lowest level that the task can drop to. System control serves all other processes, so it
   * sets this to 0 and stays at the top level however long it runs.
   */
  lowestLevel = LEVELS - 1;
  /** The total processor time that the task has used, in milliseconds. */
  processorTime = 0;
  timeAtLevel = 0;
  governor: Governor | undefined;
  /** Cancels the timer that the task is waiting for while its state is "governed". */
  cancelWait: Cancel | undefined;
  /** The task behind this one in its ready queue. */
  next: Task | undefined;

  constructor(
    private readonly controller: TrafficController,
    readonly program: Program,
  ) {}

  wake(channel?: EventChannel): void {
    this.controller.wakeup(this, channel?.kind === "input");
  }
}

/** The ready tasks of one level, as a linked list. */
class Queue {
  length = 0;
  /** The monotonic time at which this level will have waited too long, and is due a slice. */
  dueAt = 0;
  private head: Task | undefined;
  private tail: Task | undefined;

  append(task: Task): void {
    if (this.tail === undefined) this.head = task;
    else this.tail.next = task;
    this.tail = task;
    this.length++;
  }

  prepend(task: Task): void {
    task.next = this.head;
    this.head = task;
    this.tail ??= task;
    this.length++;
  }

  /** Removes and returns the first ready task. Stopped tasks ahead of it are discarded. */
  take(): Task | undefined {
    for (let task = this.head; task !== undefined; task = this.head) {
      this.head = task.next;
      if (this.head === undefined) this.tail = undefined;
      task.next = undefined;
      this.length--;
      if (task.state === "ready") return task;
    }
    return undefined;
  }
}

export class TrafficController {
  readonly queues = Array.from({ length: LEVELS }, () => new Queue());
  readonly meters = { dispatches: 0 };
  private readonly timers = new Set<Cancel>();
  private sliceRequested = false;
  private halted = false;

  constructor(private readonly clock: Clock) {}

  get timerCount(): number {
    return this.timers.size;
  }

  /** Creates a task that is ready to run at the top level. */
  start(program: Program): Task {
    const task = new Task(this, program);
    this.wakeup(task, true);
    return task;
  }

  /** Stops a task permanently. A queued task is discarded when it reaches the front. */
  stop(task: Task): void {
    task.state = "stopped";
    task.cancelWait?.();
  }

  /**
   * Makes a blocked task ready. With `interacting`, the task also moves to the top level, and a
   * governed task gets a chance to run at once.
   */
  wakeup(task: Task, interacting: boolean): void {
    if (interacting) {
      task.level = 0;
      task.timeAtLevel = 0;
      task.governor?.interact();
    }
    if (task.state === "blocked" || (task.state === "governed" && interacting))
      this.makeReady(task);
  }

  /**
   * Runs `action` after `delay` milliseconds. The action runs outside any process, so it should
   * only notify a channel or queue work for a process.
   */
  after(delay: number, action: () => void): Cancel {
    const cancel = (): void => {
      this.timers.delete(cancel);
      cancelOnClock();
    };
    const cancelOnClock = this.clock.after(delay, () => {
      this.timers.delete(cancel);
      action();
    });
    this.timers.add(cancel);
    return cancel;
  }

  /** Stops every process and every timer permanently. */
  halt(): void {
    this.halted = true;
    for (const cancel of this.timers) cancel();
  }

  private makeReady(task: Task): void {
    if (task.state === "governed") task.cancelWait?.();
    const wait = task.governor?.charge(0, this.clock.monotonic()) ?? 0;
    if (wait > 0) {
      this.waitForGovernor(task, wait);
      return;
    }
    task.state = "ready";
    this.queues[task.level]?.append(task);
    this.requestSlice();
  }

  /** Keeps a task out of the ready queues for `wait` milliseconds, as its governor requires. */
  private waitForGovernor(task: Task, wait: number): void {
    task.state = "governed";
    task.cancelWait = this.after(Math.ceil(wait), () => this.makeReady(task));
  }

  private requestSlice(): void {
    if (this.sliceRequested) return;
    this.sliceRequested = true;
    this.clock.soon(() => this.runSlice());
  }

  /** Runs steps until the slice ends or no task is ready. A level that is overdue goes first. */
  private runSlice(): void {
    let now = this.clock.monotonic();
    const end = now + SLICE;
    const overdue = this.queues.find(({ length, dueAt }) => length > 0 && dueAt <= now);
    while (now < end && !this.halted) {
      const task = overdue?.take() ?? this.nextReady();
      if (task === undefined) break;
      now = this.dispatch(task, now);
    }
    this.sliceRequested = false;
    if (now >= end && !this.halted) this.requestSlice();
  }

  private nextReady(): Task | undefined {
    for (const queue of this.queues) {
      const task = queue.take();
      if (task !== undefined) return task;
    }
    return undefined;
  }

  /** Runs one step of a task, and decides its next state. Returns the time when the step ended. */
  private dispatch(task: Task, start: number): number {
    this.meters.dispatches++;
    task.state = "running";
    const queue = this.queues[task.level];
    const step = task.program.step();
    const end = this.clock.monotonic();
    const used = Math.min(end - start, LONGEST_STEP);
    task.processorTime += used;
    task.timeAtLevel += used;
    if (queue !== undefined) queue.dueAt = end + PATIENCE * Math.max(used, SLICE);

    const wait = task.governor?.charge(used, end) ?? 0;
    const spent = task.timeAtLevel >= FIRST_QUANTUM << task.level;
    if (spent) {
      task.level = Math.min(task.level + 1, task.lowestLevel);
      task.timeAtLevel = 0;
    }
    if (step.done || task.state !== "running") {
      task.state = "stopped";
    } else if (step.value !== undefined) {
      task.state = "blocked";
      step.value.waiter = task;
    } else if (wait > 0) {
      this.waitForGovernor(task, wait);
    } else {
      task.state = "ready";
      if (spent) this.queues[task.level]?.append(task);
      else this.queues[task.level]?.prepend(task);
    }
    return end;
  }
}
