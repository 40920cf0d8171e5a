// Numbers as they are written, and the lists of data that follow DATA or answer INPUT.

import { asMeant, CURLED_STRING, lookAlikeNote } from "../../base/look-alike-characters.js";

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

const STRAIGHT_ITEM = /\s*("[^"]*")\s*(,|$)|([^",]*)(,|$)/y;
const CURLED_ITEM = new RegExp(`\\s*("[^"]*"|${CURLED_STRING})\\s*(,|$)|([^",]*)(,|$)`, "y");

/**
 * The data between commas, or else what is wrong with them. Curly quotes are part of an item's
 * text, unless the list is known to be `curled` by a word processor.
 */
export function dataIn(list: string, curled = false): Datum[] | string {
  const data: Datum[] = [];
  const datum = new RegExp(curled ? CURLED_ITEM : STRAIGHT_ITEM);
  for (;;) {
    const match = datum.exec(list);
    if (match === null) return "Quotes must enclose a whole item, and commas part the items";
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

/** A problem in some data, with any look-alike among them named. It has no final full stop. */
export function withDataNote(problem: string, data: string): string {
  const note = lookAlikeNote(data.replace(/"[^"]*"/g, ""));
  return note === undefined ? problem : `${problem}. ${note.slice(0, -1)}`;
}
