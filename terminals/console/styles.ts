// The console's text styles. They use the terminal's own palette of colours, so that they suit both
// light and dark backgrounds.
//
// Colour only repeats what the text says, so no information is lost on a terminal without colour.

export interface Look {
  /** The colour's number among the eight standard terminal colours. */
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
