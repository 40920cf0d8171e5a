// The services that running machine code needs from the rest of the supervisor. The gatekeeper
// provides them.

import type { Processor } from "../../emu/cpu/processor.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { ProtectedSegment } from "../address-space.js";
import type { AnyGate } from "../gate.js";
import type { NativeCode } from "../native-segments.js";
import type { Calls, Process } from "../process.js";

export interface Services extends Calls {
  readonly processor: Processor;
  readonly meters: { crossings: number };
  /** Finds the segment that a dynamic link in `referrer` names. Call this in ring 0. */
  search(process: Process, name: string, referrer: ProtectedSegment): ProtectedSegment;
  /** Returns a supervisor gate segment's gates in order, or undefined for any other segment. */
  gatesIn(segment: ProtectedSegment): readonly AnyGate[] | undefined;
  nativeCodeIn(segment: ProtectedSegment): NativeCode | undefined;
  /** Runs native code. A bug in that code ends only this call, and not the process. */
  guarded(process: Process, name: string, code: () => Native<void>): Native<void>;
}
