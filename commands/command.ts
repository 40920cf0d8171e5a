// This module defines what a command is. A command is declared once, as a `Command` object. Its
// argument parser, its help text and its segment in the system library are all made from that one
// declaration.

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { NativeProcedure } from "../rings/native.js";
import { Arguments } from "./arguments.js";
import { withCommandAdvice } from "./help/advice.js";
import { type Rank, recordRank } from "./help/availability.js";
import type { HelpSource } from "./help/text.js";
import { withLookAlikeNoteForWords } from "./listener/command-line.js";
import { Shell } from "./shell.js";

export interface Command extends HelpSource {
  /**
   * The least authority that a user needs to do this command's main work. Only administrators'
   * commands have a rank. Help and hints use the rank to choose what to tell a user. The rank
   * protects nothing, because the gates do all the refusing.
   */
  readonly rank?: Rank;
  /** Does the command's work. If this throws a `Refusal`, the user sees it as an error message. */
  run(shell: Shell, given: Invocation): Native<void>;
  /**
   * Returns the command's value when it is used as an active function, which is a command in
   * [brackets]. The value is split into words and replaces the brackets in the command line. A
   * command without this method cannot be used in brackets.
   */
  evaluate?(shell: Shell, given: Invocation): Native<string>;
}

/** One use of a command, with the arguments that the user gave. */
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

  /**
   * Does `work` for each item. If the work for one item is refused, this reports the refusal and
   * continues with the next item.
   */
  *each<Item>(items: readonly Item[], work: (item: Item) => Native<void>): Native<void> {
    for (const item of items) {
      yield* reporting(this.commandName, this.shell, work(item));
      yield;
    }
  }
}

/** Runs `work`. If it is refused, prints the refusal under the command name `name`. */
function* reporting(name: string, shell: Shell, work: Native<void>): Native<void> {
  try {
    yield* work;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    yield* shell.complain(name, error);
  }
}

/**
 * Turns a command's declaration into the native procedure of its segment. The procedure parses the
 * arguments, and then runs the command or evaluates it as an active function.
 */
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
      explain: (refusal) =>
        withCommandAdvice(shell, command, words, withLookAlikeNoteForWords(refusal, words)),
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
