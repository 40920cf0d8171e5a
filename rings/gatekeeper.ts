// The gatekeeper: every call, and every crossing from one ring to another.
//
// The 645 had no rings in hardware. A segment that a ring may call but not enter has, in that ring's
// descriptor segment, an SDW that faults; the fault brings the call here. The gatekeeper copies the
// arguments while the caller's descriptors are still loaded, records his ring as the validation
// level, and loads ring 0. However the body ends, the caller gets his own ring back.

import { ACCESS_MASK, DirectedFault, LENGTH_SHIFT, Reference } from "../emu/memory/descriptors.js";
import { isRefusal, Refusal } from "../emu/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { decodeText, unpackBytes } from "../emu/words.js";
import type { ProtectedSegment } from "./address-space.js";
import { copyIn } from "./argument-kinds.js";
import { SUPERVISOR_RING } from "./brackets.js";
import type { AnyGate, Gate } from "./gate.js";
import { type Memory, memoryThrough } from "./memory.js";
import { NATIVE_HEADER_WORDS, type NativeProcedure, nativeNameIn, Unwind } from "./native.js";
import type { Calls, Process } from "./process.js";
import type { Supervisor } from "./supervisor.js";

/** The code behind a segment of gates. A body that does not yield is one atomic operation. */
export type GateBodies<Gates> = {
  readonly [Name in keyof Gates]: Gates[Name] extends Gate<unknown[], infer Values, infer Result>
    ? (caller: Process, ...values: Values) => Result | Native<Result>
    : never;
};

type Body = (caller: Process, ...values: unknown[]) => unknown;

/** Whoever keeps the log. Both are called in ring 0. */
export interface Monitor {
  violation(process: Process, refusal: Refusal): void;
  bug(process: Process, procedure: string, error: unknown): void;
}

export class Gatekeeper implements Calls {
  readonly memory: Memory;
  readonly meters = { crossings: 0 };
  monitor: Monitor | undefined;
  private readonly gates = new Map<AnyGate, { segment: ProtectedSegment; body: Body }>();
  private readonly procedures = new Map<string, NativeProcedure>();

  constructor(readonly supervisor: Supervisor) {
    this.memory = memoryThrough(supervisor.machine.unit);
  }

  /** Gates belong to the one segment that the supervisor names here, and to no copy of it. */
  bindGates<Gates extends Record<string, AnyGate>>(
    segment: ProtectedSegment,
    gates: Gates,
    bodies: GateBodies<Gates>,
  ): void {
    for (const [name, gate] of Object.entries(gates)) {
      this.gates.set(gate, { segment, body: bodies[name] as Body });
    }
  }

  bindProcedure(name: string, procedure: NativeProcedure): void {
    this.procedures.set(name, procedure);
  }

  *call(process: Process, gate: AnyGate, given: readonly unknown[]): Native<unknown> {
    const bound = this.gates.get(gate);
    if (bound === undefined) {
      throw new Refusal("no_entry", "There is no such gate", `${gate.segmentName}$${gate.name}`);
    }
    this.takeCrossingFault(process.space.makeKnown(bound.segment).number);
    const values = gate.parameters.map(([name, kind], index) =>
      copyIn(kind, given[index], this.memory, name),
    );

    const { ring, validation } = process;
    this.meters.crossings++;
    process.enter(SUPERVISOR_RING, Math.max(validation, ring));
    try {
      const result = bound.body(process, ...values);
      return isNative(result) ? yield* result : result;
    } catch (error) {
      if (isRefusal(error, "no_access", "ring_brackets")) this.violation(process, error);
      throw error;
    } finally {
      process.enter(ring, validation);
    }
  }

  /** Calls a procedure within the present ring. A bug in it costs this one call. */
  *run(process: Process, segment: number, words: readonly string[]): Native<void> {
    const name = this.nativeName(segment);
    const procedure = this.procedures.get(name);
    if (procedure === undefined) {
      const path = this.supervisor.within(() => process.space.entry(segment)?.target.pathname());
      throw new Refusal("wrong_kind", "The segment is not a program", path);
    }
    try {
      yield* procedure(process.context, words);
    } catch (error) {
      if (error instanceof Refusal || error instanceof Unwind) throw error;
      this.supervisor.within(() => this.monitor?.bug(process, name, error));
      throw new Refusal("internal_error", "A bug in mx645 ended this command. It is in the log");
    }
  }

  violation(process: Process, refusal: Refusal): void {
    this.monitor?.violation(process, refusal);
  }

  /** Returns if the caller's own descriptor for the segment says "call bracket". */
  private takeCrossingFault(segment: number): void {
    const { unit } = this.supervisor.machine;
    if ((unit.control(segment) & ACCESS_MASK) === DirectedFault.ringCrossing) return;
    unit.check(segment, 0, Reference.execute);
    throw new Error("a gate segment can be entered without a crossing");
  }

  /** Makes the first instruction fetch, which the descriptor may refuse, and reads the header. */
  private nativeName(segment: number): string {
    const { unit, core } = this.supervisor.machine;
    const pages = unit.check(segment, 0, Reference.execute) >> LENGTH_SHIFT;
    if (pages === 0) return "";
    const start = unit.translate(segment, 0, Reference.execute);
    const header = Float64Array.from({ length: NATIVE_HEADER_WORDS }, (_, at) =>
      core.get(start + at),
    );
    return nativeNameIn(decodeText(unpackBytes(header, NATIVE_HEADER_WORDS * 4))) ?? "";
  }
}

const isNative = (result: unknown): result is Native<unknown> =>
  typeof result === "object" && result !== null && Symbol.iterator in result && "next" in result;
