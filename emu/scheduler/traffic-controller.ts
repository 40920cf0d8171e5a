// The traffic controller: it shares one processor among the processes, and with the host.
//
// There is a ready queue for each level, and the first process of the highest runs. A process that
// spends its quantum drops a level, where the quantum doubles; one that is woken by its terminal's
// input goes back to the top. A process runs in short steps, and can be preempted between any two.
// A level that has been passed over for long gets the next slice, so none can be starved.
// After each slice the host gets a turn. With nothing ready, nothing at all runs: there is no tick.

import type { Cancel, Clock } from "../clock.js";
import type { EventChannel, Pause, Waiter } from "./event-channel.js";
import type { Governor } from "./governor.js";

export const LEVELS = 5;
/** In milliseconds, at the top level. */
const FIRST_QUANTUM = 2;
/** The longest, in milliseconds, that the host waits for its turn, apart from one step. */
const SLICE = 1;

/** How many slices a level may be passed over, after each that it has had. A long step counts as many. */
const PATIENCE = 8;

/** No step takes more milliseconds than this. If one seems to, the host was paused, and nobody owes that. */
const LONGEST_STEP = 100;

/** What a task runs: one short step at each call. It must not throw. */
export interface Program {
  step(): IteratorResult<Pause, void>;
}

export type TaskState = "ready" | "running" | "blocked" | "governed" | "stopped";

/** A process, as far as the traffic controller knows it. */
export class Task implements Waiter {
  state: TaskState = "blocked";
  level = 0;
  /** A task that serves all the others stays at the top level, however long it runs. */
  lowestLevel = LEVELS - 1;
  /** In milliseconds. */
  processorTime = 0;
  timeAtLevel = 0;
  governor: Governor | undefined;
  /** Ends its sitting out, while it is governed. */
  cancelWait: Cancel | undefined;
  next: Task | undefined;

  constructor(
    private readonly controller: TrafficController,
    readonly program: Program,
  ) {}

  wake(channel?: EventChannel): void {
    this.controller.wakeup(this, channel?.kind === "input");
  }
}

class Queue {
  length = 0;
  /** The time from which it has been passed over for too long. */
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

  /** The first task that is still ready. Those before it have been stopped, and are dropped. */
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

  /** Makes a task, ready to run. */
  start(program: Program): Task {
    const task = new Task(this, program);
    this.wakeup(task, true);
    return task;
  }

  /** The task never runs again. If it is in a queue, it is dropped when it reaches the front. */
  stop(task: Task): void {
    task.state = "stopped";
    task.cancelWait?.();
  }

  wakeup(task: Task, interacting: boolean): void {
    if (interacting) {
      task.level = 0;
      task.timeAtLevel = 0;
      task.governor?.interact();
    }
    if (task.state === "blocked" || (task.state === "governed" && interacting))
      this.makeReady(task);
  }

  /** A timer. The action runs outside any process, so it should only notify or post. */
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

  /** Stops every process and timer for good. */
  halt(): void {
    this.halted = true;
    for (const cancel of this.timers) cancel();
  }

  private makeReady(task: Task): void {
    if (task.state === "governed") task.cancelWait?.();
    const wait = task.governor?.charge(0, this.clock.monotonic()) ?? 0;
    if (wait > 0) {
      this.sitOut(task, wait);
      return;
    }
    task.state = "ready";
    this.queues[task.level]?.append(task);
    this.requestSlice();
  }

  private sitOut(task: Task, wait: number): void {
    task.state = "governed";
    task.cancelWait = this.after(Math.ceil(wait), () => this.makeReady(task));
  }

  private requestSlice(): void {
    if (this.sliceRequested) return;
    this.sliceRequested = true;
    this.clock.soon(() => this.runSlice());
  }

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

  /** Runs one step of a task, and gives the time at which it ended. */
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
      this.sitOut(task, wait);
    } else {
      task.state = "ready";
      if (spent) this.queues[task.level]?.append(task);
      else this.queues[task.level]?.prepend(task);
    }
    return end;
  }
}
