// The pager shows help one page at a time on a short screen, such as a pane of the console.
//
// The pager waits between pages only if the screen has reported fewer than 24 rows. A full-size
// terminal can scroll back by itself, and a script must never meet a question that it does not
// expect.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { systemControl } from "../../sysctl/gates.js";
import { executeLine } from "../listener/command-processor.js";
import type { Shell } from "../shell.js";

const FULL_SCREEN_ROWS = 24;
/**
 * The rows to leave free below the last page: for the ready message, its blank line and the cursor.
 */
export const ROWS_AFTER_OUTPUT = 3;
const PROMPT = "-- Press Enter for more, or type q to stop -- ";

/**
 * Returns the size of the screen on which the output will be read. The size is 0 if it is unknown,
 * if output is going to a segment, or if an exec_com is running.
 */
export function* screenOf(shell: Shell): Native<{ rows: number; columns: number }> {
  if (shell.diversions.length > 0 || shell.execComDepth > 0) return { rows: 0, columns: 0 };
  return yield* shell.call(systemControl.own_screen);
}

export function* showPaged(shell: Shell, lines: readonly string[]): Native<void> {
  for (let rest = lines; rest.length > 0; ) {
    // The size is read again for each page, because the user may zoom the pane between pages.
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
    // A user who has read enough often types the next command at this prompt, so run it.
    if (answer !== "") return yield* executeLine(shell, answer);
  }
}
