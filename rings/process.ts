// A process: a user, an address space, a ring, and native code that the traffic controller steps.
//
// The code is a stack of activations. QUIT pushes one, on top of whatever was running; only the top
// one runs. Each step begins by loading the descriptor segment of the process's ring, so that no
// code ever runs with another's. A process that is destroyed is simply never stepped again, which
// is safe because no gate holds anything across a yield.

import type { Refusal } from "../emu/refusal.js";
import type { Native, Pause } from "../emu/scheduler/event-channel.js";
import type { Program, Task } from "../emu/scheduler/traffic-controller.js";
import { AddressSpace } from "./address-space.js";
import { SUPERVISOR_RING } from "./brackets.js";
import type { AnyGate } from "./gate.js";
import type { Memory } from "./memory.js";
import type { Context } from "./native.js";
import type { Supervisor } from "./supervisor.js";
import type { User } from "./user.js";

/** The gatekeeper, as a process needs it. */
export interface Calls {
  readonly supervisor: Supervisor;
  readonly memory: Memory;
  call(process: Process, gate: AnyGate, given: readonly unknown[]): Native<unknown>;
  run(process: Process, segment: number, words: readonly string[]): Native<void>;
  violation(process: Process, refusal: Refusal): void;
}

/** Code, and the ring and validation level in which it is to go on. */
interface Activation {
  readonly code: Native<void>;
  readonly ring: number;
  readonly validation: number;
}

const PAUSED: IteratorResult<Pause, void> = { done: false, value: undefined };

export class Process implements Program {
  readonly space: AddressSpace;
  readonly context: Context;
  readonly task: Task;
  /** The ring on whose behalf it is working. It is never below `ring`. */
  validation: number;
  pageFaults = 0;
  /** Told when the code has ended by itself, with what it threw, if anything. */
  onEnd: ((error: unknown) => void) | undefined;
  private code: Native<void>;
  private readonly interrupted: Activation[] = [];
  private quitHandler: { readonly ring: number; readonly start: () => Native<void> } | undefined;
  private quitPending = false;
  private lastPause: Pause;

  /** The process is ready to run as soon as it is made. */
  constructor(
    private readonly calls: Calls,
    readonly user: User,
    public ring: number,
    main: (context: Context) => Native<void>,
  ) {
    this.validation = ring;
    this.space = new AddressSpace(calls.supervisor, user);
    this.space.onViolation = (refusal) => calls.violation(this, refusal);
    this.context = {
      memory: calls.memory,
      call: ((gate, ...given) => calls.call(this, gate, given)) as Context["call"],
      run: (segment, words) => calls.run(this, segment, words),
      onQuit: (start) => {
        this.quitHandler = { ring: this.ring, start };
      },
    };
    this.code = main(this.context);
    this.task = calls.supervisor.machine.traffic.start(this);
  }

  enter(ring: number, validation: number): void {
    const { supervisor } = this.calls;
    this.ring = ring;
    this.validation = validation;
    if (ring === SUPERVISOR_RING) supervisor.descriptorSegments.load(supervisor);
    else this.space.load(ring);
  }

  /** The QUIT key. It takes effect at the next step that is not the supervisor's own work. */
  quit(): void {
    if (this.quitHandler === undefined) return;
    this.quitPending = true;
    this.calls.supervisor.machine.traffic.wakeup(this.task, true);
  }

  destroy(): void {
    this.calls.supervisor.machine.traffic.stop(this.task);
    this.space.destroy();
  }

  step(): IteratorResult<Pause, void> {
    const { meters } = this.calls.supervisor.machine.paging;
    const faultsBefore = meters.pageFaults;
    if (this.quitPending) this.interrupt();
    this.enter(this.ring, this.validation);
    const step = this.resume(undefined);
    this.lastPause = step.value ?? undefined;
    this.pageFaults += meters.pageFaults - faultsBefore;
    return step;
  }

  private interrupt(): void {
    const atTerminal = this.lastPause !== undefined && this.lastPause.kind !== "supervisor";
    if (this.quitHandler === undefined || (this.ring === SUPERVISOR_RING && !atTerminal)) return;
    this.quitPending = false;
    this.interrupted.push({ code: this.code, ring: this.ring, validation: this.validation });
    this.code = this.quitHandler.start();
    this.ring = this.quitHandler.ring;
    this.validation = this.ring;
  }

  /** Runs the top activation to its next yield, or throws into it what the one above threw. */
  private resume(thrown: { error: unknown } | undefined): IteratorResult<Pause, void> {
    try {
      const step = thrown === undefined ? this.code.next() : this.code.throw(thrown.error);
      return step.done ? this.ended(undefined) : step;
    } catch (error) {
      return this.ended({ error });
    }
  }

  private ended(thrown: { error: unknown } | undefined): IteratorResult<Pause, void> {
    const beneath = this.interrupted.pop();
    if (beneath === undefined) {
      this.onEnd?.(thrown?.error);
      return { done: true, value: undefined };
    }
    this.code = beneath.code;
    this.enter(beneath.ring, beneath.validation);
    return thrown === undefined ? PAUSED : this.resume(thrown);
  }
}
