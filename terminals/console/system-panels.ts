// Builds the panels that describe the whole system: its load, its scheduler and its projects. Each
// function turns a `SystemView` into rows of text.

import { counted, grouped } from "../../base/phrases.js";
import { MINUTE, SECOND } from "../../emu/clock.js";
import { type Panel, title } from "./frame.js";
import type { Style } from "./styles.js";
import { cell, chart, gauge, type Row, rowWidth, span } from "./text.js";
import { HISTORY_STEP_SECONDS, type SystemView } from "./view.js";

/** The width of the bar for one queue of ready processes. Each cell of the bar is one process. */
const QUEUE_WIDTH = 8;

const loadStyle = ({ units, maxUnits }: SystemView): Style => {
  if (units > maxUnits) return "alarm";
  return units === maxUnits ? "advice" : "good";
};

const loadText = ({ units, maxUnits, userCount, maxUsers }: SystemView): string =>
  `${grouped(units)} of ${counted(maxUnits, "unit")}, ${grouped(userCount)} of ${counted(maxUsers, "user")}`;

const minutesIn = (steps: number): number =>
  Math.round((steps * HISTORY_STEP_SECONDS * SECOND) / MINUTE);

const historyRows = (view: SystemView, width: number, height: number): Row[] =>
  chart(view.history, view.maxUnits, width, height).map((bars) => [span(bars, "faint")]);

/** Builds a two-row summary of the load and the scheduler, for a small screen. */
export function summaryPanel(view: SystemView, width: number): Panel {
  const load = [
    span(" Load ", "strong"),
    ...gauge(view.units, view.maxUnits, Math.floor(width / 5), loadStyle(view)),
    span(` ${loadText(view)}  `),
  ];
  const label = span("Lately ", "strong");
  const room = Math.max(0, width - rowWidth([...load, label]) - 1);
  const scheduler = [
    span(" Queues ", "strong"),
    span(view.queues.join(" ")),
    span("   Page faults ", "strong"),
    span(`${grouped(view.pageFaultRate)}/s`.padEnd(7)),
    span("  Ring crossings ", "strong"),
    span(`${grouped(view.crossingRate)}/s`),
  ];
  return { body: [[...load, label, ...historyRows(view, room, 1).flat()], scheduler] };
}

export function loadPanel(view: SystemView, width: number, height: number): Panel {
  const inner = width - 2;
  const figures = span(`  ${loadText(view)}`);
  const bar = gauge(view.units, view.maxUnits, inner - rowWidth([figures]), loadStyle(view));
  return {
    heading: title("Load"),
    remark: span(`the last ${counted(minutesIn(inner), "minute")}, and now`),
    body: [...historyRows(view, inner, height - 2), [...bar, figures]].map((row) => [
      span(" "),
      ...row,
    ]),
  };
}

export function schedulerPanel(view: SystemView): Panel {
  const meters = [
    ["Page faults", `${grouped(view.pageFaultRate)}/s`],
    ["Ring crossings", `${grouped(view.crossingRate)}/s`],
    ["Pages in core", grouped(view.framesInUse)],
    ["Free frames", grouped(view.frames - view.framesInUse)],
  ];
  const body = view.queues.map((length, level) => {
    const [name = "", figure = ""] = meters[level] ?? [];
    return [
      span(` Queue ${level} `),
      ...gauge(length, QUEUE_WIDTH, QUEUE_WIDTH, "good"),
      span(` ${String(length).padEnd(3)}${name.padEnd(14)}${figure.padStart(9)}`),
    ];
  });
  return { heading: title("Scheduler"), body };
}

/**
 * Builds the panel of each project's primary lines. If the projects do not all fit, those with the
 * most primary lines in use come first.
 */
export function projectsPanel({ projects }: SystemView, width: number, height: number): Panel {
  const room = height - 1;
  const shown =
    projects.length <= room
      ? projects
      : projects.toSorted((one, other) => other.linesHeld - one.linesHeld).slice(0, room - 1);
  const body = shown.map(({ name, linesHeld, lines }) => {
    const held = `${linesHeld}/${lines}`;
    return [
      span(` ${cell(name, width - held.length - 3)} `),
      span(held, linesHeld > 0 ? "good" : "plain"),
    ];
  });
  if (shown.length < projects.length)
    body.push([span(` and ${grouped(projects.length - shown.length)} more`)]);
  return { heading: title("Primary lines"), body };
}
