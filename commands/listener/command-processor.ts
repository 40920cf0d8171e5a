// The command processor: it runs a line. Every command that a process runs is found here, through
// its listener's repertoire.

import { printable } from "../../emu/phrases.js";
import { isRefusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Shell } from "../shell.js";
import { parseCommandLine } from "./command-line.js";

export function* executeLine(shell: Shell, line: string): Native<void> {
  for (const [name = "", ...words] of parseCommandLine(line)) {
    try {
      yield* shell.context.run(yield* shell.repertoire.find(shell, name), words);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      yield* shell.complain(printable(name), error);
    }
    yield;
  }
}
