// Combines the console's panels into a frame, which is one whole screen as rows of styled text. The
// frame includes the lines that separate the panels.

import type { ScreenSize } from "../connection.js";
import type { Place } from "./layout.js";
import { fitted, type Point, type Row, rowWidth, type Span, span } from "./text.js";

export interface Panel {
  /**
   * The text in the rule (horizontal line) above the panel. A panel with no heading has no rule.
   */
  readonly heading?: Row;
  /** Text for the right end of the rule. It is shown only if there is room. */
  readonly remark?: Span | undefined;
  readonly body: readonly Row[];
  /** The cursor's position, counted from the top left of the body. */
  readonly cursor?: Point | undefined;
}

export interface Frame {
  /** The rows of the screen. Each row is exactly as wide as the screen. */
  readonly rows: readonly Row[];
  readonly cursor: Point | undefined;
}

export type PlacedPanel = Place & Panel;

/** One column of the horizontal line above a panel. */
export const RULE = span("─", "faint");

/** Returns a heading with a panel's name, highlighted if the panel has the keyboard. */
export const title = (name: string, focused = false): Row => [
  RULE,
  span(` ${name} `, focused ? "chosen" : "strong"),
];

function headingRow(heading: Row, remark: Span | undefined, width: number): Row {
  const end = remark === undefined ? [] : [span(` ${remark.text} `, remark.style), RULE];
  const room = width - rowWidth(end);
  return room < rowWidth(heading)
    ? fitted(heading, width, RULE)
    : [...fitted(heading, room, RULE), ...end];
}

const bodyTop = ({ heading, top }: PlacedPanel): number => (heading === undefined ? top : top + 1);

function rowOf(panel: PlacedPanel, row: number): Row {
  const { heading, remark, body, width } = panel;
  return heading !== undefined && row === panel.top
    ? headingRow(heading, remark, width)
    : fitted(body[row - bodyTop(panel)] ?? [], width);
}

function divider(left: PlacedPanel, right: PlacedPanel, row: number): Span {
  if (row === left.top) return span(row === right.top ? "┬" : "┤", "faint");
  return span(row === right.top ? "├" : "│", "faint");
}

function rowAcross(panels: readonly PlacedPanel[], row: number): Row {
  const crossed = panels
    .filter(({ top, height }) => row >= top && row < top + height)
    .sort((one, other) => one.left - other.left);
  return crossed.flatMap((panel, index) => {
    const before = crossed[index - 1];
    return [...(before === undefined ? [] : [divider(before, panel, row)]), ...rowOf(panel, row)];
  });
}

function cursorOf(panel: PlacedPanel): Point[] {
  if (panel.cursor === undefined) return [];
  const row = bodyTop(panel) + panel.cursor.row;
  const column = panel.left + Math.min(panel.cursor.column, panel.width - 1);
  return row >= bodyTop(panel) && row < panel.top + panel.height ? [{ column, row }] : [];
}

/** Builds a frame from its top row, its panels and its bottom row. */
export function compose(
  { columns, rows }: ScreenSize,
  first: Row,
  panels: readonly PlacedPanel[],
  last: Row,
): Frame {
  const rowAt = (row: number): Row => {
    if (row === 0) return fitted(first, columns, span(" ", "bar"));
    return row === rows - 1 ? fitted(last, columns) : rowAcross(panels, row);
  };
  return {
    rows: Array.from({ length: rows }, (_, row) => rowAt(row)),
    cursor: panels.flatMap(cursorOf)[0],
  };
}
