// The panels that are typed at, and the choice of what fills each place on the screen.

import { counted } from "../../base/phrases.js";
import type { BuiltInTerminal } from "./built-in-terminal.js";
import type { ConsoleState } from "./console-state.js";
import { type Panel, RULE, title } from "./frame.js";
import type { Place } from "./layout.js";
import { loadPanel, projectsPanel, schedulerPanel, summaryPanel } from "./system-panels.js";
import { rowWidth, type Span, span } from "./text.js";
import { segmentsPanel, usersPanel } from "./user-panels.js";
import type { Observer, SystemView, UserView } from "./view.js";

/** With fewer rows than this, the log has them all until the operator turns to it. */
const ROWS_FOR_IDLE_PROMPT = 5;

/** A remark has a blank on each side, and a piece of rule after it. */
const REMARK_MARGINS = 3;

/** What someone at a terminal most needs to know. */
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
  // The row of keys has no room for this one on a narrow screen.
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
