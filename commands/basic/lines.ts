// Splits a Basic source into numbered lines, and sorts them by number. This module checks each
// line's number and length, but does not parse its statements.

import type { Diagnostics } from "../../base/diagnostics.js";
import { asMeant } from "../../base/look-alike-characters.js";
import { grouped } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import type { SourceLine } from "./syntax.js";

/**
 * The highest line number has five digits, as in Dartmouth BASIC. The number fits in the 18-bit
 * index register where a running program keeps its current line number.
 */
export const LAST_LINE_NUMBER = 99_999;
/**
 * The most lines in a program. All the lines are sorted without yielding to other processes, so
 * this limit keeps that step short.
 */
export const LINE_LIMIT = 10_000;
/** The most characters after a line's number. Each line is compiled without yielding. */
const LINE_LENGTH_LIMIT = 500;

const LINES_PER_TURN = 64;

export const TOO_MANY_LINES = `A program has at most ${grouped(LINE_LIMIT)} lines`;

/** Returns the reason why a line cannot be part of a program, or undefined if it can be. */
export function lineProblem(number: number, length: number): string | undefined {
  if (number > LAST_LINE_NUMBER) return `A line number is at most ${LAST_LINE_NUMBER}`;
  if (length > LINE_LENGTH_LIMIT)
    return `A line has at most ${LINE_LENGTH_LIMIT} characters after its number`;
  return undefined;
}

/**
 * Returns a message with the Basic line number in front. A diagnostic needs this number, because it
 * usually differs from the line's position in the source.
 */
export const inLine = ({ number }: SourceLine, message: string): string =>
  `Line ${number}: ${message}`;

/** Splits a line into its leading digits and the statement after them, which is left as written. */
export function splitNumber(line: string): [digits: string, statement: string] {
  let length = 0;
  for (const character of line.slice(0, LINE_LENGTH_LIMIT)) {
    if (!/^\d*$/.test(asMeant(character))) break;
    length += character.length;
  }
  return [asMeant(line.slice(0, length)), line.slice(length)];
}

export interface NumberedLines {
  readonly lines: readonly SourceLine[];
  /** How many nonblank source lines were left out of `lines`. */
  readonly omitted: number;
}

/**
 * Returns the numbered lines of a source, in order. If two lines have the same number, the later
 * one replaces the earlier, as it would if they were typed in the workspace.
 */
export function* numberedLines(diagnostics: Diagnostics): Work<NumberedLines> {
  const lines = new Map<number, SourceLine>();
  let seen = 0;
  for (const { 0: text, index } of diagnostics.source.matchAll(/[^\s\p{Cf}][^\r\n]*/gu)) {
    const { total } = diagnostics;
    if (++seen > LINE_LIMIT) {
      diagnostics.error(index, TOO_MANY_LINES);
      break;
    }
    const [digits, statement] = splitNumber(text);
    const end = index + text.length;
    const line = { number: Number(digits), start: end - statement.length, end };
    const problem = lineProblem(line.number, line.end - line.start);
    if (digits === "") {
      if (!/^(REM|')/i.test(asMeant(text.slice(0, 8))))
        diagnostics.error(index, "A line must begin with its number");
    } else if (problem !== undefined) diagnostics.error(index, problem);
    else {
      if (lines.has(line.number))
        diagnostics.warn(index, inLine(line, "It replaces an earlier line with the same number"));
      lines.set(line.number, line);
    }
    if (seen % LINES_PER_TURN === 0 || diagnostics.total > total) yield;
  }
  const sorted = [...lines.values()].sort((one, other) => one.number - other.number);
  return { lines: sorted, omitted: seen - sorted.length };
}
