// Says how many columns a character takes on a terminal.
//
// Most characters take one column. Chinese, Japanese and Korean characters and most emoji take two,
// and a character that only changes the one before it, such as an accent, takes none.

import { eastAsianWidth } from "get-east-asian-width";

/**
 * Matches the characters that take no column: control codes, combining marks and joiners. The soft
 * hyphen, U+00AD, is left out because terminals do draw it.
 */
const NO_WIDTH = /(?!\u00ad)[\p{Cc}\p{Cf}\p{Mn}\p{Me}\u1160-\u11ff]/u;

/** Returns the number of columns that one character takes: 0, 1 or 2. */
export function widthOf(character: string): number {
  if (character >= " " && character <= "~") return 1;
  if (NO_WIDTH.test(character)) return 0;
  return eastAsianWidth(character.codePointAt(0) ?? 0);
}
