// The console's few styles, in the terminal's own palette so that they suit light and dark alike.
//
// Colour only repeats what the text says, so nothing is lost without it.

export interface Look {
  /** Its number among the eight ANSI colours. */
  readonly colour?: number;
  readonly bold?: boolean;
  readonly inverse?: boolean;
}

const RED = 1;
const GREEN = 2;
const YELLOW = 3;
const CYAN = 6;

export const STYLES = {
  plain: {},
  strong: { bold: true },
  faint: { colour: CYAN },
  good: { colour: GREEN },
  advice: { colour: YELLOW, bold: true },
  alarm: { colour: RED, bold: true },
  bar: { inverse: true },
  chosen: { inverse: true, bold: true },
} satisfies Record<string, Look>;

export type Style = keyof typeof STYLES;
