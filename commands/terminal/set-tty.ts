// `set_tty`: the modes of the user's terminal. They last until he logs out.

import { NARROWEST_SCREEN, tty, WIDEST_SCREEN } from "../../terminals/gates.js";
import { badArgument } from "../arguments.js";
import type { Command } from "../command.js";

interface Changes {
  erkl?: boolean;
  /** 0 is whatever the screen has told. */
  lineLength?: number;
}

function changeFor(mode: string): Changes {
  if (mode === "erkl" || mode === "^erkl") return { erkl: mode === "erkl" };
  if (mode === "^ll") return { lineLength: 0 };
  if (!/^ll\d+$/.test(mode)) {
    throw badArgument("The modes are erkl, ^erkl, llN and ^ll, parted by commas", mode);
  }
  const lineLength = Number(mode.slice("ll".length));
  if (lineLength >= NARROWEST_SCREEN && lineLength <= WIDEST_SCREEN) return { lineLength };
  throw badArgument(`The line length must be from ${NARROWEST_SCREEN} to ${WIDEST_SCREEN}`, mode);
}

export const setTty: Command = {
  names: ["set_tty"],
  summary: "set or show the modes of your terminal",
  controls: {
    "-modes -md MODES": "set these modes, parted by commas",
    "-reset -rs": "first go back to the modes that you logged in with",
    "-print -pr": "show the modes, which is the default",
  },
  details:
    "With erkl, # erases a character and @ the line; ^erkl turns that off. llN says that the " +
    "screen is N columns wide, so that long lines can be edited; ^ll leaves that to the screen, " +
    "which tells its width by telnet or attach.",
  *run(shell, given) {
    // All are checked before any is set.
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
