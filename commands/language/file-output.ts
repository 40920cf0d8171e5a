// Sending what commands print to a segment.
//
// Nothing is buffered. Each piece is in the segment before its command goes on, so no logout, hangup
// or preemption can lose any.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import type { Command } from "../command.js";
import { appendText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";

/** So that an endless exec_com cannot fill the host's memory with them. */
const DIVERSION_LIMIT = 16;

/** What does not fit goes to the terminal, and the command that printed it is stopped. */
function* divert(shell: Shell, path: string, text: string): Native<void> {
  try {
    yield* appendText(shell, path, text);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    shell.diversions = [];
    yield* shell.write(text);
    const reason = `${error.reason}. So file_output has ended, and output is back at the terminal`;
    throw new Refusal(error.code, reason, path);
  }
}

const fileOutput: Command = {
  names: ["file_output", "fo"],
  summary: "send what commands print to a segment",
  operands: "{PATH}",
  controls: {
    "-truncate -tc": "empty the segment first",
    "-extend": "add to what it holds, as is the default",
  },
  details:
    "PATH is by default output_file, and is created if need be. Errors, questions and ready " +
    "messages stay at the terminal. It lasts until revert_output, or until the segment or its " +
    "quota is full. After QUIT output is at the terminal, and start sends it to the segment again.",
  *run(shell, given) {
    if (shell.diversions.length === DIVERSION_LIMIT) {
      const reason = `At most ${DIVERSION_LIMIT} file_outputs can wait for revert_output`;
      throw new Refusal("limit_reached", reason);
    }
    const path = yield* shell.absolute(given.operands[0] ?? "output_file");
    if (!(yield* unlessMissing(shell.call(hcs.status, path))))
      yield* shell.call(hcs.create_segment, path, new Float64Array(), 0);
    // Adding nothing shows now, and not at the next command, whether it can be written.
    yield* appendText(shell, path, "");
    if (given.has("-truncate")) yield* shell.call(hcs.set_length, path, 0);
    shell.diversions.push((text) => divert(shell, path, text));
  },
};

const revertOutput: Command = {
  names: ["revert_output", "ro", "console_output"],
  summary: "undo the latest file_output",
  controls: { "-all -a": "undo them all" },
  *run(shell, given) {
    if (given.has("-all")) shell.diversions = [];
    else if (shell.diversions.pop() === undefined)
      throw new Refusal("not_done", "Output is already at the terminal");
  },
};

export const OUTPUT_COMMANDS = [fileOutput, revertOutput];
