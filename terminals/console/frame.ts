// A whole screen as data: the panels in their places, with the lines that part them.

import type { ScreenSize } from "../connection.js";
import type { Place } from "./layout.js";
import { fitted, type Point, type Row, rowWidth, type Span, span } from "./text.js";

export interface Panel {
  /** It is set into the line above the panel. A panel without one has no such line. */
  readonly heading?: Row;
  /** At the right of that line, if there is room. */
  readonly remark?: Span | undefined;
  readonly body: readonly Row[];
  /** Within the body. */
  readonly cursor?: Point | undefined;
}

export interface Frame {
  /** Each is exactly as wide as the screen. */
  readonly rows: readonly Row[];
  readonly cursor: Point | undefined;
}

export type PlacedPanel = Place & Panel;

export const RULE = span("─", "faint");

/** A panel's name, which stands out while it has the keyboard. */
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
