// Reading a command line at the terminal, with completion, and entering it in the history.
//
// The supervisor edits the line. At a Tab it hands the line back, so that names are looked up here,
// in the user's own ring and with no more than his own access.

import { nearest } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { tty } from "../../terminals/gates.js";
import type { Shell } from "../shell.js";
import { complete } from "../terminal/completion.js";

/** Requests that a person's name and then his password may follow, rightly or by mistake. */
const PASSWORD_REQUESTS = ["set_password", "chpass", "passwd"];

/** It goes by the text alone and errs toward yes: a line that is mistyped still holds the password. */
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
