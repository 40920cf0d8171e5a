// The listener prints a ready message when it is ready for the next command line. This module
// prints that message, and has the commands that turn it on and off.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { systemControl } from "../../sysctl/gates.js";
import { tty } from "../../terminals/gates.js";
import type { Command } from "../command.js";
import type { Shell } from "../shell.js";

/**
 * Prints a ready message: the time of day, the processor seconds and page faults since the previous
 * ready message, and the command level if it is above 1.
 */
export function* printReady(shell: Shell): Native<void> {
  const last = shell.metersAtReady;
  const now = yield* shell.call(systemControl.own_status);
  const time = (yield* shell.call(systemControl.format_time, now.time)).slice(11, 16);
  const seconds = Math.max(0, now.processorMicroseconds - last.processorMicroseconds) / 1e6;
  const level = shell.level > 1 ? ` level ${shell.level}` : "";
  shell.metersAtReady = now;
  yield* shell.call(tty.fresh_line);
  yield* shell.call(
    tty.write,
    `r ${time} ${seconds.toFixed(3)} ${now.pageFaults - last.pageFaults}${level}\n\n`,
  );
}

const ready: Command = {
  names: ["ready", "rdy"],
  summary: "print a ready message",
  details:
    "A ready message shows the time of day, and then the processor seconds and the page faults " +
    "since the previous ready message.",
  run: printReady,
};

const readyOn: Command = {
  names: ["ready_on", "rdn"],
  summary: "print a ready message after each command line",
  *run(shell) {
    shell.readyMessages = true;
  },
};

const readyOff: Command = {
  names: ["ready_off", "rdf"],
  summary: "stop printing ready messages",
  *run(shell) {
    shell.readyMessages = false;
  },
};

export const READY_COMMANDS = [ready, readyOn, readyOff];
