// The text in the operator's panel. It holds the system's log messages, mixed with the operator's
// requests and their answers in the order in which they happened. The operator can scroll back
// through it.

import { printable } from "../../base/phrases.js";
import type { Style } from "./styles.js";
import { type Row, span, wrapped } from "./text.js";

/** The most lines that are kept: twice what the answer to `who` needs on a full system. */
const LINES_KEPT = 4096;

interface LogLine {
  /** The time of day if the line is a log message, or else an empty string. */
  readonly time: string;
  readonly text: string;
  readonly style: Style;
}

/**
 * Matches a log message, which is a date, a time, a zone and a text. Captures the time and text.
 */
const LOG_MESSAGE = /^\S+ (\S+) \S+ {2}(.*)$/s;
/** The indent of a wrapped line's later rows, which aligns them with the text of log messages. */
const INDENT = " ".repeat(" 00:00:00 ".length);
const ALARMING = /^(notice|refused|bug|disk)\b/;

function rowsOf({ time, text, style }: LogLine, width: number): Row[] {
  const margin = time === "" ? " " : ` ${time} `;
  const [first = "", ...rest] = wrapped(text, width - margin.length, width - INDENT.length);
  return [
    [span(margin, "faint"), span(first, style)],
    ...rest.map((part) => [span(INDENT + part, style)]),
  ];
}

export class OperatorLog {
  /** How many of the newest lines are hidden because the operator has scrolled back. */
  linesBack = 0;
  private readonly lines: LogLine[] = [];

  /**
   * Adds a log message, which begins with its date, time and zone. The date and zone are not shown.
   */
  addMessage(line: string): void {
    const [, time = "", text = line] = LOG_MESSAGE.exec(line) ?? [];
    this.print(text, ALARMING.test(text) ? "alarm" : "plain", time);
  }

  print(text: string, style: Style = "plain", time = ""): void {
    this.lines.push({ time, text: printable(text), style });
    if (this.lines.length > LINES_KEPT) this.lines.shift();
    if (this.linesBack > 0) this.scrollBack(1);
  }

  scrollBack(lines: number): void {
    this.linesBack = Math.max(0, Math.min(this.linesBack + lines, this.lines.length - 1));
  }

  /**
   * Scrolls back (1) or forward (-1) by at most one panel's height. Wrapped rows are counted, so no
   * line is skipped.
   */
  scrollPage(pagesBack: 1 | -1, width: number, height: number): void {
    const end = this.lines.length - this.linesBack;
    const passing = pagesBack > 0 ? this.lines.slice(0, end).reverse() : this.lines.slice(end);
    let room = height;
    const fitting = passing.findIndex((line) => {
      room -= rowsOf(line, width).length;
      return room < 0;
    });
    if (fitting >= 0) this.scrollBack(pagesBack * Math.max(1, fitting));
    else if (pagesBack < 0) this.linesBack = 0;
  }

  /** Returns the rows to show: the last `height` rows up to the current scroll position. */
  rows(width: number, height: number): Row[] {
    const end = this.lines.length - this.linesBack;
    const rows = this.lines
      .slice(Math.max(0, end - height), end)
      .flatMap((line) => rowsOf(line, width));
    return rows.slice(Math.max(0, rows.length - height));
  }
}
