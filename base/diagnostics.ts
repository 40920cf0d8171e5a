// What a compiler has to say about a source, and how that is shown. Nothing here knows a language.
//
// A compiler reports to a `Diagnostics`, in any order, and ends by turning it into a `Compilation`.
// Text that it has hidden, such as a password, appears in no message and in no source line.

import { widthOf } from "./character-width.js";
import { counted, printable } from "./phrases.js";
import type { Work } from "./work.js";

/** Diagnostics shown for one conversion. The rest are counted. */
const DIAGNOSTIC_LIMIT = 1000;

/** Characters of a source line shown before the caret and from it: a line may be a megabyte. */
const CHARACTERS_BEFORE = 70;
const CHARACTERS_AFTER = 50;
/** Characters of the source that a message repeats. */
const QUOTED_LIMIT = 40;
/** Stands for hidden text of any length. */
const MASK = "********";
const LINES_PER_TURN = 4096;

/** The characters of a source from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Severity = "error" | "warning";

export interface Diagnostic {
  readonly severity: Severity;
  readonly offset: number;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  /** A sentence, without its final full stop. */
  readonly message: string;
  /** Whole sentences, on one line or several, that explain the mistake or say how to correct it. */
  readonly suggestion: string | undefined;
}

export interface Compilation<Value> {
  /** Undefined if there was any error. */
  readonly value: Value | undefined;
  /** In the order of the source. If there are too many, warnings give way to errors. */
  readonly diagnostics: readonly Diagnostic[];
  /** How many there were in all, listed or not. */
  readonly counts: Readonly<Record<Severity, number>>;
  /** Holds 1 for each character of the source that must never be shown. */
  readonly hidden: Uint8Array;
}

const byOffset = (first: Diagnostic, second: Diagnostic): number => first.offset - second.offset;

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

  static *open(source: string): Work<Diagnostics> {
    const lineStarts = [source.startsWith("\ufeff") ? 1 : 0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(source)) {
      if (lineStarts.push(lineEnd.lastIndex) % LINES_PER_TURN === 0) yield;
    }
    return new Diagnostics(source, lineStarts);
  }

  /** Grows with each diagnostic. Those are slow to word, so a caller yields when it has. */
  get total(): number {
    return this.counts.error + this.counts.warning;
  }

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

  hide({ start, end }: Span): void {
    this.hidden.fill(1, start, end);
  }

  /** Some of the source, in quotes, for a message to repeat. */
  quote({ start, end }: Span): string {
    const text = shown(this.source, this.hidden, start, Math.min(end, start + QUOTED_LIMIT));
    return `"${text}${end - start > QUOTED_LIMIT ? "..." : ""}"`;
  }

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

/** Some of the source, fit for a terminal. */
function shown(source: string, hidden: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let offset = start; offset < end; offset++) {
    if (hidden[offset] !== 1) text += source.charAt(offset);
    else if (offset === start || hidden[offset - 1] !== 1) text += MASK;
  }
  return printable(text.replace(/[\p{Cf}\p{Cs}]/gu, "").replace(/[\t\p{Z}]/gu, " "));
}

/** As many blanks as `text` takes columns. */
const blanksUnder = (text: string): string =>
  Array.from(text, (character) => " ".repeat(widthOf(character))).join("");

/** The source line around `offset`, and a line with a caret under that place. */
function excerpt(source: string, hidden: Uint8Array, offset: number): string[] {
  const withinLine = (at: number): boolean =>
    at >= 0 && at < source.length && source[at] !== "\n" && source[at] !== "\r";
  let start = offset;
  while (offset - start < CHARACTERS_BEFORE && withinLine(start - 1)) start--;
  let end = offset;
  while (end - offset < CHARACTERS_AFTER && withinLine(end)) end++;
  // A mask is one thing, so a caret within it goes to its front.
  let caret = offset;
  while (caret > start && hidden[caret] === 1 && hidden[caret - 1] === 1) caret--;
  const before = (withinLine(start - 1) ? "..." : "") + shown(source, hidden, start, caret);
  const after = shown(source, hidden, caret, end) + (withinLine(end) ? "..." : "");
  return [`    ${before}${after}`.trimEnd(), `    ${blanksUnder(before)}^`];
}

/** The lines that show each diagnostic. `source` is the text that was compiled. */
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

export const verdict = ({ counts }: Compilation<unknown>): string =>
  counts.error === 0 ? "CONVERSION SUCCESSFUL" : FAILURE_VERDICT;
