// Defines what a benchmark suite reports, compares each figure with its goal, and lays the report
// out as text.

import { columns } from "../base/phrases.js";

export interface Options {
  readonly json: boolean;
  readonly users?: number;
  readonly pdt?: number;
  readonly samples?: number;
  readonly image?: string;
  readonly login?: string;
  readonly kernels?: string;
  readonly peer?: string;
}

export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
}

export interface Goal {
  /**
   * What the bounds apply to: the figure divided by its baseline, the figure minus its baseline, or
   * the figure itself.
   */
  readonly by: "ratio" | "difference" | "itself";
  readonly atMost?: number;
  readonly atLeast?: number;
}

export interface Row extends Figure {
  /** The figure to compare with, which is measured in the same run. */
  readonly baseline?: Figure;
  readonly goal?: Goal;
}

/** A table of further detail. The first row of `cells` holds the headings. */
export interface Table {
  readonly title: string;
  readonly cells: readonly (readonly (string | number)[])[];
}

export interface Report {
  readonly rows: readonly Row[];
  readonly tables?: readonly Table[];
  /** What `--json` prints in place of the usual form, when only this suite is run. */
  readonly json?: unknown;
}

export type Suite = (options: Options) => Promise<Report>;

export const progress = (doing: string): void => console.error(`  ${doing}...`);

/**
 * Formats a number to three significant digits, or to a whole number from 1,000 up. No figure here
 * is more accurate than that.
 */
export const rounded = (value: number): string =>
  Math.abs(value) >= 1000
    ? Math.round(value).toLocaleString("en")
    : String(Number(value.toPrecision(3)));

/** Returns the number to compare with the goal, or undefined if that needs a missing baseline. */
export function standing({ value, baseline, goal }: Row): number | undefined {
  if (goal?.by === "itself") return value;
  if (baseline === undefined) return undefined;
  return goal?.by === "difference" ? value - baseline.value : value / baseline.value;
}

/** Returns whether a row meets its goal, or undefined if the row cannot be judged. */
export function isMet(row: Row): boolean | undefined {
  const number = standing(row);
  if (row.goal === undefined || number === undefined) return undefined;
  return (
    number <= (row.goal.atMost ?? Number.POSITIVE_INFINITY) &&
    number >= (row.goal.atLeast ?? Number.NEGATIVE_INFINITY)
  );
}

function cellsOf(row: Row): string[] {
  const { name, value, unit, baseline, goal } = row;
  const formatted = (number: number): string =>
    (goal?.by ?? "ratio") === "ratio"
      ? `${rounded(number)} x`
      : `${goal?.by === "difference" && number >= 0 ? "+" : ""}${rounded(number)} ${unit}`;
  const number = standing(row);
  const bound =
    goal?.atMost === undefined
      ? `at least ${formatted(goal?.atLeast ?? 0)}`
      : `at most ${formatted(goal.atMost)}`;
  const met = isMet(row);
  return [
    name,
    `${rounded(value)} ${unit}`,
    baseline === undefined ? "" : `${baseline.name}: ${rounded(baseline.value)} ${baseline.unit}`,
    number === undefined || goal?.by === "itself" ? "" : formatted(number),
    met === undefined ? "" : `${bound}: ${met ? "met" : "MISSED"}`,
  ];
}

export function reportLines(name: string, { rows, tables = [] }: Report): string[] {
  const formatted = (cell: string | number): string =>
    typeof cell === "number" ? rounded(cell) : cell;
  return [
    ...columns([[name, "measured", "baseline", "against it", "goal"], ...rows.map(cellsOf)]),
    ...tables.flatMap(({ title, cells }) => [
      "",
      title,
      ...columns(cells.map((row) => row.map(formatted))),
    ]),
    "",
  ];
}
