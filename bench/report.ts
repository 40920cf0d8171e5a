// What a suite reports, and its form as a table.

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
  /** How the figure is set against its baseline: as a multiple, or by how much it is greater. */
  readonly by: "ratio" | "difference" | "itself";
  readonly atMost?: number;
  readonly atLeast?: number;
}

export interface Row extends Figure {
  /** Measured in the same run. */
  readonly baseline?: Figure;
  readonly goal?: Goal;
}

/** More detail than rows can hold: a heading row, and then the others. */
export interface Table {
  readonly title: string;
  readonly cells: readonly (readonly (string | number)[])[];
}

export interface Report {
  readonly rows: readonly Row[];
  readonly tables?: readonly Table[];
  /** For `--json` with this suite alone, in place of the usual form. */
  readonly json?: unknown;
}

export type Suite = (options: Options) => Promise<Report>;

export const progress = (doing: string): void => console.error(`  ${doing}...`);

/** Three significant digits, which is more than any figure here can bear. */
export const rounded = (value: number): string =>
  Math.abs(value) >= 1000
    ? Math.round(value).toLocaleString("en")
    : String(Number(value.toPrecision(3)));

/** The number that the goal is about. */
export function standing({ value, baseline, goal }: Row): number | undefined {
  if (goal?.by === "itself") return value;
  if (baseline === undefined) return undefined;
  return goal?.by === "difference" ? value - baseline.value : value / baseline.value;
}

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
  const spelt = (number: number): string =>
    (goal?.by ?? "ratio") === "ratio"
      ? `${rounded(number)} x`
      : `${goal?.by === "difference" && number >= 0 ? "+" : ""}${rounded(number)} ${unit}`;
  const number = standing(row);
  const bound =
    goal?.atMost === undefined
      ? `at least ${spelt(goal?.atLeast ?? 0)}`
      : `at most ${spelt(goal.atMost)}`;
  const met = isMet(row);
  return [
    name,
    `${rounded(value)} ${unit}`,
    baseline === undefined ? "" : `${baseline.name}: ${rounded(baseline.value)} ${baseline.unit}`,
    number === undefined || goal?.by === "itself" ? "" : spelt(number),
    met === undefined ? "" : `${bound}: ${met ? "met" : "MISSED"}`,
  ];
}

export function reportLines(name: string, { rows, tables = [] }: Report): string[] {
  const spelt = (cell: string | number): string =>
    typeof cell === "number" ? rounded(cell) : cell;
  return [
    ...columns([[name, "measured", "baseline", "against it", "goal"], ...rows.map(cellsOf)]),
    ...tables.flatMap(({ title, cells }) => [
      "",
      title,
      ...columns(cells.map((row) => row.map(spelt))),
    ]),
    "",
  ];
}
