// These helpers declare active functions. An active function is a command that has a value. Written
// in [brackets], it is replaced by its value in the command line. Typed as an ordinary command, it
// prints the value.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Command, Invocation } from "../command.js";
import { showText } from "../files/contents.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";

interface ActiveFunction extends Omit<Command, "run" | "evaluate"> {
  /**
   * Returns the function's value as a list of words. In brackets, each word is quoted where needed,
   * so that it is still one word when the command line is read again.
   */
  words(shell: Shell, given: Invocation): Native<readonly string[]>;
}

export const activeFunction = ({ words, ...declaration }: ActiveFunction): Command => ({
  ...declaration,
  *run(shell, given) {
    yield* showText(shell, `${(yield* words(shell, given)).join(" ")}\n`);
  },
  *evaluate(shell, given) {
    return lineOf(yield* words(shell, given));
  },
});

/** Declares an active function whose value is a single word that depends only on its operands. */
export const pureFunction = (
  name: string,
  operands: string,
  summary: string,
  value: (operands: readonly string[]) => string | boolean,
): Command =>
  activeFunction({
    names: [name],
    operands,
    summary,
    *words(_shell, given) {
      return [String(value(given.operands))];
    },
  });
