// Defines `Refusal`, the error that is thrown when the system says no to a user. A refusal is a
// normal answer, such as "you have no access" or "there is no such entry", and is not a bug.
//
// The user sees the reason, a full stop, and then the subject. Programs tell refusals apart by
// their codes. Machine code knows a code by its position in the list, so add new codes only at the
// end.

export const REFUSAL_CODES = [
  "bad_argument",
  "bad_pathname",
  "no_entry",
  "name_duplication",
  "wrong_kind",
  "no_access",
  "ring_brackets",
  "out_of_bounds",
  "quota_overflow",
  "limit_reached",
  "damaged",
  "disk_failure",
  "not_done",
  "internal_error",
  "linkage_error",
  "stack_overflow",
  "no_command",
] as const;

export type RefusalCode = (typeof REFUSAL_CODES)[number];

export class Refusal extends Error {
  /**
   * @param reason A sentence or two, without the final full stop.
   * @param subject What was refused: usually a pathname.
   */
  constructor(
    readonly code: RefusalCode,
    readonly reason: string,
    readonly subject = "",
  ) {
    // Recording a stack trace takes longer than most gate calls do, and nobody reads the trace of a
    // refusal. Stack traces are therefore turned off while the error is created.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(`${reason}. ${subject}`.trimEnd());
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Checks that an error is a refusal with one of these codes, or any refusal if none is given. */
export const isRefusal = (error: unknown, ...codes: RefusalCode[]): error is Refusal =>
  error instanceof Refusal && (codes.length === 0 || codes.includes(error.code));

/** Returns the message of a thrown value, which need not be an `Error`. */
export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
