// The gatekeeper, which handles calls of the supervisor's gates and runs procedures as commands.
//
// The 645 had no rings in hardware. If a ring may call a segment only at a gate, that ring's
// segment descriptor word (SDW) for the segment causes a fault, and the fault brings the call here.
// The gatekeeper copies the arguments while the caller's descriptors are still loaded. It then
// records the caller's ring as the validation level (the ring on whose behalf the work is done),
// and loads ring 0. The caller always returns to its own ring, even if the gate's body throws.
//
// Calls of gates that users write are handled in machine-code/crossings.ts.

import { isRefusal, Refusal } from "../base/refusal.js";
import { Processor } from "../emu/cpu/processor.js";
import { isRingCrossing, Reference } from "../emu/memory/descriptors.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { ProtectedSegment } from "./address-space.js";
import { copyIn } from "./argument-kinds.js";
import { SUPERVISOR_RING } from "./brackets.js";
import { Confinement, notAvailable } from "./confinement.js";
import type { AnyGate, Gate } from "./gate.js";
import { HostMemoryPool } from "./host-memory.js";
import { Run } from "./machine-code/run.js";
import type { Services } from "./machine-code/services.js";
import { WorkSegment } from "./machine-code/work-segment.js";
import { type Memory, memoryThrough } from "./memory.js";
import { type ApprovedCommands, type RunOptions, Unwind } from "./native.js";
import { type NativeCode, NativeSegments } from "./native-segments.js";
import type { Process } from "./process.js";
import type { Supervisor } from "./supervisor.js";

/** The code behind each gate of a gate segment. A body that does not yield is atomic. */
export type GateBodies<Gates> = {
  readonly [Name in keyof Gates]: Gates[Name] extends Gate<unknown[], infer Values, infer Result>
    ? (caller: Process, ...values: Values) => Result | Native<Result>
    : never;
};

type Body = (caller: Process, ...values: unknown[]) => unknown;

/** Receives the events that belong in the system log. Both methods are called in ring 0. */
export interface Monitor {
  violation(process: Process, refusal: Refusal): void;
  bug(process: Process, procedure: string, error: unknown): void;
}

/** The most commands that may be nested in one process, counting all command levels together. */
const CALL_DEPTH_LIMIT = 128;

export class Gatekeeper implements Services {
  readonly memory: Memory;
  readonly processor: Processor;
  readonly natives = new NativeSegments();
  readonly hostMemoryPool = new HostMemoryPool();
  readonly meters = { crossings: 0 };
  monitor: Monitor | undefined;
  private readonly bodies = new Map<AnyGate, { segment: ProtectedSegment; body: Body }>();
  private readonly gateSegments = new Map<ProtectedSegment, readonly AnyGate[]>();

  constructor(
    readonly supervisor: Supervisor,
    readonly search: Services["search"],
  ) {
    const { unit, clock } = supervisor.machine;
    this.memory = memoryThrough(unit);
    this.processor = new Processor(unit, () => clock.calendar());
  }

  /** Attaches bodies to the gates of one segment. A copy of that segment has no gates. */
  bindGates<Gates extends Record<string, AnyGate>>(
    segment: ProtectedSegment,
    gates: Gates,
    bodies: GateBodies<Gates>,
  ): void {
    this.gateSegments.set(segment, Object.values(gates));
    for (const [name, gate] of Object.entries(gates))
      this.bodies.set(gate, { segment, body: bodies[name] as Body });
  }

  gatesIn(segment: ProtectedSegment): readonly AnyGate[] | undefined {
    return this.gateSegments.get(segment);
  }

  /** Returns the native code that a segment stands for, or undefined for any other segment. */
  nativeCodeIn(target: ProtectedSegment): NativeCode | undefined {
    return this.supervisor.within(() => {
      const contents = target.contents?.();
      return contents === undefined || contents.count === 0
        ? undefined
        : this.natives.codeIn(contents.words);
    });
  }

