// Finds where an escape sequence ends, by the grammar of ECMA-48 and the exceptions that real
// terminals make to it. What a sequence means is in key-table.ts.
//
// Every function takes a spelling: the printing characters that have followed the ESC so far.

/** The starts of a control string, which is how a terminal replies with text. */
const CONTROL_STRING = /^[\]P_^X]/;

/** The starts of the replies that terminals are known to send, as in `]11;rgb:` or `P1$r`. */
const REPLY = /^(\]\d|P\d*[$+!>=]|_G)/;

/** ESC [ or ESC O with numbers, the ESC [ [ of the Linux console, or a choice of character set. */
const UNFINISHED = /^(|\[[0-?]*[ -/]*|O[\d;]*|\[\[|[()])$/;

/** rxvt ends a shifted key with `$`, which by the grammar would need another character. */
const RXVT_SHIFTED = /^\[\d+\$$/;

export const isControlString = (spelling: string): boolean => CONTROL_STRING.test(spelling);

export const isReply = (spelling: string): boolean => REPLY.test(spelling);

/** Whether the sequence is complete. A control string is complete only at its terminator. */
export const isComplete = (spelling: string): boolean =>
  !isControlString(spelling) && (!UNFINISHED.test(spelling) || RXVT_SHIFTED.test(spelling));

/** Whether a printing character can come next. If it cannot, it is ordinary typing. */
export function canContinue(spelling: string, character: string): boolean {
  if (spelling === "[[") return /[A-E]/.test(character);
  if (spelling === "(" || spelling === ")") return /[012AB]/.test(character);
  if (spelling.startsWith("O")) return /[\d;A-Za-z]/.test(character);
  return true;
}

/**
 * Whether a character that comes after a short pause is still part of the sequence. A slow network
 * can split an arrow key in this way. A letter that comes so long after ESC was typed by itself.
 */
export function survivesShortPause(spelling: string, character: string): boolean {
  if (spelling === "") return "[O]".includes(character);
  return /^[[O]/.test(spelling) || isReply(spelling + character);
}
