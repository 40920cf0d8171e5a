// The command processor: it runs a line. Every command that a process runs is found here, through
// its listener's repertoire.

import { printable } from "../../emu/phrases.js";
import { isRefusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { tty } from "../../terminals/gates.js";
import { withAdvice } from "../help/advice.js";
import type { Shell } from "../shell.js";
import { parseCommandLine } from "./command-line.js";

export function* executeLine(shell: Shell, line: string): Native<void> {
  for (const [name = "", ...words] of parseCommandLine(line)) {
    try {
      const [segmentName = "", entry] = shell.repertoire.approved ? [name] : name.split("$");
      const segment = yield* shell.repertoire.find(shell, segmentName);
      if (shell.tracing) yield* shell.call(tty.set_tracing, true);
      yield* shell.context.run(segment, words, { entry });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      yield* shell.complain(printable(name), yield* withAdvice(shell, name, error));
    }
    yield;
  }
}
