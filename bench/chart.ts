// Draws the bar chart of docs/performance.md, as SVG. Each figure that has a goal gets a bar, whose
// length is the figure's share of what the goal allows.

import { isMet, type Row, rounded, standing } from "./report.js";

const ROW_HEIGHT = 24;
const LABEL_WIDTH = 390;
/** The length of a bar that exactly meets its goal, in pixels. Bars are cut off at twice this. */
const GOAL_WIDTH = 190;
const TOP = 48;

const escaped = (text: string): string =>
  text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/**
 * Returns a figure as a share of its goal, where 1 exactly meets the goal. If the goal is a
 * minimum, as it is for a speed, the share is inverted. A shorter bar is therefore always better.
 */
function shareOf(row: Row): number {
  const number = standing(row) ?? 0;
  return Math.max(
    0,
    row.goal?.atMost === undefined ? (row.goal?.atLeast ?? 0) / number : number / row.goal.atMost,
  );
}

export function chartOf(allRows: readonly Row[]): string {
  const rows = allRows.filter((row) => isMet(row) !== undefined);
  const [width, height] = [LABEL_WIDTH + 2 * GOAL_WIDTH + 90, TOP + rows.length * ROW_HEIGHT + 12];
  const goalAt = LABEL_WIDTH + GOAL_WIDTH;
  const bars = rows.flatMap((row, index) => {
    const y = TOP + index * ROW_HEIGHT;
    const length = Math.max(1, Math.round(Math.min(2, shareOf(row)) * GOAL_WIDTH));
    return [
      `<text x="${LABEL_WIDTH - 8}" y="${y + 13}" text-anchor="end">${escaped(row.name)}</text>`,
      `<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="17" fill="${isMet(row) ? "#4c78a8" : "#d9662b"}"/>`,
      `<text x="${Math.max(LABEL_WIDTH + length, goalAt) + 6}" y="${y + 13}">${escaped(`${rounded(row.value)} ${row.unit}`)}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    "<title>Each cost, as a share of what its goal allows</title>",
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="22" font-weight="bold">Each cost, as a share of what its goal allows. Shorter is better.</text>`,
    `<text x="${goalAt}" y="${TOP - 9}" text-anchor="middle">goal</text>`,
    ...bars,
    `<line x1="${goalAt}" x2="${goalAt}" y1="${TOP - 5}" y2="${height - 8}" stroke="#222" stroke-dasharray="3 3"/>`,
    "</svg>\n",
  ].join("\n");
}
