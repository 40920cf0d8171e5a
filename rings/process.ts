// A process: a user, an address space, a current ring, and native code that the traffic controller
// (the scheduler) runs one step at a time.
//
// The code is a stack of activations, of which only the top one runs. QUIT pushes a new activation
// on top of the one that was running. Each step begins by loading the descriptor segment of the
// process's ring, so code never runs with the descriptors of another ring or process. A destroyed
// process is simply never stepped again. This is safe because no gate keeps a lock or a half-made
// change across a yield.

import { Refusal } from "../base/refusal.js";
import type { Segment } from "../emu/memory/segment.js";
import type { Native, Pause } from "../emu/scheduler/event-channel.js";
import type { Program, Task } from "../emu/scheduler/traffic-controller.js";
import { octal } from "../emu/words.js";
import { AddressSpace } from "./address-space.js";
import { SUPERVISOR_RING } from "./brackets.js";
import type { AnyGate } from "./gate.js";
import { countedMemory, HostMemoryAccount, type HostMemoryPool } from "./host-memory.js";
import type { WorkSegment } from "./machine-code/work-segment.js";
import type { Memory } from "./memory.js";
import type {
  ApprovedCommands,
  Condition,
  Context,
  Handlers,
  MachineState,
  RunOptions,
} from "./native.js";
import type { Supervisor } from "./supervisor.js";
import { type User, userName } from "./user.js";

/** The part of the gatekeeper that a process uses. */
export interface Calls {
  readonly supervisor: Supervisor;
  readonly memory: Memory;
  readonly hostMemoryPool: HostMemoryPool;
  call(process: Process, gate: AnyGate, given: readonly unknown[]): Native<unknown>;
  run(
    process: Process,
    segment: number,
    words: readonly string[],
    options?: RunOptions,
  ): Native<void>;
  confine(process: Process, commands: ApprovedCommands): void;
  violation(process: Process, refusal: Refusal): void;
}

/** Interrupted code, with the ring and validation level in which it will continue. */
interface Activation {
  readonly code: Native<void>;
  readonly ring: number;
  readonly validation: number;
}

/**
 * QUIT is ignored once this many activations are interrupted. A listener has far fewer command
 * levels than this, unless output to its terminal has stalled.
 */
const ACTIVATION_LIMIT = 256;

const PAUSED: IteratorResult<Pause, void> = { done: false, value: undefined };

const isForTerminal = (pause: Pause): boolean => pause !== undefined && pause.kind !== "supervisor";

export class Process implements Program {
  readonly space: AddressSpace;
  /** The ring in which the process began. The process never runs in a ring further out. */
  readonly firstRing: number;
  readonly task: Task;
  readonly hostMemory: HostMemoryAccount;
  /**
   * The validation level: the ring on whose behalf the process is working. It is at least `ring`.
   */
  validation: number;
  /** While a gate's body runs, the caller's ring and the validation level to restore on return. */
  crossing = { ring: SUPERVISOR_RING, validation: SUPERVISOR_RING };
  handlers: Handlers | undefined;
  callDepth = 0;
  /** The value of `callDepth` when the latest handler that is still running began. */
  handlerDepth = 0;
  /** The machine-code programs that have begun and not ended, with the latest last. */
  readonly machineStates: { readonly state: MachineState; readonly ring: number }[] = [];
  /** The stacks and linkage segments of those programs. */
  readonly workSegments = new Set<WorkSegment>();
  pageFaults = 0;
  /** Called when the process's code ends by itself, with the error that it threw, if any. */
  onEnd: ((error: unknown) => void) | undefined;
  private code: Native<void>;
  private readonly interrupted: Activation[] = [];
  private readonly contexts = new Map<number, Context>();
  private traced = false;
  private quitPending = false;
  private lastPause: Pause;

  /** Creates a process, which is ready to run at once. */
  constructor(
    private readonly calls: Calls,
    readonly user: User,
    public ring: number,
    main: (context: Context, process: Process) => Native<void>,
  ) {
    this.validation = ring;
    this.space = new AddressSpace(calls.supervisor, user);
    this.space.onViolation = (refusal) => calls.violation(this, refusal);
    this.firstRing = ring;
    this.hostMemory = new HostMemoryAccount(calls.hostMemoryPool, userName(user));
    this.code = main(this.context, this);
    this.task = calls.supervisor.machine.traffic.start(this);
  }

