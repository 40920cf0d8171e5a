// This module reads a command line from the terminal, completes names when the user presses Tab,
// and adds the finished line to the history.
//
// The supervisor does the line editing. When the user presses Tab, the supervisor returns the
// unfinished line to this code. Names are therefore looked up in the user's own ring, with only the
// user's own access.

import { nearest } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { tty } from "../../terminals/gates.js";
import type { Shell } from "../shell.js";
import { complete } from "../terminal/completion.js";

/**
 * The words after which a user may type a person's name and then a password, whether correctly or
 * by mistake.
 */
const PASSWORD_REQUESTS = ["set_password", "chpass", "passwd"];

/**
 * Says whether a line may contain a password, and so must stay out of the history. The test looks
 * only at the text and accepts misspelt names, because a mistyped line still contains the password.
 */
function carriesPassword(line: string): boolean {
  const words = line.replace(/["()]/g, "").match(/[^\s[\]]+/g) ?? [];
  return words
    .slice(0, -2)
    .some((word) => nearest(word.replace(/^.*[<>;]/, ""), PASSWORD_REQUESTS) !== undefined);
}

export function* readCommandLine(shell: Shell): Native<string> {
  let input = yield* shell.call(tty.read_command);
  while (!input.finished) {
    const { text, provisional, choices } = yield* complete(shell, input.text);
    input = yield* shell.call(tty.complete_command, text, provisional, choices);
  }
  if (!carriesPassword(input.text)) yield* shell.call(tty.remember_command, input.text);
  return input.text;
}
