// What running machine code needs from the rest of the supervisor.

import type { Processor } from "../../emu/cpu/processor.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { ProtectedSegment } from "../address-space.js";
import type { AnyGate } from "../gate.js";
import type { NativeCode } from "../native-segments.js";
import type { Calls, Process } from "../process.js";

export interface Services extends Calls {
  readonly processor: Processor;
  readonly meters: { crossings: number };
  /** The segment that a link in `referrer` means by a name. It is called in ring 0. */
  search(process: Process, name: string, referrer: ProtectedSegment): ProtectedSegment;
  /** In the order of their entry numbers, if it is one of the supervisor's gate segments. */
  gatesIn(segment: ProtectedSegment): readonly AnyGate[] | undefined;
  nativeCodeIn(segment: ProtectedSegment): NativeCode | undefined;
  /** Runs native code, and lets a bug in it cost no more than that call. */
  guarded(process: Process, name: string, code: () => Native<void>): Native<void>;
}
