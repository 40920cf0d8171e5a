// From a source to its numbered lines, in order. Nothing here looks past a line's number.

import type { Diagnostics } from "../../base/diagnostics.js";
import { asMeant } from "../../base/look-alike-characters.js";
import { grouped } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import type { SourceLine } from "./syntax.js";

/** Five digits, as at Dartmouth. It fits an index register, where a program keeps it. */
export const LAST_LINE_NUMBER = 99_999;
/** Lines are sorted in one step, and translated one to a step. These keep the steps short. */
export const LINE_LIMIT = 10_000;
const LINE_LENGTH_LIMIT = 500;

const LINES_PER_TURN = 64;

export const TOO_MANY_LINES = `A program has at most ${grouped(LINE_LIMIT)} lines`;

/** Why a line cannot be part of a program, or undefined if it can. */
export function lineProblem(number: number, length: number): string | undefined {
  if (number > LAST_LINE_NUMBER) return `A line number is at most ${LAST_LINE_NUMBER}`;
  if (length > LINE_LENGTH_LIMIT)
    return `A line has at most ${LINE_LENGTH_LIMIT} characters after its number`;
  return undefined;
}

/** How each diagnostic names the Basic line, which is seldom its place in the source. */
export const inLine = ({ number }: SourceLine, message: string): string =>
  `Line ${number}: ${message}`;

/** The digits that begin a line, and the statement after them as it was written. */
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
  /** How many more the source has that are not blank. */
  readonly omitted: number;
}

/** Of two lines with one number the later counts, as it would at a terminal. */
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
