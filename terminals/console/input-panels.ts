// Builds the panels that the operator types into: the built-in terminals, and the operator's panel
// with its log and request line. `panelAt` also chooses the builder for every other panel.

import { counted } from "../../base/phrases.js";
import type { BuiltInTerminal } from "./built-in-terminal.js";
import type { ConsoleState } from "./console-state.js";
import { type Panel, RULE, title } from "./frame.js";
import type { Place } from "./layout.js";
import { loadPanel, projectsPanel, schedulerPanel, summaryPanel } from "./system-panels.js";
import { rowWidth, type Span, span } from "./text.js";
import { segmentsPanel, usersPanel } from "./user-panels.js";
import type { Observer, SystemView, UserView } from "./view.js";

/**
 * The height that the operator's panel needs to show its prompt while another panel has the
 * keyboard. A shorter panel shows only the log.
 */
const ROWS_FOR_IDLE_PROMPT = 5;

/**
 * The columns around a heading's remark: a space on each side, and one piece of the rule after it.
 */
const REMARK_MARGINS = 3;

/** Returns the most useful remark for the heading of a terminal's panel, if there is one. */
function remarkOn(
  { screen, connected }: BuiltInTerminal,
  user: UserView | undefined,
  [visitor]: SystemView["visitors"],
): Span | undefined {
  if (screen.rowsBack > 0)
    return span(`${counted(screen.rowsBack, "row")} back. ^Y pages forward.`, "advice");
  if (!connected) return span("Hung up. Any key calls again.", "advice");
  if (user?.secondsLeft !== undefined)
    return span(`${user.name} has ${counted(user.secondsLeft, "second")}`, "alarm");
  if (user !== undefined) return span(user.name);
  return (
    visitor &&
    span(`Type "login ${visitor.person}". The password is "${visitor.password}".`, "advice")
  );
}

function terminalPanel(
  state: ConsoleState,
  terminal: BuiltInTerminal,
  view: SystemView,
  width: number,
): Panel {
  const focused = state.focus === "terminal" && terminal === state.current;
  const count = state.terminals.length;
  const among = count > 1 && terminal === state.current ? ` (${count} open)` : "";
  const user = view.users.find(({ terminalName }) => terminalName === terminal.name);
  const name = title(`Terminal ${terminal.name}${among}`, focused);
  const remark = remarkOn(terminal, user, view.visitors);
  // The heading mentions ^R, because a narrow screen has no room for it in the row of key hints.
  const withKey = [...name, RULE, span(" ^R pages back ", "advice")];
  const fits = rowWidth([...withKey, remark ?? span("")]) + REMARK_MARGINS <= width;
  return {
    heading: focused && terminal.screen.hasRowsAbove && fits ? withKey : name,
    remark,
    body: terminal.screen.rows().map((text) => [span(text)]),
    cursor: focused ? terminal.screen.cursor : undefined,
  };
}

function operatorPanel(
  { focus, operatorLog, requestLine }: ConsoleState,
  { width, height }: Place,
): Panel {
  const focused = focus === "operator";
  const heading = title("Operator", focused);
  if (!focused && height < ROWS_FOR_IDLE_PROMPT)
    return { heading, body: operatorLog.rows(width, height - 1) };
  const { text, column } = requestLine.shown(width - 1);
  const rows = operatorLog.rows(width, height - 2);
  const remark =
    operatorLog.linesBack > 0
      ? span(`${counted(operatorLog.linesBack, "line")} back`, "advice")
      : span('"help" lists the requests, and "shutdown" stops the system');
  return {
    heading,
    remark,
    body: [...rows, [span(` ${text}`, "strong")]],
    cursor: focused ? { column: column + 1, row: rows.length } : undefined,
  };
}

/** Builds the panel that belongs at a place on the screen. */
export function panelAt(
  place: Place,
  state: ConsoleState,
  view: SystemView,
  observer: Observer,
): Panel {
  const { name, width, height } = place;
  const chosen = state.chosenAmong(view.users);
  switch (name) {
    case "summary":
      return summaryPanel(view, width);
    case "load":
      return loadPanel(view, width, height);
    case "scheduler":
      return schedulerPanel(view);
    case "projects":
      return projectsPanel(view, width, height);
    case "users":
      return usersPanel(view.users, { focused: state.focus === "users", chosen }, width, height);
    case "segments": {
      const segments = chosen === undefined ? [] : observer.segments(chosen.terminalName);
      return segmentsPanel(chosen, segments, state.segmentPage, width, height);
    }
    case "operator":
      return operatorPanel(state, place);
    default:
      return terminalPanel(state, state.terminal(name), view, width);
  }
}
