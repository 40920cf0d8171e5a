// Numbers as they are written, and the lists of data that follow DATA or answer INPUT.

export interface Datum {
  readonly text: string;
  /** Present if it is a number without quotes. It may lie outside the machine's range. */
  readonly value: number | undefined;
}

const NUMERAL = /^[-+]?(\d+(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?$/i;

/** What is too small even for the host stays above zero, so that it is seen to underflow. */
export function numberWritten(text: string): number | undefined {
  const significand = NUMERAL.exec(text)?.[1];
  if (significand === undefined) return undefined;
  return Number(text) || (/[1-9]/.test(significand) ? Number.MIN_VALUE : 0);
}

/** The data between commas, or else what is wrong with them. */
export function dataIn(list: string): Datum[] | string {
  const data: Datum[] = [];
  const datum = /\s*"([^"]*)"\s*(,|$)|([^",]*)(,|$)/y;
  for (;;) {
    const match = datum.exec(list);
    if (match === null) return "Quotes must enclose a whole item, and commas part the items";
    const [, quoted, afterQuoted, bare = "", afterBare] = match;
    const text = quoted ?? bare.trim();
    if (quoted === undefined && text === "") return 'An item is missing. An empty string is ""';
    data.push({ text, value: quoted === undefined ? numberWritten(text) : undefined });
    if ((afterQuoted ?? afterBare) === "") return data;
  }
}
