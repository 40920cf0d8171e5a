// One run of a machine-code command, from its call to its return.
//
// The processor runs a slice of instructions at a time. It stops early when it needs the
// supervisor: to resolve a dynamic link (a reference to another segment), for a transfer that a
// descriptor forbids, for a trap into native code, or for a fault. A run has its own stack and
// linkage segment in each ring that it enters, and frees them when it ends. Static data therefore
// lasts for one run, and the next run links to the newest version of every program.
//
// A call into an inner ring is a nested call of `execute`. The supervisor keeps the outer ring's
// registers until the call returns, and gives the inner ring new ones. Neither ring can see the
// other's registers.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { itsPair } from "../../emu/cpu/instruction.js";
import { Registers } from "../../emu/cpu/registers.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { upperHalf } from "../../emu/words.js";
import type { ProtectedSegment } from "../address-space.js";
import { text } from "../argument-kinds.js";
import { Mode } from "../brackets.js";
import type { MachineState, Pointer, RunOptions, Watcher } from "../native.js";
import { FIRST_ENTRY } from "../native-segments.js";
import type { Process } from "../process.js";
import { argumentList, pointerIn, readArgument, readArgumentList } from "./argument-list.js";
import { Base, Frame } from "./calling-sequence.js";
import { type Cause, faultCause, refusalCause } from "./conditions.js";
import { Crossings } from "./crossings.js";
import { Linker, Stub } from "./linker.js";
import { ARGUMENT_LIMIT, isEntry } from "./object-segment.js";
import { frameSize } from "./sequences.js";
import type { Services } from "./services.js";
import { ACC_LIMIT, accWords } from "./stored-values.js";
import { UsedSegments } from "./used-segments.js";
import { WorkSegment } from "./work-segment.js";

/** How many instructions run before the timer stops the processor and lets other processes run. */
const SLICE = 20_000;

/** The stack's segment number and the linker that a run has in one ring. */
interface RingState {
  readonly stack: number;
  readonly linker: Linker;
}

type Outcome = "went on" | "must retry" | "returned";

export class Run {
  private readonly used: UsedSegments;
  private readonly crossings: Crossings;
  private readonly ringStates = new Map<number, RingState>();
  private readonly workSegments: WorkSegment[] = [];
  private generated = false;

  constructor(
    private readonly services: Services,
    private readonly process: Process,
  ) {
    this.used = new UsedSegments(process.space, process.hostMemory);
    this.crossings = new Crossings(services, process, this.used, (target, map, gate, pointers) =>
      this.execute(this.ringState().linker.entrySequence(target, map, gate), pointers, []),
    );
  }

  /**
   * Runs a program as a command. Each word of the command line is passed as an ACC string (a length
   * followed by characters). The ring and validation level are restored when the program ends.
   */
  *command(
    target: ProtectedSegment,
    words: readonly string[],
    { entry, watcher, generated = false }: RunOptions,
  ): Native<void> {
    const { ring, validation } = this.process;
    this.generated = generated;
    try {
      if (generated) this.process.space.confinement?.allowDuring(this, target);
      if (words.length > ARGUMENT_LIMIT)
        throw new Refusal("limit_reached", `A program takes at most ${ARGUMENT_LIMIT} arguments`);
      const symbol = entry ?? (yield* this.defaultEntry(target));
      const { stack, linker } = this.ringState();
      const strings: number[] = [];
      const pointers = words.map((word) => {
        const offset = Frame.locals + strings.length;
        strings.push(...accWords(word));
        return { segment: stack, offset };
      });
      yield* this.execute(yield* linker.resolve(target, symbol), pointers, strings, watcher);
    } finally {
      this.process.enter(ring, validation);
      this.process.space.confinement?.endRun(this);
      this.used.release();
      for (const segment of this.workSegments) segment.destroy();
    }
  }

  /** Adds a segment that a link names to the process's confinement, if the program may call it. */
  private allowLinked(target: ProtectedSegment): void {
    // The site has approved a program together with its links. Nobody has approved generated code,
    // so generated code may call only the library's subroutines.
    const native = this.services.nativeCodeIn(target);
    if (!this.generated || (native !== undefined && "subroutines" in native))
      this.process.space.confinement?.allowDuring(this, target);
  }

  /**
   * Returns the name of the entry point to call when none is given: the one with the segment's
   * name, or else `main`, or else the first.
   */
  private *defaultEntry(target: ProtectedSegment): Native<string> {
    const path = this.used.pathOf(target);
    const name = path.slice(path.lastIndexOf(">") + 1);
    if (this.services.nativeCodeIn(target) !== undefined) return name;
    const definitions = (yield* this.used.objectIn(target))?.definitions ?? [];
    const entries = definitions.filter(isEntry).map((one) => one.name);
    const chosen = [name, "main", ...entries].find((one) => entries.includes(one));
    if (chosen === undefined) throw new Refusal("wrong_kind", "The segment is not a program", path);
    return chosen;
  }

  /** Returns the stack and linker of the current ring, and creates them on first use. */
  private ringState(): RingState {
    const { process, services, used } = this;
    const { ring, space } = process;
    const make = (purpose: "stack" | "linkage", mode: number): number => {
      const segment = new WorkSegment(space, process.workSegments, purpose, ring, mode);
      this.workSegments.push(segment);
      return segment.number;
    };
    const ringState = this.ringStates.get(ring) ?? {
      stack: make("stack", Mode.rewa & ~Mode.e),
      linker: new Linker(services, process, used, make("linkage", Mode.rewa), (target) =>
        this.allowLinked(target),
      ),
    };
    this.ringStates.set(ring, ringState);
    return ringState;
  }

