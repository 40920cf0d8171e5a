// Finds where an escape sequence ends. An escape sequence is the code ESC followed by a few
// characters; terminals send one for an arrow key, for example. The rules are those of the standard
// ECMA-48, with the exceptions that real terminals make. key-table.ts says what each sequence
// means.
//
// Every function here takes a "spelling": the printing characters that have followed the ESC so
// far.

/** Matches the start of a control string, the kind of sequence in which a terminal sends text. */
const CONTROL_STRING = /^[\]P_^X]/;

/** Matches the start of a reply that terminals are known to send, such as `]11;rgb:` or `P1$r`. */
const REPLY = /^(\]\d|P\d*[$+!>=]|_G)/;

/**
 * Matches a sequence that needs more characters: ESC alone, ESC [ or ESC O with any numbers, the
 * ESC [ [ of the Linux console, or the start of a choice of character set.
 */
const UNFINISHED = /^(|\[[0-?]*[ -/]*|O[\d;]*|\[\[|[()])$/;

/**
 * Matches a shifted key from the rxvt terminal. rxvt ends the sequence with `$`, although the
 * standard requires another character after `$`.
 */
const RXVT_SHIFTED = /^\[\d+\$$/;

export const isControlString = (spelling: string): boolean => CONTROL_STRING.test(spelling);

export const isReply = (spelling: string): boolean => REPLY.test(spelling);

/**
 * Returns whether the sequence is complete. Always returns false for a control string, which ends
 * only with a terminator that keys.ts looks for.
 */
export const isComplete = (spelling: string): boolean =>
  !isControlString(spelling) && (!UNFINISHED.test(spelling) || RXVT_SHIFTED.test(spelling));

/**
 * Returns whether a printing character can come next in the sequence. A character that cannot is
 * ordinary typing.
 */
export function canContinue(spelling: string, character: string): boolean {
  if (spelling === "[[") return /[A-E]/.test(character);
  if (spelling === "(" || spelling === ")") return /[012AB]/.test(character);
  if (spelling.startsWith("O")) return /[\d;A-Za-z]/.test(character);
  return true;
}

/**
 * Returns whether a character that arrives after a short pause still belongs to the sequence. A
 * slow network can put such a pause inside an arrow key. But a letter that arrives this long after
 * ESC was typed separately.
 */
export function survivesShortPause(spelling: string, character: string): boolean {
  if (spelling === "") return "[O]".includes(character);
  return /^[[O]/.test(spelling) || isReply(spelling + character);
}
