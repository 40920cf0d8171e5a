// How many columns a character takes on a terminal.

/** Control codes, combining marks and joiners. The soft hyphen, U+00AD, does take a column. */
const NO_WIDTH = /(?!\u00ad)[\p{Cc}\p{Cf}\p{Mn}\p{Me}\u1160-\u11ff]/u;
const EMOJI = /(?!\p{Regional_Indicator})\p{Emoji_Presentation}/u;

/** The main blocks of Chinese, Japanese and Korean, which terminals draw two columns wide. */
const WIDE_BLOCKS = [
  [0x1100, 0x115f],
  [0x2e80, 0x303e],
  [0x3041, 0xa4cf],
  [0xac00, 0xd7a3],
  [0xf900, 0xfaff],
  [0xfe30, 0xfe6f],
  [0xff01, 0xff60],
  [0xffe0, 0xffe6],
  [0x20000, 0x3fffd],
] as const;

export function widthOf(character: string): number {
  if (character >= " " && character <= "~") return 1;
  if (NO_WIDTH.test(character)) return 0;
  const code = character.codePointAt(0) ?? 0;
  const wide = WIDE_BLOCKS.some(([first, last]) => code >= first && code <= last);
  return wide || EMOJI.test(character) ? 2 : 1;
}
