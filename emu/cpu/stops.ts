// Why the processor stops.
//
// Every stop but the timer's is exact: registers and memory are as they were before the instruction
// at IC, so that running again tries it again.

export type FaultName =
  | "mme1"
  | "mme2"
  | "mme3"
  | "mme4"
  | "derail"
  | "fault_tag_1"
  /** On an instruction itself. On an indirect word it is a linkage fault. */
  | "fault_tag_2"
  | "fault_tag_3"
  | "illegal_opcode"
  | "privileged_instruction"
  | "illegal_modifier"
  | "illegal_repeat"
  | "overflow"
  | "exponent_overflow"
  | "exponent_underflow"
  | "divide_check"
  | "lockup";

export type Stop =
  | { readonly kind: "timer" }
  | { readonly kind: "fault"; readonly fault: FaultName }
  /** The indirect word at this address has fault tag 2. */
  | { readonly kind: "linkage"; readonly segment: number; readonly offset: number }
  /** A transfer to this address, which the descriptors alone do not allow. `rtcd` is returning. */
  | {
      readonly kind: "transfer";
      readonly segment: number;
      readonly offset: number;
      readonly returning: boolean;
    };

/** Thrown to abandon an instruction. It never leaves the processor, so it needs no stack trace. */
export class Trap {
  constructor(readonly stop: Stop) {}
}

export function fault(name: FaultName): never {
  throw new Trap({ kind: "fault", fault: name });
}
