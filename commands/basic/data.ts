// Parses Basic's numbers, and the lists of items that follow DATA or that the user types in reply
// to INPUT.

import { asMeant, CURLED_STRING, lookAlikeNote } from "../../base/look-alike-characters.js";

/** One item of a DATA statement or of a reply to INPUT. */
export interface Datum {
  readonly text: string;
  /** The item's value if it is an unquoted number. The value may be outside the 645's range. */
  readonly value: number | undefined;
}

const NUMERAL = /^[-+]?(\d+(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?$/i;

/**
 * Returns the value of a written number, or undefined if the text is not a number. A nonzero number
 * that is too small even for the host becomes `Number.MIN_VALUE`, so that the underflow is still
 * reported.
 */
export function numberWritten(text: string): number | undefined {
  const significand = NUMERAL.exec(text)?.[1];
  if (significand === undefined) return undefined;
  return Number(text) || (/[1-9]/.test(significand) ? Number.MIN_VALUE : 0);
}

const STRAIGHT_ITEM = /\s*("[^"]*")\s*(,|$)|([^",]*)(,|$)/y;
const CURLED_ITEM = new RegExp(`\\s*("[^"]*"|${CURLED_STRING})\\s*(,|$)|([^",]*)(,|$)`, "y");

/**
 * Returns the items of a comma-separated list, or a message if the list has a problem. Curly quotes
 * enclose an item only if `curled` is true, which means that a word processor has changed the
 * quotes. Otherwise they are part of the item's text.
 */
export function dataIn(list: string, curled = false): Datum[] | string {
  const data: Datum[] = [];
  const datum = new RegExp(curled ? CURLED_ITEM : STRAIGHT_ITEM);
  for (;;) {
    const match = datum.exec(list);
    if (match === null) return "Quotes must enclose a whole item, and commas separate the items";
    const [, quoted, afterQuoted, bare = "", afterBare] = match;
    const text = quoted?.slice(1, -1) ?? bare.trim();
    if (quoted === undefined && text === "") return 'An item is missing. An empty string is ""';
    data.push({
      text,
      value: quoted === undefined ? numberWritten(asMeant(text).trim()) : undefined,
    });
    if ((afterQuoted ?? afterBare) === "") return data;
  }
}

/**
 * Returns the problem with an added note if the data has a look-alike character outside quotes. The
 * result has no final full stop.
 */
export function withDataNote(problem: string, data: string): string {
  const note = lookAlikeNote(data.replace(/"[^"]*"/g, ""));
  return note === undefined ? problem : `${problem}. ${note.slice(0, -1)}`;
}
