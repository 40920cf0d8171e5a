// exec_com: running the command lines in a segment.
//
// Each line goes to the command processor as if it were typed. A command that fails does not stop
// the rest, but a line that cannot be understood does. It yields at every statement, so even an
// endless one is preempted, and stops at QUIT.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { entryNameOf, parentPath, withSuffix } from "../../hierarchy/names/pathname.js";
import { badArgument } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readSavedText } from "../compiling/source.js";
import { showText } from "../files/contents.js";
import { lineOf } from "../listener/command-line.js";
import { evaluateWords, executeLine, FunctionFailure } from "../listener/command-processor.js";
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
 * At all command levels together. Even with every level in use, this leaves the gatekeeper's limit
 * on calls far off, so that `release` and `logout` can always be run.
 */
const EXEC_COM_LIMIT = 32;

class Run {
  private next = 0;
  /** What `&return` gave. */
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
        // Of exec_coms that are functions within one another, the innermost says what is wrong.
        if (error instanceof FunctionFailure && error.refusal instanceof LineRefusal)
          throw error.refusal;
        throw atLine(line, path, error, text);
      }
      yield;
    }
    return this.value;
  }

  /** It gives the branch that an `&if` has chosen. */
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

const DETAILS = `PATH ends in .ec, which you may leave out. In it:

  &1, &2...          an argument as it is, to be read as part of the line
  &r1, &q1           the same in quotes; the same with its quotes doubled
  &f1, &rf1, &qf1    the arguments from that one on
  &n                 how many there are
  &ec_name, &ec_dir  its own name and directory
  &&                 an ampersand
  &if [TEST] &then LINE &else LINE
  &goto NAME, &label NAME
  &print TEXT, &quit
  &return TEXT       end, and give a value to [exec_com PATH]
  &command_line off  stop printing each command; on starts again
  &- TEXT            a comment

start_up.ec in your home directory runs in each new process, with the argument login or new_proc.`;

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
