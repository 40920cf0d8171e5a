// A process: a user, an address space, a ring, and native code that the traffic controller steps.
//
// The code is a stack of activations. QUIT pushes one, on top of whatever was running; only the top
// one runs. Each step begins by loading the descriptor segment of the process's ring, so that no
// code ever runs with another's. A process that is destroyed is simply never stepped again, which
// is safe because no gate holds anything across a yield.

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

/** The gatekeeper, as a process needs it. */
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

/** Code, and the ring and validation level in which it is to go on. */
interface Activation {
  readonly code: Native<void>;
  readonly ring: number;
  readonly validation: number;
}

/** Beyond so many, QUIT is ignored. A listener has far fewer levels, unless its line has stalled. */
const ACTIVATION_LIMIT = 256;

const PAUSED: IteratorResult<Pause, void> = { done: false, value: undefined };

const isForTerminal = (pause: Pause): boolean => pause !== undefined && pause.kind !== "supervisor";

export class Process implements Program {
  readonly space: AddressSpace;
  /** The ring in which it began, and the outermost that it is ever in. */
  readonly firstRing: number;
  readonly task: Task;
  readonly hostMemory: HostMemoryAccount;
  /** The ring on whose behalf it is working. It is never below `ring`. */
  validation: number;
  /** In a gate's body: the ring that called, and the validation level that it will get back. */
  crossing = { ring: SUPERVISOR_RING, validation: SUPERVISOR_RING };
  handlers: Handlers | undefined;
  callDepth = 0;
  /** The depth of calls at which the latest handler that is still running began. */
  handlerDepth = 0;
  /** The machine code that has begun and not ended, latest last, and its stacks and linkage. */
  readonly machineStates: { readonly state: MachineState; readonly ring: number }[] = [];
  readonly workSegments = new Set<WorkSegment>();
  pageFaults = 0;
  /** Told when the code has ended by itself, with what it threw, if anything. */
  onEnd: ((error: unknown) => void) | undefined;
  private code: Native<void>;
  private readonly interrupted: Activation[] = [];
  private readonly contexts = new Map<number, Context>();
  private traced = false;
  private quitPending = false;
  private lastPause: Pause;

  /** The process is ready to run as soon as it is made. */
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

  /** That of the ring that it is in. */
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

  /** Told of each crossing and fault, while the user is watching. */
  get tracer(): ((line: string) => void) | undefined {
    return this.space.tracer;
  }

  set tracer(tracer: ((line: string) => void) | undefined) {
    this.space.tracer = tracer;
    this.traced ||= tracer !== undefined;
    this.watchPageFaults();
  }

  /** Hands a condition to the handler, in the handler's own ring. Without one it is fatal. */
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

  enter(ring: number, validation: number): void {
    const { supervisor } = this.calls;
    this.ring = ring;
    this.validation = validation;
    if (ring === SUPERVISOR_RING) supervisor.descriptorSegments.load(supervisor);
    else this.space.load(ring);
  }

  /** The QUIT key. It takes effect at the next step that is not the supervisor's own work. */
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
    // A QUIT that came during the supervisor's work must not now wait for the terminal too.
    return this.quitPending && !step.done && isForTerminal(this.lastPause) ? PAUSED : step;
  }

  /** Page control has one listener for all processes, so this lasts only until the step ends. */
  private watchPageFaults(): void {
    const { paging } = this.calls.supervisor.machine;
    paging.onPageFault = (segment, page) => this.tracePageFault(segment, page);
  }

  /** It is inside the fault, and so must not touch memory. */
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

  private interrupt(): void {
    const atTerminal = isForTerminal(this.lastPause);
    if (this.handlers === undefined || (this.ring === SUPERVISOR_RING && !atTerminal)) return;
    this.quitPending = false;
    this.interrupted.push({ code: this.code, ring: this.ring, validation: this.validation });
    this.code = this.handle(this.handlers.quit());
    this.ring = this.firstRing;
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