  /**
   * Calls a gate: checks the caller's access, copies the arguments, and runs the body in ring 0.
   */
  *call(process: Process, gate: AnyGate, given: readonly unknown[]): Native<unknown> {
    const bound = this.bodies.get(gate);
    if (bound === undefined)
      throw new Refusal("no_entry", "There is no such gate", `${gate.segmentName}$${gate.name}`);
    this.takeCrossingFault(process.space.makeKnown(bound.segment).number);
    const values = gate.parameters.map(([name, kind], index) =>
      copyIn(kind, given[index], this.memory, name),
    );

    const { ring, validation } = process;
    const tracer = gate.untraced ? undefined : process.tracer;
    const crossing = { ring, validation };
    this.meters.crossings++;
    tracer?.(`ring ${ring} -> 0: call ${gate.segmentName}$${gate.name}`);
    process.crossing = crossing;
    process.enter(SUPERVISOR_RING, Math.max(validation, ring));
    try {
      const returned = bound.body(process, ...values);
      const result = isNative(returned) ? yield* returned : returned;
      const mayBeLarge = typeof result === "object" || typeof result === "string";
      if (mayBeLarge && !gate.result.uncounted) process.hostMemory.holdResult(result);
      return result;
    } catch (error) {
      if (isRefusal(error, "no_access", "ring_brackets")) this.violation(process, error);
      throw error;
    } finally {
      if (tracer !== undefined) process.tracer?.(`ring 0 -> ${ring}: return`);
      process.enter(ring, crossing.validation);
    }
  }

  /**
   * Calls a procedure as a command. The segment's descriptor decides whether the call is allowed,
   * as it would if the processor were fetching the first instruction.
   */
  *run(
    process: Process,
    segment: number,
    words: readonly string[],
    options: RunOptions = {},
  ): Native<void> {
    const { unit } = this.supervisor.machine;
    const isConfined = process.space.confinement !== undefined;
    // The approved list approves only a segment's usual entry point. A debugger can go anywhere in
    // the program that it watches, so nothing is gained by refusing it another entry point.
    if (isConfined && options.entry !== undefined && options.watcher === undefined)
      throw notAvailable();
    const acrossRings = isRingCrossing(unit.control(segment));
    const target = process.space.entry(segment)?.target;
    const code = target && this.nativeCodeIn(target);
    const isMachineCode =
      target !== undefined && code === undefined && !this.gateSegments.has(target);
    // Two kinds of machine code are checked later, when the call reaches them: code in another ring,
    // and generated code, which joins the confinement only when its run begins.
    const checkedLater = isMachineCode && (acrossRings || (isConfined && options.generated));
    if (!checkedLater) unit.check(segment, 0, Reference.execute);
    if (code !== undefined && "procedure" in code) {
      yield* this.guarded(process, code.name, () =>
        process.hostMemory.releaseAfter(code.procedure(process.context, words)),
      );
    } else if (target !== undefined) {
      yield* this.guarded(process, "a program", () =>
        process.hostMemory.releaseAfter(new Run(this, process).command(target, words, options)),
      );
    }
  }

  /**
   * Runs `code` within the limit on call depth. Logs a bug in it, and turns the bug into a refusal.
   */
  *guarded(process: Process, name: string, code: () => Native<void>): Native<void> {
    // A new command level may always make one call, even at the limit. Otherwise the user could
    // neither release the level nor log out.
    if (process.callDepth >= CALL_DEPTH_LIMIT && process.callDepth > process.handlerDepth) {
      throw new Refusal(
        "limit_reached",
        `Commands can call one another at most ${CALL_DEPTH_LIMIT} deep`,
      );
    }
    process.callDepth++;
    try {
      yield* code();
    } catch (error) {
      if (error instanceof Refusal || error instanceof Unwind) throw error;
      this.supervisor.within(() => this.monitor?.bug(process, name, error));
      throw new Refusal("internal_error", "A bug in mx645 ended this command. It is in the log");
    } finally {
      process.callDepth--;
    }
  }

  confine(process: Process, commands: ApprovedCommands): void {
    const { space } = process;
    space.confine(
      new Confinement(commands, {
        isAlwaysAllowed: (segment) =>
          segment instanceof WorkSegment || this.gateSegments.has(segment),
        cutDescriptors: (segment) => space.cutDescriptorsOf(segment),
      }),
    );
  }

  violation(process: Process, refusal: Refusal): void {
    this.monitor?.violation(process, refusal);
  }

  /**
   * Checks that the caller's own SDW for a gate segment allows a ring crossing, and throws if not.
   */
  private takeCrossingFault(segment: number): void {
    const { unit } = this.supervisor.machine;
    if (isRingCrossing(unit.control(segment))) return;
    unit.check(segment, 0, Reference.execute);
    throw new Error("a gate segment can be entered without a crossing");
  }
}

const isNative = (result: unknown): result is Native<unknown> =>
  typeof result === "object" && result !== null && Symbol.iterator in result && "next" in result;