  /** The context of the current ring. */
  get context(): Context {
    const { calls, ring } = this;
    const context = this.contexts.get(ring) ?? {
      memory: countedMemory(calls.memory, this.hostMemory),
      hostMemory: this.hostMemory,
      call: ((gate, ...given) => calls.call(this, gate, given)) as Context["call"],
      run: (segment, words, options) => calls.run(this, segment, words, options),
      establish: (handlers) => {
        if (ring === this.firstRing) this.handlers = handlers;
      },
      suspended: () => this.machineStates.findLast((one) => one.ring === ring)?.state,
      confine: (commands) => calls.confine(this, commands),
      approvedCommands: () => this.space.confinement?.commands,
    };
    this.contexts.set(ring, context);
    return context;
  }

  /** Called with a line of text for each ring crossing and fault, while the user has tracing on. */
  get tracer(): ((line: string) => void) | undefined {
    return this.space.tracer;
  }

  set tracer(tracer: ((line: string) => void) | undefined) {
    this.space.tracer = tracer;
    this.traced ||= tracer !== undefined;
    this.watchPageFaults();
  }

  /**
   * Passes a condition to the condition handler, which runs in the process's first ring. Throws a
   * refusal if the process has no handlers.
   */
  *signal(condition: Condition): Native<void> {
    if (this.handlers === undefined)
      throw new Refusal("not_done", `${condition.name} condition`, condition.explanation);
    const { ring, validation } = this;
    this.enter(this.firstRing, this.firstRing);
    try {
      yield* this.handle(this.handlers.condition(condition));
    } finally {
      this.enter(ring, validation);
    }
  }

  /** Switches to a ring and validation level, and loads that ring's descriptor segment. */
  enter(ring: number, validation: number): void {
    const { supervisor } = this.calls;
    this.ring = ring;
    this.validation = validation;
    if (ring === SUPERVISOR_RING) supervisor.descriptorSegments.load(supervisor);
    else this.space.load(ring);
  }

  /**
   * Handles the QUIT key. The handler starts at the next step, unless the process is in ring 0 and
   * is not waiting for its terminal. In that case the supervisor finishes its work first.
   */
  quit(): void {
    if (this.handlers === undefined || this.interrupted.length >= ACTIVATION_LIMIT) return;
    this.quitPending = true;
    this.calls.supervisor.machine.traffic.wakeup(this.task, true);
  }

  destroy(): void {
    this.calls.supervisor.machine.traffic.stop(this.task);
    for (const segment of this.workSegments) segment.destroy();
    this.space.destroy();
    this.hostMemory.releaseAll();
  }

  /** Runs the process until it next yields. The traffic controller calls this. */
  step(): IteratorResult<Pause, void> {
    const { paging } = this.calls.supervisor.machine;
    const { meters } = paging;
    if (this.traced) this.watchPageFaults();
    const faultsBefore = meters.pageFaults;
    if (this.quitPending) this.interrupt();
    this.enter(this.ring, this.validation);
    const step = this.resume(undefined);
    this.lastPause = step.value ?? undefined;
    this.pageFaults += meters.pageFaults - faultsBefore;
    paging.onPageFault = undefined;
    // If a QUIT is pending, the process must stay ready rather than wait for the terminal.
    return this.quitPending && !step.done && isForTerminal(this.lastPause) ? PAUSED : step;
  }

  /**
   * Starts tracing page faults until the end of this step. Page control has only one callback for
   * all processes, so each step sets it again.
   */
  private watchPageFaults(): void {
    const { paging } = this.calls.supervisor.machine;
    paging.onPageFault = (segment, page) => this.tracePageFault(segment, page);
  }

  /**
   * Reports a page fault to the tracer. This runs during the fault, so it must not touch memory.
   */
  private tracePageFault(segment: Segment, page: number): void {
    if (this.tracer === undefined) return;
    const known = this.space.entries().find(({ connection }) => connection?.segment === segment);
    const owner = known === undefined ? "a segment of ring 0" : `segment ${octal(known.number)}`;
    this.tracer(`page fault: page ${page} of ${owner}`);
  }

  private *handle(handler: Native<void>): Native<void> {
    const { handlerDepth } = this;
    this.handlerDepth = this.callDepth;
    try {
      yield* handler;
    } finally {
      this.handlerDepth = handlerDepth;
    }
  }

  /**
   * Pushes the QUIT handler as a new activation, unless the supervisor is in the middle of work.
   */
  private interrupt(): void {
    const atTerminal = isForTerminal(this.lastPause);
    if (this.handlers === undefined || (this.ring === SUPERVISOR_RING && !atTerminal)) return;
    this.quitPending = false;
    this.interrupted.push({ code: this.code, ring: this.ring, validation: this.validation });
    this.code = this.handle(this.handlers.quit());
    this.ring = this.firstRing;
    this.validation = this.ring;
  }

  /**
   * Runs the top activation until it next yields. If the activation that just ended threw an error,
   * `thrown` holds that error, and it is thrown into this activation.
   */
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
