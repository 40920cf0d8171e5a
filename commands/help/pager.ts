// Showing help a page at a time, on a screen as short as a pane of the console.
//
// A full-size terminal keeps its own scrollback, and a script must never meet a question that it
// does not expect. So nothing waits unless the screen has reported fewer rows than a terminal has.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { systemControl } from "../../sysctl/gates.js";
import { executeLine } from "../listener/command-processor.js";
import type { Shell } from "../shell.js";

const FULL_SCREEN_ROWS = 24;
/** The ready message, its blank line and the cursor's row come below the last page. */
export const ROWS_AFTER_OUTPUT = 3;
const PROMPT = "-- Press Enter for more, or type q to stop -- ";

/** The screen that a person is reading this output on. It has 0 rows if that is not known. */
export function* screenOf(shell: Shell): Native<{ rows: number; columns: number }> {
  if (shell.diversions.length > 0 || shell.execComDepth > 0) return { rows: 0, columns: 0 };
  return yield* shell.call(systemControl.own_screen);
}

export function* showPaged(shell: Shell, lines: readonly string[]): Native<void> {
  for (let rest = lines; rest.length > 0; ) {
    // The user may zoom the pane between two pages.
    const { rows, columns } = yield* screenOf(shell);
    const fitting = (room: number): number => {
      let used = 0;
      return rest.filter((line) => {
        used += Math.max(1, Math.ceil(line.length / columns));
        return used <= room;
      }).length;
    };
    const pages = rows > ROWS_AFTER_OUTPUT && rows < FULL_SCREEN_ROWS && rest.length > 1;
    if (!pages || fitting(rows - ROWS_AFTER_OUTPUT) === rest.length)
      return yield* shell.print(rest);

    const count = Math.max(1, Math.min(fitting(rows - 1), rest.length - 1));
    yield* shell.print(rest.slice(0, count));
    rest = rest.slice(count);
    const answer = (yield* shell.readLine(PROMPT)).trim();
    if (/^q(uit)?$/i.test(answer)) return;
    // Someone who has read enough often types the next command here.
    if (answer !== "") return yield* executeLine(shell, answer);
  }
}
