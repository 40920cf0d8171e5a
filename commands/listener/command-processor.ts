// The command processor: it runs a line. Every command on a line is found and called here,
// whether it was typed, iterated, in brackets or in an exec_com.
//
// A line is parsed whole before any of it runs. Then each command in turn has its active functions
// replaced by their values, is iterated, and is run. A command that fails does not stop the next,
// but one that cannot be expanded ends the line.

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
  withWordNote,
} from "./command-line.js";
import { Allowance, iterate } from "./iteration.js";

/** An active function's refusal, on its way out through the functions and the command around it. */
export class FunctionFailure extends Refusal {
  constructor(
    readonly functionName: string,
    readonly refusal: Refusal,
  ) {
    super(refusal.code, `[${functionName}]: ${refusal.reason}`, refusal.subject);
  }
}

/** It is refused if the line is malformed or passes a limit. Commands report their own failures. */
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
    if (!(error instanceof FunctionFailure)) throw error;
    yield* shell.complain(error.functionName, error.refusal);
  }
}

/** The words that a text comes to, with its active functions and lists expanded. */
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
      withWordNote(yield* withAdvice(shell, name, error), [name]),
    );
  }
}

function* invoke(
  shell: Shell,
  name: string,
  words: readonly string[],
  call?: FunctionCall,
): Native<void> {
  // A name on the approved list may itself contain a "$".
  const [segmentName = "", entry] = shell.approved?.has(name) ? [name] : name.split("$");
  const segment = yield* shell.call(hcs.find_procedure, segmentName);
  if (shell.tracing) yield* shell.call(tty.set_tracing, true);
  if (call !== undefined) shell.functionCalls.set(words, call);
  yield* shell.context.run(segment, words, { entry });
}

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
    throw new FunctionFailure(printable(name), withWordNote(refusal, suspects));
  }
}

function* expand(shell: Shell, pieces: readonly Piece[], allowance: Allowance): Native<string[][]> {
  return yield* iterate(yield* withValues(shell, pieces, allowance), allowance);
}

/** Several commands in one pair of brackets give their values one after another. */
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
