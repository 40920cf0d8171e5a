// Draws docs/console.svg from a real run of the program. The script fills the starter site with
// users, and then logs Smith in, which preempts one of them.
//
//   node scripts/picture.mjs [FILE [COLUMNS ROWS [PACE [PORT]]]]
//
// PACE is the time between logins, in milliseconds. The pauses give the load graph a history.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { KEYS, Screen } from "./screen.mjs";

const [file = "docs/console.svg", cols = 132, rows = 36, pace = 20_000, port = "6450"] =
  process.argv.slice(2);

const CELL = { width: 9, height: 18, baseline: 13.5 };
const MARGIN = 10;
const GROUND = "#14181d";
const INK = "#d5dae0";
const COLOURS = { 1: "#ff7b72", 2: "#6fcf7f", 3: "#f0c75e", 6: "#4f9fae" };

/**
 * Line and block characters are drawn as rectangles, because a font may leave gaps between them.
 * Each rectangle is [left, top, width, height] in fractions of a cell, with an optional opacity.
 */
const ACROSS = [0, 0.47, 1, 0.06];
const UPRIGHT = [0.44, 0, 0.12, 1];
const SHAPES = {
  "─": [ACROSS],
  "│": [UPRIGHT],
  "┬": [ACROSS, [0.44, 0.5, 0.12, 0.5]],
  "├": [UPRIGHT, [0.5, 0.47, 0.5, 0.06]],
  "┤": [UPRIGHT, [0, 0.47, 0.5, 0.06]],
  "░": [[0, 0.15, 1, 0.7, 0.25]],
  ...Object.fromEntries(
    [..."▁▂▃▄▅▆▇█"].map((block, index) => [block, [[0, (7 - index) / 8, 1, (index + 1) / 8]]]),
  ),
};

async function stagePreemption(screen) {
  await screen.shows(/login Smith/);
  for (const number of [1, 2, 3, 4]) {
    await screen.login("Brown", `con0${number}`);
    if (number === 3) screen.type("basic\r10 goto 10\rrun\r");
    await pause(Number(pace));
    screen.type(KEYS.newTerminal);
  }
  await screen.login("Smith", "con05");
  screen.type(KEYS.nextTerminal);
  await screen.shows(/out in \d+s/, /Preempted by/, /has 2\d seconds/);
}

/** Splits a row of the screen into runs of neighbouring cells that have the same style. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const character = cell.getChars() || " ";
    const look = {
      colour: COLOURS[cell.getFgColor()] ?? INK,
      bold: cell.isBold() !== 0,
      inverse: cell.isInverse() !== 0,
      shapes: SHAPES[character],
    };
    const last = runs.at(-1);
    if (last && Object.keys(look).every((key) => last[key] === look[key])) last.text += character;
    else runs.push({ ...look, column, text: character });
  }
  return runs;
}

const rounded = (number) => Number(number.toFixed(1));
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function drawRun({ column, text, colour, bold, inverse, shapes }, row) {
  const box = ([left, top, width, height, opacity]) =>
    `<rect x="${rounded((column + left) * CELL.width)}" y="${rounded((row + top) * CELL.height)}" width="${rounded(width * text.length * CELL.width)}" height="${rounded(height * CELL.height)}" fill="${colour}"${opacity ? ` opacity="${opacity}"` : ""}/>`;
  if (shapes) return shapes.map(box);
  const words = [...text.matchAll(/\S+(?: \S+)*/g)].map(
    ({ 0: phrase, index }) =>
      `<text x="${(column + index) * CELL.width}" y="${row * CELL.height + CELL.baseline}" textLength="${phrase.length * CELL.width}" fill="${inverse ? GROUND : colour}"${bold ? ' font-weight="bold"' : ""}>${escaped(phrase)}</text>`,
  );
  return inverse ? [box([0, 0, 1, 1]), ...words] : words;
}

function svgOf({ lines, terminal }) {
  const width = terminal.cols * CELL.width + 2 * MARGIN;
  const height = terminal.rows * CELL.height + 2 * MARGIN;
  const drawn = lines.map((line, row) =>
    runsOf(line)
      .flatMap((run) => drawRun(run, row))
      .join(""),
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>The mx645 console, during a preemption</title>
<rect width="${width}" height="${height}" rx="6" fill="${GROUND}"/>
<g transform="translate(${MARGIN} ${MARGIN})" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15" shape-rendering="crispEdges">
${drawn.join("\n")}
</g>
</svg>
`;
}

const folder = mkdtempSync(join(tmpdir(), "mx645-picture-"));
const screen = new Screen([process.execPath, resolve("dist/mx645.js"), "boot", "--port", port], {
  cwd: folder,
  cols: Number(cols),
  rows: Number(rows),
});
try {
  await stagePreemption(screen);
  writeFileSync(file, svgOf(screen));
} finally {
  screen.child.kill("SIGTERM");
  await screen.exit;
  rmSync(folder, { recursive: true, force: true });
}
