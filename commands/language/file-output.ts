// These commands send what other commands print to a segment instead of the terminal.
//
// The output is not buffered. Each piece of text is in the segment before the command that printed
// it continues, so a logout, a hangup or a preemption cannot lose any.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import type { Command } from "../command.js";
import { appendText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";

/**
 * The most `file_output` commands that may be in force at once. Without a limit, an endless
 * exec_com could fill host memory with them.
 */
const DIVERSION_LIMIT = 16;

/**
 * Appends output to the segment. If that is refused, as when the segment is full, this ends every
 * `file_output`, prints the text at the terminal, and stops the command that printed it.
 */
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
    "-extend": "add to the end of the segment (the default)",
  },
  details:
    "PATH is created if it does not exist, and its default is output_file. Errors, questions and " +
    "ready messages still appear at the terminal. Output goes to the segment until " +
    "revert_output, or until the segment or its quota is full. After QUIT, output appears at the " +
    "terminal, and start sends it to the segment again.",
  *run(shell, given) {
    if (shell.diversions.length === DIVERSION_LIMIT) {
      const reason = `At most ${DIVERSION_LIMIT} file_outputs can wait for revert_output`;
      throw new Refusal("limit_reached", reason);
    }
    const path = yield* shell.absolute(given.operands[0] ?? "output_file");
    if (!(yield* unlessMissing(shell.call(hcs.status, path))))
      yield* shell.call(hcs.create_segment, path, new Float64Array(), 0);
    // Appending an empty text checks that the user can write the segment. Otherwise the refusal
    // would come only at the next command.
    yield* appendText(shell, path, "");
    if (given.has("-truncate")) yield* shell.call(hcs.set_length, path, 0);
    shell.diversions.push((text) => divert(shell, path, text));
  },
};

const revertOutput: Command = {
  names: ["revert_output", "ro", "console_output"],
  summary: "undo the latest file_output",
  controls: { "-all -a": "undo every file_output" },
  *run(shell, given) {
    if (given.has("-all")) shell.diversions = [];
    else if (shell.diversions.pop() === undefined)
      throw new Refusal("not_done", "Output is already at the terminal");
  },
};

export const OUTPUT_COMMANDS = [fileOutput, revertOutput];
