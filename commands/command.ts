// A command: one declaration, from which come its segment, its argument parser and its help.

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { NativeProcedure } from "../rings/native.js";
import { Arguments } from "./arguments.js";
import { explained } from "./help/advice.js";
import { type Rank, recordRank } from "./help/availability.js";
import type { Described } from "./help/text.js";
import { withWordNote } from "./listener/command-line.js";
import { Shell } from "./shell.js";

export interface Command extends Described {
  /**
   * For an administrator's command: the least authority with which it can do its main work. Help and
   * hints use this to fit their reader. It protects nothing, since the gates do all the refusing.
   */
  readonly rank?: Rank;
  run(shell: Shell, given: Invocation): Native<void>;
  /** What makes it an active function: its value in brackets, which will be rescanned. */
  evaluate?(shell: Shell, given: Invocation): Native<string>;
}

export class Invocation extends Arguments {
  constructor(
    private readonly command: Command,
    private readonly shell: Shell,
    words: readonly string[],
  ) {
    super(command, words);
  }

  get commandName(): string {
    return this.command.names[0];
  }

  /** Does the work for each item. One that is refused is reported, and does not stop the rest. */
  *each<Item>(items: readonly Item[], work: (item: Item) => Native<void>): Native<void> {
    for (const item of items) {
      yield* reporting(this.commandName, this.shell, work(item));
      yield;
    }
  }
}

function* reporting(name: string, shell: Shell, work: Native<void>): Native<void> {
  try {
    yield* work;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    yield* shell.complain(name, error);
  }
}

export function procedureOf(command: Command): NativeProcedure {
  const [name] = command.names;
  recordRank(name, command.rank);
  function* run(shell: Shell, words: readonly string[]): Native<void> {
    yield* command.run(shell, new Invocation(command, shell, words));
  }
  function* runWithAdvice(shell: Shell, words: readonly string[]): Native<void> {
    const outer = shell.adviser;
    shell.adviser = {
      name,
      explain: (refusal) => explained(shell, command, words, withWordNote(refusal, words)),
    };
    try {
      yield* reporting(name, shell, run(shell, words));
    } finally {
      shell.adviser = outer;
    }
  }
  return function* (context, words) {
    const shell = Shell.of(context);
    const call = shell.functionCalls.get(words);
    if (call === undefined) return yield* runWithAdvice(shell, words);
    if (command.evaluate === undefined)
      throw new Refusal("not_done", "This command is not an active function, so it was not run");
    const given = new Invocation(command, shell, words);
    call.value = yield* command.evaluate(shell, given);
  };
}
