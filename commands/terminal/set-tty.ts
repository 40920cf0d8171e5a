// The `set_tty` command sets or shows the modes of the user's terminal. The modes last until the
// user logs out.

import { NARROWEST_SCREEN, tty, WIDEST_SCREEN } from "../../terminals/gates.js";
import { badArgument } from "../arguments.js";
import type { Command } from "../command.js";

interface Changes {
  /** Whether `#` erases a character and `@` kills (erases) the whole line. */
  erkl?: boolean;
  /** The width of the screen in columns, or 0 to use the width that the screen reports. */
  lineLength?: number;
}

function changeFor(mode: string): Changes {
  if (mode === "erkl" || mode === "^erkl") return { erkl: mode === "erkl" };
  if (mode === "^ll") return { lineLength: 0 };
  if (!/^ll\d+$/.test(mode)) {
    throw badArgument("The modes are erkl, ^erkl, llN and ^ll, separated by commas", mode);
  }
  const lineLength = Number(mode.slice("ll".length));
  if (lineLength >= NARROWEST_SCREEN && lineLength <= WIDEST_SCREEN) return { lineLength };
  throw badArgument(`The line length must be from ${NARROWEST_SCREEN} to ${WIDEST_SCREEN}`, mode);
}

export const setTty: Command = {
  names: ["set_tty"],
  summary: "set or show the modes of your terminal",
  controls: {
    "-modes -md MODES": "set these modes, separated by commas",
    "-reset -rs": "first go back to the modes that you logged in with",
    "-print -pr": "show the modes, which is the default",
  },
  details:
    "The mode erkl (erase and kill) makes # erase a character and @ erase the whole line; ^erkl " +
    "turns that off. The mode llN (line length) says that the screen is N columns wide, which " +
    "lets you edit long lines. With ^ll, the system takes the width that your screen reports " +
    "through telnet or attach.",
  *run(shell, given) {
    // Every mode is checked before any is set, so a bad mode changes nothing.
    const changes: Changes = given.has("-reset") ? { erkl: false, lineLength: 0 } : {};
    for (const mode of given.values("-modes").flatMap((modes) => modes.split(","))) {
      Object.assign(changes, changeFor(mode));
    }
    const { erkl, lineLength } = changes;
    if (erkl !== undefined) yield* shell.call(tty.set_erase_kill, erkl);
    if (lineLength !== undefined) yield* shell.call(tty.set_line_length, lineLength);
    if (Object.keys(changes).length > 0 && !given.has("-print")) return;
    const erases = yield* shell.call(tty.get_erase_kill);
    const width = yield* shell.call(tty.get_line_length);
    yield* shell.print(`Modes: ${erases ? "" : "^"}erkl,${width > 0 ? `ll${width}` : "^ll"}`);
  },
};
