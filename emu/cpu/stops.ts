// The reasons why the processor stops running a program.
//
// Every stop except the timer's is exact. This means that the instruction counter (IC) points to
// the instruction that caused the stop, and that registers and memory are as they were before that
// instruction. Running the processor again therefore retries the instruction.

export type FaultName =
  | "mme1"
  | "mme2"
  | "mme3"
  | "mme4"
  | "derail"
  | "fault_tag_1"
  /** An instruction itself has fault tag 2. On an indirect word, the tag is a linkage fault. */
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
  /** A linkage fault: the indirect word at this address has fault tag 2, so it needs the linker. */
  | { readonly kind: "linkage"; readonly segment: number; readonly offset: number }
  /**
   * The program tried to transfer to this address, and the descriptors do not allow it, so the
   * supervisor must decide. `returning` is true if the instruction is the return, `rtcd`.
   */
  | {
      readonly kind: "transfer";
      readonly segment: number;
      readonly offset: number;
      readonly returning: boolean;
    };

/**
 * Thrown to abandon an instruction. The processor always catches a `Trap`, so the class does not
 * extend `Error`, which would spend time on a stack trace.
 */
export class Trap {
  constructor(readonly stop: Stop) {}
}

/** Abandons the current instruction with the named fault. */
export function fault(name: FaultName): never {
  throw new Trap({ kind: "fault", fault: name });
}
