// Collects and formats diagnostics: the errors and warnings that a compiler finds, each with its
// place in the source. Every language shares this file, so it knows nothing about any one of them.
//
// A compiler reports to a `Diagnostics` object, in any order, and finally turns that object into a
// `Compilation`. A compiler can hide part of the source, such as a password. Hidden text is shown
// as asterisks wherever this file quotes the source.

import { widthOf } from "./character-width.js";
import { counted, printable } from "./phrases.js";
import type { Work } from "./work.js";

/** The most diagnostics that are listed for one compilation. Any others are only counted. */
const DIAGNOSTIC_LIMIT = 1000;

/**
 * How many characters of a source line are shown before and after the place of a mistake. The
 * limits are needed because one line can be a megabyte long.
 */
const CHARACTERS_BEFORE = 70;
const CHARACTERS_AFTER = 50;
/** The most characters of the source that a message quotes. */
const QUOTED_LIMIT = 40;
/** The text that is shown in place of hidden text. Its length reveals nothing. */
const MASK = "********";
/** How many lines are indexed before other processes get a turn at the processor. */
const LINES_PER_TURN = 4096;

/** A part of the source, from offset `start` up to but not including offset `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Severity = "error" | "warning";

export interface Diagnostic {
  readonly severity: Severity;
  /** The place of the mistake, as the number of characters before it in the source. */
  readonly offset: number;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  /** What is wrong, as one sentence without its final full stop. */
  readonly message: string;
  /** Whole sentences, on one line or several, that explain the mistake or say how to correct it. */
  readonly suggestion: string | undefined;
}

/** The result of compiling a source: what the compiler made, and what it reported. */
export interface Compilation<Value> {
  /** What the compiler made, or undefined if there was any error. */
  readonly value: Value | undefined;
  /** The diagnostics, in source order. If there are too many, warnings are dropped first. */
  readonly diagnostics: readonly Diagnostic[];
  /** The total numbers of errors and warnings, including those that are not listed. */
  readonly counts: Readonly<Record<Severity, number>>;
  /** One element for each character of the source: 1 if it must never be shown, or else 0. */
  readonly hidden: Uint8Array;
}

const byOffset = (first: Diagnostic, second: Diagnostic): number => first.offset - second.offset;

/** Collects the errors and warnings for one source, in a bounded amount of memory. */
export class Diagnostics {
  private readonly kept: Record<Severity, Diagnostic[]> = { error: [], warning: [] };
  private readonly counts = { error: 0, warning: 0 };
  private readonly warnedOf = new Set<string>();
  private readonly hidden: Uint8Array;

  private constructor(
    readonly source: string,
    private readonly lineStarts: readonly number[],
  ) {
    this.hidden = new Uint8Array(source.length);
  }

  /** Finds where each line of the source starts, and returns an empty collection for it. */
  static *open(source: string): Work<Diagnostics> {
    const lineStarts = [source.startsWith("\ufeff") ? 1 : 0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(source)) {
      if (lineStarts.push(lineEnd.lastIndex) % LINES_PER_TURN === 0) yield;
    }
    return new Diagnostics(source, lineStarts);
  }

  /**
   * The number of diagnostics reported so far. Building a message is slow, so a compiler watches
   * this number and yields the processor whenever it has grown.
   */
  get total(): number {
    return this.counts.error + this.counts.warning;
  }

  /** Returns the number of the line that contains an offset. It uses a binary search. */
  lineOf(offset: number): number {
    let line = 1;
    for (let last = this.lineStarts.length; line < last; ) {
      const middle = Math.ceil((line + last) / 2);
      if ((this.lineStarts[middle - 1] ?? 0) <= offset) line = middle;
      else last = middle - 1;
    }
    return line;
  }

  error(offset: number, message: string, suggestion?: string): void {
    this.report("error", offset, message, suggestion);
  }

  warn(offset: number, message: string, suggestion?: string): void {
    this.report("warning", offset, message, suggestion);
  }

  /** Warns only the first time that `subject` comes up. */
  warnOnce(subject: string, offset: number, message: string): void {
    if (!this.warnedOf.has(subject)) this.warn(offset, message);
    this.warnedOf.add(subject);
  }

  /** Marks a part of the source, such as a password, as never to be shown. */
  hide({ start, end }: Span): void {
    this.hidden.fill(1, start, end);
  }

