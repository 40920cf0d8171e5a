// The one error that means "you may not" or "that cannot be", as opposed to a bug.
//
// Whoever is refused sees `reason. Subject`. Programs tell refusals apart by their code, whose
// place in the list is also its number for machine code, so new codes go at the end.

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
    // A refusal is an answer, and nobody reads its stack. Taking one costs more than most gates do.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(`${reason}. ${subject}`.trimEnd());
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export const isRefusal = (error: unknown, ...codes: RefusalCode[]): error is Refusal =>
  error instanceof Refusal && (codes.length === 0 || codes.includes(error.code));

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
