// Helpers for the console's drawing. The console draws rows of styled text, and measures their
// width in screen columns.
//
// A style is stored beside its text and never inside it, so no text can be mistaken for markup.

import { widthOf } from "../../base/character-width.js";
import type { Style } from "./styles.js";

/** A piece of text in one style. */
export interface Span {
  readonly text: string;
  readonly style: Style;
}

export type Row = readonly Span[];

export interface Point {
  readonly column: number;
  readonly row: number;
}

export const span = (text: string, style: Style = "plain"): Span => ({ text, style });

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);

function textWidth(text: string): number {
  if (isAscii(text)) return text.length;
  return [...text].reduce((width, character) => width + widthOf(character), 0);
}

export const rowWidth = (row: Row): number =>
  row.reduce((width, { text }) => width + textWidth(text), 0);

/** Returns as much of the start of the text as fits in `width` columns. */
function clipped(text: string, width: number): string {
  if (isAscii(text)) return text.slice(0, Math.max(0, width));
  let kept = "";
  let room = width;
  for (const character of text) {
    room -= widthOf(character);
    if (room < 0) break;
    kept += character;
  }
  return kept;
}

/** Returns the row, cut or padded to exactly `width` columns. */
export function fitted(row: Row, width: number, filler = span(" ")): Row {
  const spans: Span[] = [];
  let room = width;
  for (const { text, style } of row) {
    const kept = clipped(text, room);
    spans.push(span(kept, style));
    room -= textWidth(kept);
    if (kept !== text) break;
  }
  return [...spans, span(filler.text.repeat(Math.max(0, room)), filler.style)];
}

/** Returns text padded to the width of a table's column. Text that is too long ends in "…". */
export function cell(text: string, width: number): string {
  const kept = textWidth(text) > width ? `${clipped(text, width - 1)}…` : text;
  return kept + " ".repeat(Math.max(0, width - textWidth(kept)));
}

/** Breaks text into rows, at a space where possible. The first row has a width of its own. */
export function wrapped(text: string, firstWidth: number, laterWidth: number): string[] {
  const rows: string[] = [];
  for (let rest = text; ; ) {
    const head = clipped(rest, rows.length === 0 ? firstWidth : laterWidth);
    if (head === rest || head === "") return [...rows, rest];
    const blank = rest.lastIndexOf(" ", head.length);
    const end = blank > 0 ? blank : head.length;
    rows.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
}

/** Returns a bar that shows `value` as a part of `limit`. The bar is empty only if `value` is 0. */
export function gauge(value: number, limit: number, width: number, style: Style): Row {
  const room = Math.max(0, width);
  const filled = Math.min(room, Math.ceil((value / Math.max(1, limit)) * room));
  return [span("█".repeat(filled), style), span("░".repeat(room - filled), "faint")];
}

const EIGHTHS = " ▁▂▃▄▅▆▇█";

/**
 * Returns the rows of a bar chart of the latest values, with the newest at the right. A value equal
 * to `limit` fills the whole height.
 */
export function chart(
  values: readonly number[],
  limit: number,
  width: number,
  height: number,
): string[] {
  const bars = Array.from({ length: width }, (_, column) => {
    const value = values[values.length - width + column] ?? 0;
    return Math.ceil((value / Math.max(1, limit)) * height * 8);
  });
  return Array.from({ length: height }, (_, row) => {
    const floor = (height - 1 - row) * 8;
    const text = bars.map((eighths) => EIGHTHS[Math.max(0, Math.min(8, eighths - floor))]).join("");
    return floor === 0 ? text.replaceAll(" ", "_") : text;
  });
}