  /** Returns a part of the source in quotes, shortened and made safe for use in a message. */
  quote({ start, end }: Span): string {
    const text = safeText(this.source, this.hidden, start, Math.min(end, start + QUOTED_LIMIT));
    return `"${text}${end - start > QUOTED_LIMIT ? "..." : ""}"`;
  }

  /** Returns the result of the compilation. `value` is dropped if any error was reported. */
  compilation<Value>(value: Value | undefined): Compilation<Value> {
    const { kept, counts, hidden } = this;
    const errors = earliest(kept.error, DIAGNOSTIC_LIMIT);
    const warnings = earliest(kept.warning, DIAGNOSTIC_LIMIT - errors.length);
    const diagnostics = [...errors, ...warnings].sort(byOffset);
    return { value: counts.error === 0 ? value : undefined, diagnostics, counts, hidden };
  }

  private report(severity: Severity, offset: number, message: string, suggestion?: string): void {
    const line = this.lineOf(offset);
    const column = Math.max(0, offset - (this.lineStarts[line - 1] ?? 0)) + 1;
    const kept = this.kept[severity];
    kept.push({ severity, offset, line, column, message, suggestion });
    if (kept.length === 2 * DIAGNOSTIC_LIMIT)
      this.kept[severity] = earliest(kept, DIAGNOSTIC_LIMIT);
    this.counts[severity]++;
  }
}

const earliest = (diagnostics: Diagnostic[], count: number): Diagnostic[] =>
  diagnostics.sort(byOffset).slice(0, count);

/**
 * Returns a part of the source that is safe to print. Hidden text is masked, invisible characters
 * are dropped, each kind of space becomes a blank, and control codes are escaped.
 */
function safeText(source: string, hidden: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let offset = start; offset < end; offset++) {
    if (hidden[offset] !== 1) text += source.charAt(offset);
    else if (offset === start || hidden[offset - 1] !== 1) text += MASK;
  }
  return printable(text.replace(/[\p{Cf}\p{Cs}]/gu, "").replace(/[\t\p{Z}]/gu, " "));
}

/** Returns one blank for each column that `text` takes on a terminal. */
const blanksUnder = (text: string): string =>
  Array.from(text, (character) => " ".repeat(widthOf(character))).join("");

/** Returns two lines: the source around `offset`, and a caret (^) that points to that place. */
function excerpt(source: string, hidden: Uint8Array, offset: number): string[] {
  const withinLine = (at: number): boolean =>
    at >= 0 && at < source.length && source[at] !== "\n" && source[at] !== "\r";
  let start = offset;
  while (offset - start < CHARACTERS_BEFORE && withinLine(start - 1)) start--;
  let end = offset;
  while (end - offset < CHARACTERS_AFTER && withinLine(end)) end++;
  // A caret inside hidden text moves to the start of the mask, so that it reveals no length.
  let caret = offset;
  while (caret > start && hidden[caret] === 1 && hidden[caret - 1] === 1) caret--;
  const before = (withinLine(start - 1) ? "..." : "") + safeText(source, hidden, start, caret);
  const after = safeText(source, hidden, caret, end) + (withinLine(end) ? "..." : "");
  return [`    ${before}${after}`.trimEnd(), `    ${blanksUnder(before)}^`];
}

/** Returns the lines to print for all the diagnostics. `source` is the text that was compiled. */
export function formatDiagnostics(
  { diagnostics, counts, hidden }: Compilation<unknown>,
  source: string,
  fileName: string,
): string[] {
  const lines = diagnostics.flatMap(({ severity, offset, line, column, message, suggestion }) => [
    `${printable(fileName)}:${line}:${column}: ${severity}: ${message}.`,
    ...excerpt(source, hidden, offset),
    ...(suggestion?.split("\n") ?? []).map((sentence) => `  ${sentence}`),
  ]);
  const unlisted = counts.error + counts.warning - diagnostics.length;
  if (unlisted > 0) {
    const totals = `${counted(counts.error, "error")} and ${counted(counts.warning, "warning")}`;
    lines.push(`${counted(unlisted, "more diagnostic")} not shown: ${totals} in all.`);
  }
  return lines;
}

export const FAILURE_VERDICT = "FATAL ERROR. CONVERSION UNSUCCESSFUL.";

/** Returns the last line that a conversion prints, which says whether it succeeded. */
export const verdict = ({ counts }: Compilation<unknown>): string =>
  counts.error === 0 ? "CONVERSION SUCCESSFUL" : FAILURE_VERDICT;