  /**
   * Creates the first stack frame, with `locals` and an argument list in it. Then calls `entry` and
   * runs the processor until that call returns.
   */
  private *execute(
    entry: Pointer,
    pointers: readonly Pointer[],
    locals: readonly number[],
    watcher?: Watcher,
  ): Native<void> {
    const { process, services } = this;
    const { stack, linker } = this.ringState();
    const list = Frame.locals + locals.length + (locals.length % 2);
    const listWords = argumentList(pointers);
    const frame = new Float64Array(frameSize(list + listWords.length - Frame.locals));
    frame.set(itsPair(stack, frame.length), Frame.forwardPointer);
    frame.set(locals, Frame.locals);
    frame.set(listWords, list);
    services.memory.write(stack, 0, frame);

    const registers = new Registers();
    registers.segment = linker.segment;
    registers.ic = Stub.call;
    registers.point(Base.sp, stack, 0);
    registers.point(Base.ap, stack, list);
    registers.point(Base.bp, entry.segment, entry.offset);
    const state: MachineState = { registers, watcher };
    process.machineStates.push({ state, ring: process.ring });
    try {
      // A debugger sees each instruction once, even if the instruction has to be retried.
      let outcome: Outcome = "went on";
      while (outcome !== "returned") {
        if (outcome === "went on" && state.watcher !== undefined) yield* state.watcher(state);
        outcome = yield* this.advance(state, linker);
        yield;
      }
    } finally {
      process.machineStates.pop();
    }
  }

  /** Runs the processor until it stops, and then handles the reason for the stop. */
  private *advance(state: MachineState, linker: Linker): Native<Outcome> {
    const { registers } = state;
    try {
      // With QUIT, a user can suspend an inner ring and replace a segment that it has linked to.
      if (this.process.ring < this.process.firstRing) linker.requireUnchanged();
      const stop = this.services.processor.run(registers, state.watcher === undefined ? SLICE : 1);
      if (stop.kind === "timer") return "went on";
      if (stop.kind === "linkage") {
        yield* linker.snap(stop);
        return "must retry";
      }
      if (stop.kind === "transfer") {
        if (!(yield* this.crossings.transfer(registers, stop))) return "must retry";
      } else if (
        stop.fault === "mme4" &&
        registers.segment === linker.segment &&
        registers.ic === Stub.returned
      ) {
        return "returned";
      } else if (stop.fault !== "mme4" || !(yield* this.callNative(registers))) {
        yield* this.signal(state, faultCause(stop.fault));
        return "must retry";
      }
    } catch (error) {
      if (!isRefusal(error) || this.process.handlers === undefined) throw error;
      yield* this.signal(state, refusalCause(error));
      return "must retry";
    }
    // A gate or native code has returned. Neither creates a stack frame, so the short return can
    // restore everything from the caller's frame.
    registers.segment = linker.segment;
    registers.ic = Stub.shortReturn;
    return "went on";
  }

  /**
   * Calls the native code that a trap stands for. Returns false if the trap is not an entry point
   * of native code.
   */
  private *callNative(registers: Registers): Native<boolean> {
    const { services, process } = this;
    const { memory } = services;
    const target = process.space.entry(registers.segment)?.target;
    const code = target && services.nativeCodeIn(target);
    if (code === undefined) return false;
    const context = process.context;
    const pointers = readArgumentList(memory, registers);
    if ("procedure" in code) {
      const words = pointers.map((pointer) =>
        String(readArgument(memory, text(ACC_LIMIT), pointer)),
      );
      yield* services.guarded(process, code.name, () =>
        process.hostMemory.releaseAfter(code.procedure(context, words)),
      );
    } else {
      const subroutine = Object.values(code.subroutines)[registers.ic - FIRST_ENTRY];
      if (subroutine === undefined) return false;
      yield* services.guarded(process, code.name, () => subroutine(context, pointers));
    }
    return true;
  }

  /** Reports a condition to the debugger, if there is one, or else to the process's handler. */
  private *signal(state: MachineState, cause: Cause): Native<void> {
    const { process } = this;
    const place = this.placeOf(state.registers);
    const target = process.space.entry(place.segment)?.target;
    const condition = {
      ...cause,
      ...place,
      ring: process.ring,
      path: target === undefined ? "" : this.used.pathOf(target),
    };
    process.tracer?.(`fault: ${cause.name}, in ring ${process.ring}`);
    if (state.watcher === undefined) yield* process.signal(condition);
    else yield* state.watcher(state, condition);
  }

  /**
   * Returns the address to report for a condition. A condition in native code or in the linkage
   * segment is reported at the instruction that made the call.
   */
  private placeOf(registers: Registers): Pointer {
    const { segment, ic } = registers;
    try {
      const target = this.process.space.entry(segment)?.target;
      const isNative = target !== undefined && this.services.nativeCodeIn(target) !== undefined;
      if (!isNative && segment !== this.ringState().linker.segment) return { segment, offset: ic };
      const frame = pointerIn(registers, Base.sp);
      const [even = 0, odd = 0] = this.services.memory.read(
        frame.segment,
        frame.offset + Frame.returnPoint,
        2,
      );
      // Before the first call is made, the stack frame has no return point.
      if (even === 0) return { segment, offset: ic };
      return { segment: upperHalf(even), offset: Math.max(0, upperHalf(odd) - 1) };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return { segment, offset: ic };
    }
  }
}
