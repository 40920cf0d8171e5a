// Handles transfers (jumps) by machine code that a descriptor has stopped. These are calls into an
// inner ring, and transfers into an execute-only segment.
//
// A call from the call bracket may enter only at a declared gate. The gate gets a copy of the
// argument list, in which every pointer has been checked against the caller's own access. The
// supervisor keeps the return point, so the inner ring cannot return anywhere else. Calls to an
// outer ring are not allowed.

import { counted } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { instructionFields } from "../../emu/cpu/instruction.js";
import { opcodeNamed } from "../../emu/cpu/opcodes.js";
import type { Stop } from "../../emu/cpu/processor.js";
import type { Registers } from "../../emu/cpu/registers.js";
import {
  CLASS_MASK,
  DescriptorClass,
  isRingCrossing,
  Reference,
} from "../../emu/memory/descriptors.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { octal } from "../../emu/words.js";
import type { ProtectedSegment } from "../address-space.js";
import { bracketsRefusal, SUPERVISOR_RING } from "../brackets.js";
import type { Pointer } from "../native.js";
import type { Process } from "../process.js";
import { readArgumentList } from "./argument-list.js";
import { callGate } from "./gate-calls.js";
import { type Definition, isEntry, type ObjectMap } from "./object-segment.js";
import type { Services } from "./services.js";
import type { UsedSegments } from "./used-segments.js";

type Transfer = Extract<Stop, { kind: "transfer" }>;

export class Crossings {
  /** @param runGate Runs a user's gate until it returns, in the process's current ring. */
  constructor(
    private readonly services: Services,
    private readonly process: Process,
    private readonly used: UsedSegments,
    private readonly runGate: (
      target: ProtectedSegment,
      map: ObjectMap,
      gate: Definition,
      pointers: Pointer[],
    ) => Native<void>,
  ) {}

  /**
   * Handles a transfer that stopped the processor. Returns true if a gate was called and has
   * returned, or false if the processor should simply run again. Throws if the transfer is
   * forbidden.
   */
  *transfer(registers: Registers, stop: Transfer): Native<boolean> {
    const { services, process } = this;
    const { unit } = services.supervisor.machine;
    const control = unit.control(stop.segment);
    const known = process.space.entry(stop.segment);
    const brackets = known?.connection?.protection.brackets;
    const inward = isRingCrossing(control) && process.ring > (brackets?.read ?? 0);
    const executeOnly = (control & CLASS_MASK) === DescriptorClass.executeOnly;
    if (known === undefined || brackets === undefined || !(inward || executeOnly)) {
      unit.check(stop.segment, stop.offset, Reference.execute);
      return false;
    }
    // Other processes run while an object's tables are read, and may change the access checked
    // above. If the tables had to be read, the transfer is therefore tried again from the start.
    const wasRead = this.used.isRead(known.target);
    const map = yield* this.used.objectIn(known.target);
    if (!wasRead) return false;
    if (executeOnly) {
      if (!this.mayEnter(known.target, map, stop)) {
        this.violate(
          new Refusal(
            "no_access",
            "An execute-only segment is entered only at its entries",
            this.used.pathOf(known.target),
          ),
        );
      }
      services.processor.completeTransfer(registers);
    } else if (
      !stop.returning &&
      (yield* this.callInward(registers, known.target, map, stop.offset, brackets.read))
    ) {
      return true;
    } else {
      const action = `enter at word ${octal(stop.offset)}, which is no gate`;
      this.violate(bracketsRefusal(action, process.ring, brackets, this.used.pathOf(known.target)));
    }
    return false;
  }

  /**
   * Returns whether a transfer may enter an execute-only segment at this offset. A call must go to
   * a declared entry point. A return must go just after the `stcd` and `tra` that end a call.
   */
  private mayEnter(
    target: ProtectedSegment,
    map: ObjectMap | undefined,
    { offset, returning }: Transfer,
  ): boolean {
    if (map === undefined) return false;
    if (!returning) return map.definitions.some((one) => one.offset === offset && isEntry(one));
    const holds = (at: number, mnemonic: string): boolean => {
      const word = this.services.supervisor.within(() => target.contents?.().words.get(at) ?? 0);
      return instructionFields(word).code === opcodeNamed(mnemonic)?.code;
    };
    return (
      offset >= 2 &&
      offset <= map.textWords &&
      holds(offset - 2, "stcd") &&
      holds(offset - 1, "tra")
    );
  }

  /**
   * Calls the gate at `offset` in ring `inner`. Returns false if there is no gate at that offset.
   */
  private *callInward(
    registers: Registers,
    target: ProtectedSegment,
    map: ObjectMap | undefined,
    offset: number,
    inner: number,
  ): Native<boolean> {
    const { services, process, used } = this;
    if (inner === SUPERVISOR_RING) {
      const gate = services.gatesIn(target)?.[offset];
      if (gate !== undefined)
        yield* callGate(services, process, gate, readArgumentList(services.memory, registers));
      return gate !== undefined;
    }
    const gate = map?.definitions.find((one) => one.kind === "gate" && one.offset === offset);
    if (map === undefined || gate === undefined) return false;

    const pointers = this.checkedArguments(registers, gate.parameters);
    const { ring, validation } = process;
    services.meters.crossings++;
    process.tracer?.(`ring ${ring} -> ${inner}: call ${used.pathOf(target)}$${gate.name}`);
    process.enter(inner, Math.max(validation, ring));
    try {
      yield* this.runGate(target, map, gate, pointers);
    } finally {
      process.tracer?.(`ring ${inner} -> ${ring}: return`);
      process.enter(ring, validation);
    }
    return true;
  }

  /**
   * Returns the call's argument pointers, after checking that the caller itself could read each
   * `in` argument and write each `out` argument.
   */
  private checkedArguments(registers: Registers, parameters: readonly ("in" | "out")[]): Pointer[] {
    const { services, process } = this;
    const pointers = readArgumentList(services.memory, registers);
    if (pointers.length !== parameters.length) {
      throw new Refusal(
        "bad_argument",
        `The gate takes ${counted(parameters.length, "argument")}, not ${pointers.length}`,
      );
    }
    for (const [index, { segment, offset }] of pointers.entries()) {
      services.supervisor.machine.unit.check(
        segment,
        offset,
        parameters[index] === "out" ? Reference.write : Reference.read,
      );
      const known = process.space.entry(segment);
      if (known !== undefined) this.used.number(known.target);
    }
    return pointers;
  }

  private violate(refusal: Refusal): never {
    this.services.supervisor.within(() => this.services.violation(this.process, refusal));
    throw refusal;
  }
}
