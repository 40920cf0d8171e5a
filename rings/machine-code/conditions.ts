// The names and explanations of the conditions that machine code can raise. A condition is how a
// fault or a refusal is reported to the process's handler, and so to the user.

import type { Refusal, RefusalCode } from "../../base/refusal.js";
import type { FaultName } from "../../emu/cpu/processor.js";
import type { Condition } from "../native.js";

export type Cause = Pick<Condition, "name" | "explanation">;

/** The condition names of some refusals. Any other refusal uses its own code as the name. */
const REFUSALS: Partial<Record<RefusalCode, string>> = {
  ring_brackets: "ring_violation",
  no_access: "access_violation",
  no_entry: "missing_segment",
  quota_overflow: "record_quota_overflow",
};

const FAULTS: Record<FaultName, string> = {
  mme1: "The program executed mme1, which this system does not handle",
  mme2: "The program executed mme2, which this system does not handle",
  mme3: "The program executed mme3, which this system does not handle",
  mme4: "The program executed mme4, outside native code",
  derail: "The program executed drl",
  fault_tag_1: "An address had fault tag 1",
  fault_tag_2: "An instruction had fault tag 2, which belongs on a link",
  fault_tag_3: "An address had fault tag 3",
  illegal_opcode: "The word is no instruction of the 645",
  privileged_instruction: "The instruction is for master mode, and programs run in slave mode",
  illegal_modifier: "The instruction cannot take that modifier",
  illegal_repeat: "That instruction cannot be repeated in that way",
  overflow: "The result does not fit, and the overflow mask is off",
  exponent_overflow: "The floating-point result is too large",
  exponent_underflow: "The floating-point result is too small",
  divide_check: "The divisor is zero, or the quotient does not fit",
  lockup: "A chain of indirect words or of xec instructions does not end",
};

export const refusalCause = ({ code, message }: Refusal): Cause => ({
  name: REFUSALS[code] ?? code,
  explanation: message,
});

export const faultCause = (name: FaultName): Cause => ({ name, explanation: `${FAULTS[name]}.` });
