// The command processor runs a command line. Every command is found and called here, whether it was
// typed, repeated for a list, written in brackets or read from an exec_com (a script).
//
// The whole line is parsed before any of it runs. Each command is then expanded and run in turn.
// Expanding means replacing each active function (a command in brackets) by its value, and then
// making one command for each element of a list in parentheses. A command that is refused does not
// stop the next one, but a command that cannot be expanded ends the line.

import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { tty } from "../../terminals/gates.js";
import { withAdvice } from "../help/advice.js";
import type { FunctionCall, Shell } from "../shell.js";
import {
  type Piece,
  type PlainPiece,
  parseCommandLine,
  parseValue,
  withLookAlikeNoteForWords,
} from "./command-line.js";
import { Allowance, iterate } from "./iteration.js";

/**
 * The refusal of an active function. It is thrown through any enclosing active functions and ends
 * the line, and it is reported under the name of the function that was refused.
 */
export class FunctionRefusal extends Refusal {
  constructor(
    readonly functionName: string,
    readonly refusal: Refusal,
  ) {
    super(refusal.code, `[${functionName}]: ${refusal.reason}`, refusal.subject);
  }
}

/**
 * Runs a command line. Throws a refusal if the line is malformed or exceeds a limit. A command's
 * own refusal is printed, and is not thrown.
 */
export const executeLine = (shell: Shell, line: string): Native<void> =>
  shell.hostMemory.releaseAfter(executeCommands(shell, line));

function* executeCommands(shell: Shell, line: string): Native<void> {
  try {
    for (const command of yield* parse(shell, line)) {
      for (const words of yield* expand(shell, command, new Allowance(shell.hostMemory))) {
        yield* executeCommand(shell, words);
        yield;
      }
    }
  } catch (error) {
    if (!(error instanceof FunctionRefusal)) throw error;
    yield* shell.complain(error.functionName, error.refusal);
  }
}

/** Returns the words of a text, after its active functions and lists have been expanded. */
export const evaluateWords = (shell: Shell, text: string): Native<string[]> =>
  shell.hostMemory.releaseAfter(expandAll(shell, text));

function* expandAll(shell: Shell, text: string): Native<string[]> {
  const allowance = new Allowance(shell.hostMemory);
  const rounds: string[][][] = [];
  for (const command of yield* parse(shell, text))
    rounds.push(yield* expand(shell, command, allowance));
  return rounds.flat(2);
}

function parse({ hostMemory }: Shell, line: string): Work<Piece[][]> {
  let pieces = 0;
  return parseCommandLine(line, () => hostMemory.holdAtLeast(line.length, ++pieces));
}

/** Runs one command that is already expanded. If it is refused, prints the refusal with advice. */
export function* executeCommand(
  shell: Shell,
  [name = "", ...words]: readonly string[],
): Native<void> {
  try {
    yield* invoke(shell, name, words);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    yield* shell.complain(
      printable(name),
      withLookAlikeNoteForWords(yield* withAdvice(shell, name, error), [name]),
    );
  }
}

/**
 * Finds the procedure called `name`, which may be written `segment$entry`, and calls it. `call` is
 * given when the procedure is called as an active function.
 */
function* invoke(
  shell: Shell,
  name: string,
  words: readonly string[],
  call?: FunctionCall,
): Native<void> {
  // A name on the approved list may itself contain a "$".
  const [segmentName = "", entry] = shell.approved?.has(name) ? [name] : name.split("$");
  const segment = yield* shell.call(hcs.find_command, segmentName);
  if (shell.tracing) yield* shell.call(tty.set_tracing, true);
  if (call !== undefined) shell.functionCalls.set(words, call);
  yield* shell.context.run(segment, words, { entry });
}

/** Calls a command as an active function, and returns its value. */
function* valueFrom(shell: Shell, [name = "", ...words]: readonly string[]): Native<string> {
  try {
    const call: FunctionCall = {};
    yield* invoke(shell, name, words, call);
    if (call.value !== undefined) return call.value;
    throw new Refusal("not_done", "It ran, but gave no value, so it is not an active function");
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const refusal = yield* withAdvice(shell, name, error);
    const suspects = isRefusal(error, "no_command") ? [name] : words;
    throw new FunctionRefusal(printable(name), withLookAlikeNoteForWords(refusal, suspects));
  }
}

/** Expands one parsed command, and returns the words of each command that results. */
function* expand(shell: Shell, pieces: readonly Piece[], allowance: Allowance): Native<string[][]> {
  return yield* iterate(yield* withValues(shell, pieces, allowance), allowance);
}

/**
 * Replaces each active function among the pieces by its value. If one pair of brackets holds
 * several commands, their values are joined with blanks.
 */
function* withValues(
  shell: Shell,
  pieces: readonly Piece[],
  allowance: Allowance,
): Native<PlainPiece[]> {
  const plain: PlainPiece[][] = [];
  for (const piece of pieces) {
    if (piece.kind === "function") {
      const values: string[] = [];
      for (const command of piece.commands) {
        for (const words of yield* expand(shell, command, allowance)) {
          values.push(allowance.spend(yield* valueFrom(shell, words)));
          yield;
        }
      }
      plain.push(yield* parseValue(values.join(" "), () => allowance.countPart()));
    } else if (piece.kind === "list") {
      plain.push([{ kind: "list", pieces: yield* withValues(shell, piece.pieces, allowance) }]);
    } else plain.push([piece]);
  }
  return plain.flat();
}
