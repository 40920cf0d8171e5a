// Declaring an active function: in brackets it gives its value, and as a command it prints it.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Command, Invocation } from "../command.js";
import { showText } from "../files/contents.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";

interface ActiveFunction extends Omit<Command, "run" | "evaluate"> {
  /** The value. Each word is quoted as it needs, so that rescanning leaves it as it is. */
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

/** One whose value is a single word that depends on its operands alone. */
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
