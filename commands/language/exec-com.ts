// The `exec_com` command runs a script: a segment that holds command lines. A script is also called
// an exec_com.
//
// Each line goes to the command processor as if it had been typed. A command that is refused does
// not stop the script, but a line that cannot be understood does. Other processes get a turn after
// every statement, so even an endless script shares the processor and can be stopped with QUIT.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { entryNameOf, parentPath, withSuffix } from "../../hierarchy/names/pathname.js";
import { badArgument } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readSavedText } from "../compiling/source.js";
import { showText } from "../files/contents.js";
import { lineOf } from "../listener/command-line.js";
import { evaluateWords, executeLine, FunctionRefusal } from "../listener/command-processor.js";
import type { Shell } from "../shell.js";
import { truthOf } from "./calculation.js";
import {
  atLine,
  LineRefusal,
  type Parameters,
  readScript,
  type Script,
  type Statement,
  substituted,
} from "./exec-com-source.js";

/**
 * The most exec_coms that may be running or suspended, at all command levels together. The limit
 * keeps the depth of calls well below the gatekeeper's limit, even with every level in use, so that
 * the user can always run `release` and `logout`.
 */
const EXEC_COM_LIMIT = 32;

/** One run of an exec_com. */
class Run {
  private next = 0;
  /** The words that `&return` returned, if it has run. */
  private value: readonly string[] | undefined;

  constructor(
    private readonly shell: Shell,
    private readonly script: Script,
    private readonly parameters: Parameters,
    private echoing: boolean,
  ) {}

  *toEnd(path: string): Native<readonly string[] | undefined> {
    const { statements } = this.script;
    let statement = statements[this.next++];
    while (statement !== undefined) {
      const { line, text } = statement;
      try {
        statement = (yield* this.perform(statement)) ?? statements[this.next++];
      } catch (error) {
        // When exec_coms call one another as active functions, only the innermost one reports its
        // line number.
        if (error instanceof FunctionRefusal && error.refusal instanceof LineRefusal)
          throw error.refusal;
        throw atLine(line, path, error, text);
      }
      yield;
    }
    return this.value;
  }

  /**
   * Runs one statement. For an `&if`, returns the chosen branch, which the caller must run next.
   */
  private *perform(statement: Statement): Native<Statement | undefined> {
    const { shell, script } = this;
    const text = substituted(statement.text, this.parameters);
    switch (statement.keyword) {
      case undefined:
        if (this.echoing) yield* showText(shell, `${text}\n`);
        yield* executeLine(shell, text);
        break;
      case "&if": {
        const holds = truthOf((yield* evaluateWords(shell, text)).join(" "));
        return holds ? statement.whenTrue : statement.whenFalse;
      }
      case "&goto":
        this.next = script.labels.get(text) ?? noLabel(text);
        break;
      case "&print":
        yield* showText(shell, `${text}\n`);
        break;
      case "&command_line":
        if (text !== "on" && text !== "off") throw badArgument("&command_line is on or off");
        this.echoing = text === "on";
        break;
      case "&return":
        this.value = yield* evaluateWords(shell, text);
        this.next = script.statements.length;
        break;
      case "&quit":
        this.next = script.statements.length;
    }
    return undefined;
  }
}

function noLabel(name: string): never {
  throw badArgument(`There is no &label ${printable(name)}`);
}

function* runScript(
  shell: Shell,
  given: Invocation,
  echoing: boolean,
): Native<readonly string[] | undefined> {
  const path = yield* shell.absolute(withSuffix(given.operand(0), "ec"));
  if (shell.execComDepth === EXEC_COM_LIMIT) {
    const reason = `At most ${EXEC_COM_LIMIT} exec_coms can be running or suspended at once`;
    throw new Refusal("limit_reached", reason, path);
  }
  const parameters = {
    name: entryNameOf(path).slice(0, -".ec".length),
    directory: parentPath(path),
    words: given.operands.slice(1),
  };
  shell.execComDepth++;
  try {
    const script = yield* readScript(yield* readSavedText(shell, path), path, shell.hostMemory);
    return yield* new Run(shell, script, parameters, echoing).toEnd(path);
  } finally {
    shell.execComDepth--;
  }
}

const DETAILS = `An exec_com is a script. Its name ends in .ec, which you may leave out of
PATH. Besides command lines, the script may contain:

  &1, &2...          an argument, inserted into the line unchanged
  &r1, &q1           an argument in quotes (r), or with its quotes doubled (q)
  &f1, &rf1, &qf1    that argument and all the later ones
  &n                 the number of arguments
  &ec_name, &ec_dir  the script's own name and directory
  &&                 an ampersand
  &if [TEST] &then LINE &else LINE
  &goto NAME, &label NAME
  &print TEXT, &quit
  &return TEXT       end, and make TEXT the value of [exec_com PATH]
  &command_line off  stop printing each command before it runs (on resumes)
  &- TEXT            a comment

If your home directory has a start_up.ec, each new process runs it first.
Its argument is login or new_proc.`;

export const execCom: Command = {
  names: ["exec_com", "ec", "runcom"],
  summary: "run the command lines in a segment",
  operands: "PATH {ARGUMENT...}",
  details: DETAILS,
  *run(shell, given) {
    const value = yield* runScript(shell, given, true);
    if (value !== undefined) yield* showText(shell, `${value.join(" ")}\n`);
  },
  *evaluate(shell, given) {
    const value = yield* runScript(shell, given, false);
    if (value !== undefined) return lineOf(value);
    throw badArgument("It ended without &return, so it has no value", given.operand(0));
  },
};
