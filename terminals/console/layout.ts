// Decides where each of the console's panels goes, for a screen of any size.
//
// The first row is the title, and the last row lists the keys. Panels fill the rest, with one
// column between neighbours. A large screen shows every panel at once. A small screen shows a
// summary of the system, and gives the remaining space to the part that has the keyboard.

import type { ScreenSize } from "../connection.js";

/** The part of the console that receives the keys. */
export type Focus = "terminal" | "users" | "operator";

/** The name of a panel. A number means the built-in terminal with that number. */
export type PanelName =
  ("summary" | "load" | "scheduler" | "projects") | ("users" | "segments" | "operator") | number;

interface Area {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The rectangle of the screen that one panel occupies. */
export interface Place extends Area {
  readonly name: PanelName;
}

/** The parts of the console's state that affect the layout. */
export interface LayoutState {
  readonly focus: Focus;
  /** Whether the part that has the keyboard fills the whole screen. */
  readonly zoomed: boolean;
  /** The numbers of the built-in terminals, most recently used first. */
  readonly terminals: readonly number[];
}

/** The smallest screen with room for the users and an address space side by side. */
const LARGE: ScreenSize = { columns: 132, rows: 36 };
/** The smallest screen that shows more than the part that has the keyboard. */
const SMALL: ScreenSize = { columns: 60, rows: 18 };
/** The width that each terminal needs when they are side by side, so that messages do not wrap. */
const LEAST_TERMINAL_WIDTH = 79;
/**
 * The smallest height of a terminal's panel, including its heading. A screen that is wide enough
 * for two terminals already shows two, so there each can be tall enough for a whole login.
 */
const LEAST_TERMINAL_HEIGHT = { stacked: 6, sideBySide: 9 };
/** The widths that the contents of the scheduler panel and the users panel need. */
const SCHEDULER_WIDTH = 47;
const USERS_WIDTH = 62;
/** The width needed for a project's name and its count of primary lines. */
const PROJECTS_WIDTH = 17;

/** A function that fills an area with panels. */
type Tiling = (area: Area) => Place[];

/**
 * A size and what to put there. Parts of size `REST` share equally the space that the others leave.
 */
type Part = readonly [size: number, tiling: Tiling];
const REST = 0;

const panel =
  (name: PanelName): Tiling =>
  (area) => [{ ...area, name }];

/**
 * Divides a length among parts, with `gap` between them, and returns the places of all their
 * panels.
 */
function divide(
  length: number,
  gap: number,
  parts: readonly Part[],
  piece: (start: number, size: number) => Area,
): Place[] {
  let spare = parts.reduce((left, [size]) => left - size - gap, length + gap);
  let sharers = parts.filter(([size]) => size === REST).length;
  let start = 0;
  return parts.flatMap(([wanted, tiling]) => {
    const size = wanted === REST ? Math.ceil(spare / sharers--) : wanted;
    if (wanted === REST) spare -= size;
    const places = tiling(piece(start, size));
    start += size + gap;
    return places;
  });
}

const down =
  (...parts: Part[]): Tiling =>
  (area) =>
    divide(area.height, 0, parts, (start, height) => ({ ...area, top: area.top + start, height }));

const across =
  (...parts: Part[]): Tiling =>
  (area) =>
    divide(area.width, 1, parts, (start, width) => ({ ...area, left: area.left + start, width }));

/** Arranges as many of the most recently used terminals as fit, in the order of their numbers. */
const terminalGrid =
  (numbers: readonly number[]): Tiling =>
  (area) => {
    const fitAcross = Math.max(1, Math.floor((area.width + 1) / (LEAST_TERMINAL_WIDTH + 1)));
    const leastHeight = LEAST_TERMINAL_HEIGHT[fitAcross > 1 ? "sideBySide" : "stacked"];
    const fitDown = Math.max(1, Math.floor(area.height / leastHeight));
    const waiting = numbers.slice(0, fitAcross * fitDown).sort((one, other) => one - other);
    const stacks: Part[] = [];
    for (let left = Math.min(fitAcross, waiting.length); left > 0; left--) {
      const stack = waiting.splice(0, Math.floor(waiting.length / left));
      stacks.push([REST, down(...stack.map((number): Part => [REST, panel(number)]))]);
    }
    return across(...stacks)(area);
  };

function large({ columns, rows }: ScreenSize, { focus, terminals }: LayoutState): Tiling {
  const half = Math.floor(columns / 2);
  const usersWidth = half > LEAST_TERMINAL_WIDTH ? half : USERS_WIDTH;
  const meters = across(
    [usersWidth, panel("load")],
    [SCHEDULER_WIDTH, panel("scheduler")],
    [REST, panel("projects")],
  );
  return down(
    [6, meters],
    [
      Math.floor(rows * (focus === "users" ? 0.4 : 0.2)),
      across([usersWidth, panel("users")], [REST, panel("segments")]),
    ],
    [REST, terminalGrid(terminals)],
    [Math.floor(rows * (focus === "operator" ? 0.34 : 0.16)), panel("operator")],
  );
}

function small({ rows }: ScreenSize, { focus, terminals }: LayoutState): Tiling {
  const summary: Part = [2, panel("summary")];
  const users = across([REST, panel("users")], [PROJECTS_WIDTH, panel("projects")]);
  const fewUsers: Part = [Math.floor(rows * 0.22), users];
  if (focus === "users") return down(summary, [REST, users], [REST, panel("segments")]);
  if (focus === "operator") return down(summary, fewUsers, [REST, panel("operator")]);
  const logTail: Part = [Math.floor(rows / 8), panel("operator")];
  return down(summary, fewUsers, [REST, terminalGrid(terminals)], logTail);
}

function alone({ focus, terminals }: LayoutState): Tiling {
  if (focus === "users") return down([REST, panel("users")], [REST, panel("segments")]);
  return focus === "operator" ? panel("operator") : terminalGrid(terminals.slice(0, 1));
}

/** Returns the place of each panel that is visible on a screen of this size. */
export function arrange(size: ScreenSize, state: LayoutState): Place[] {
  const reaches = (least: ScreenSize): boolean =>
    !state.zoomed && size.columns >= least.columns && size.rows >= least.rows;
  const area = { left: 0, top: 1, width: size.columns, height: size.rows - 2 };
  if (reaches(LARGE)) return large(size, state)(area);
  if (reaches(SMALL)) return small(size, state)(area);
  return alone(state)(area).filter(({ height }) => height > 0);
}
